// The shapes of the values that requests share, for checking what comes from another process.
import * as v from "valibot";
import { FIELD_TYPES } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import { LIMITS } from "../vault/limits.ts";
import type { Json } from "../vault/types.ts";

/** The error never repeats a value: it may be a secret. */
export function checked<T>(what: string, schema: v.GenericSchema<unknown, T>, value: unknown): T {
  const { success, output, issues } = v.safeParse(schema, value, { abortEarly: true });
  if (success) return output;
  const place = v.getDotPath(issues[0]);
  throw new CofferError("invalid", `${what} ${place ? `has a missing or wrong ${place}` : "is of the wrong type"}`);
}

export const text = v.optional(v.string());
export const flag = v.optional(v.boolean());
export const texts = v.optional(v.array(v.string()));
export const count = v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)));
export const bytes = v.custom<Uint8Array>((value) => value instanceof Uint8Array);

function isJson(value: unknown, depth = 0): value is Json {
  if (value === null || ["boolean", "number", "string"].includes(typeof value)) return true;
  const container = Array.isArray(value) || (typeof value === "object" && !ArrayBuffer.isView(value));
  return container && depth < LIMITS.nesting && Object.values(value).every((item) => isJson(item, depth + 1));
}

export const json = v.custom<Json>(isJson);

export const scope = { hidden: text };
export const entryRef = { ...scope, entry: v.string(), username: text, trashed: flag };

export const passphrase = { passphrase: v.string(), keyFile: v.optional(bytes) };
export const credentials = v.union([v.object(passphrase), v.object({ recoveryCode: v.string() })]);
export const costs = { memoryMiB: count, passes: count, lanes: count };
export const newPassphrase = v.object({ ...passphrase, costs: v.optional(v.object(costs)) });

export const cipher = v.optional(v.picklist(["xchacha20", "cascade"]));

export const fieldType = v.picklist(FIELD_TYPES);
const attachments = v.optional(v.array(v.object({ name: v.string(), bytes })));
const version = {
  folder: text,
  title: v.string(),
  tags: texts,
  category: text,
  icon: text,
  expires: text,
  favourite: flag,
  archived: flag,
  fields: v.array(v.object({ name: v.string(), type: fieldType, value: v.string() })),
  attachments,
  created: text,
  updated: text,
};
export const draft = v.object({ ...version, history: v.optional(v.array(v.object(version))) });

export const fieldEdit = { id: text, name: text, type: v.optional(fieldType), value: text };
export const edit = v.object({
  folder: text,
  title: text,
  category: v.nullish(v.string()),
  icon: v.nullish(v.string()),
  expires: v.nullish(v.string()),
  favourite: flag,
  archived: flag,
  addTags: texts,
  removeTags: texts,
  setFields: v.optional(v.array(v.object(fieldEdit))),
  removeFields: texts,
  fieldOrder: texts,
  addAttachments: attachments,
  removeAttachments: texts,
  resolve: v.optional(v.array(v.object({ part: v.string(), revision: v.string() }))),
});

const id = v.string();
export const operation = v.variant("op", [
  v.object({ op: v.literal("create"), entry: draft }),
  v.object({ op: v.literal("edit"), id, edit }),
  v.object({ op: v.literal("trash"), id }),
  v.object({ op: v.literal("restore"), id }),
  v.object({ op: v.literal("copy"), id, folder: v.string(), title: v.string(), withValues: v.boolean() }),
  v.object({ op: v.literal("revert"), id, version: v.number() }),
]);

export const query = {
  text,
  regex: flag,
  matchCase: flag,
  within: v.optional(v.array(v.picklist(["notes", "field-names", "field-values", "concealed-values"]))),
  folder: text,
  tags: texts,
  category: text,
  favourite: flag,
  conflicted: flag,
  field: v.optional(v.object({ name: v.string(), value: text })),
  state: v.optional(v.picklist(["active", "archived", "all", "trashed"])),
  sort: v.optional(v.picklist(["path", "title", "username", "category", "updated", "created"])),
  reverse: flag,
  titlesFirst: flag,
  offset: count,
  limit: count,
};

export const remoteAddress = v.variant("kind", [
  v.object({ kind: v.literal("folder"), path: v.string() }),
  v.object({ kind: v.literal("server"), url: v.string(), vault: v.string(), token: v.string() }),
]);
