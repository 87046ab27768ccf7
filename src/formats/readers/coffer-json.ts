// Coffer's own JSON. It holds everything, so unlike other readers this one changes and leaves out nothing.
import { fromBase64 } from "../../crypto/bytes.ts";
import { type Draft, defaultFieldType, FIELD_TYPES, type FieldContent } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import type { Json } from "../../vault/types.ts";
import { isoTime } from "../items/draft.ts";
import type { Format, Input, Reader } from "../source/input.ts";
import { asObject, isObject, type JsonObject, requireObjects } from "../source/json.ts";

export const VERSION = 1;

function fromJson(entry: JsonObject, where: string): Draft {
  function refuse(fault: string): never {
    throw new CofferError("invalid", `${where}: ${fault}`);
  }
  const text = (value: unknown, what: string): string =>
    typeof value === "string" ? value : refuse(`${what} is ${value === undefined ? "missing" : "not a string"}`);
  const list = (key: string): unknown[] => {
    const value = entry[key] ?? [];
    return Array.isArray(value) ? value : refuse(`"${key}" is not a list`);
  };
  const objects = (key: string) => list(key).map((item) => (isObject(item) ? item : refuse(`"${key}" is malformed`)));

  const fields = objects("fields").map((given, index): FieldContent => {
    const name = text(given.name, `the name of field ${index + 1}`);
    const value = text(given.value, `the value of field ${index + 1}`);
    const type = FIELD_TYPES.find((known) => known === (given.type ?? defaultFieldType(name))) ?? "password";
    return { name, type, value };
  });
  const draft: Draft = {
    folder: text(entry.folder ?? "", "the folder"),
    title: text(entry.title, "the title"),
    tags: list("tags").map((tag) => text(tag, "a tag")),
    fields,
    attachments: objects("attachments").map(({ name, base64 }, index) => ({
      name: text(name, `the name of attachment ${index + 1}`),
      bytes: fromBase64(text(base64, `attachment ${index + 1}`)) ?? refuse(`attachment ${index + 1} is not Base64`),
    })),
  };
  const has = (key: string) => entry[key] !== undefined && entry[key] !== null;
  for (const key of (["category", "icon", "expires"] as const).filter(has)) draft[key] = text(entry[key], `"${key}"`);
  for (const key of (["created", "updated"] as const).filter(has)) {
    draft[key] = isoTime(entry[key]) ?? refuse(`"${key}" is not an ISO 8601 time`);
  }
  for (const key of (["favourite", "archived"] as const).filter(has)) {
    const flag = entry[key];
    draft[key] = typeof flag === "boolean" ? flag : refuse(`"${key}" is neither true nor false`);
  }
  if (has("history")) {
    draft.history = objects("history").map((old, index) => fromJson(old, `${where}, version ${index + 1}`));
  }
  return draft;
}

const readCofferJson: Reader<Input> = ({ json }) => {
  if (typeof json.version === "number" && json.version > VERSION) {
    throw new CofferError("newer-format", `this export is of version ${json.version}, written by a newer Coffer`);
  }
  const entries = requireObjects(json.entries, "entries").map((entry, index) => fromJson(entry, `entry ${index + 1}`));
  return { plaintext: true, entries, settings: asObject(json.settings) as Record<string, Json> };
};

export const cofferJson: Format<Input> = { detect: ({ json }) => json.format === "coffer", read: readCofferJson };
