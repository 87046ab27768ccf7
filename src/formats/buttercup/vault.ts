// A Buttercup vault, as either of its formats gives it, and the entries that it becomes.
import type { Draft, FieldType } from "../../vault/entry.ts";
import { field, makeDraft, withOldPasswords } from "../items/draft.ts";
import { type FolderNode, placeOf } from "../items/folder-tree.ts";
import { knownType } from "../items/known-fields.ts";
import { IN_TRASH } from "../report.ts";
import type { Contents } from "../source/input.ts";
import { asObject, asText, parseIfJson } from "../source/json.ts";
import type { Skipped } from "../types.ts";

export const WHAT = "Buttercup vault";

export interface Entry {
  group: unknown;
  properties: Map<string, string>;
  attributes: Map<string, string>;
  oldPasswords: { password: string; time: unknown }[];
  created?: unknown;
  updated?: unknown;
}

export interface Vault {
  groups: Map<unknown, FolderNode>;
  entries: Entry[];
}

const CATEGORIES = new Map(Object.entries({ credit_card: "card", note: "note", ssh_key: "ssh key" }));
const TYPES = new Map<unknown, FieldType>(
  Object.entries({ text: "text", note: "multiline", otp: "totp", password: "password" } as const),
);
/** A card keeps its holder and number where a login has its user name and password. */
const CARD_NAMES = new Map(Object.entries({ username: "cardholder", password: "number" }));

function toDraft({ properties, attributes, oldPasswords, created, updated }: Entry, folder: string): Draft {
  const category = CATEGORIES.get(attributes.get("BC_ENTRY_FACADE_TYPE") ?? "");
  const others = new Set(
    Array.from(properties, ([key, value]) => {
      const name = (category === "card" && CARD_NAMES.get(key)) || key;
      const type = /^otpauth:\/\//i.test(value) ? "totp" : TYPES.get(attributes.get(`BC_ENTRY_FIELD_TYPE:${key}`));
      return field(name, value, name === "number" ? "password" : (type ?? knownType(name)));
    }),
  );
  const take = (wanted: RegExp | FieldType) => {
    const found = [...others].find(
      ({ name, type, value }) => value && (wanted instanceof RegExp ? wanted.test(name) : type === wanted),
    );
    if (found) others.delete(found);
    return found?.value ?? "";
  };
  const item = {
    title: take(/^title$/),
    username: take(/^username$/),
    password: take(/^password$/),
    urls: [take(/^ur[li]$/i), take(/^login[ _-]?url$/i)],
    totp: take("totp"),
    notes: take(/^notes?$/i),
    fields: [...others],
    tags: attributes.get("BC_ENTRY_TAGS")?.split(","),
    folder,
    category,
    created,
    updated,
  };
  return makeDraft(withOldPasswords(item, category === "card" ? [] : oldPasswords));
}

export function contentsOf({ groups, entries }: Vault): Contents {
  const drafts: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const entry of entries) {
    const title = entry.properties.get("title") ?? "";
    const { path, inTrash } = placeOf(groups, entry.group);
    if (inTrash) {
      skipped.push({ item: title, reason: IN_TRASH });
      continue;
    }
    drafts.push(toDraft(entry, path));
    for (const [name, details] of entry.attributes) {
      if (!name.startsWith("BC_ENTRY_ATTACHMENT:")) continue;
      const item = `${title}: ${asText(asObject(parseIfJson(details)).name)}`;
      skipped.push({ item, reason: "Buttercup keeps this attachment outside the vault's file" });
    }
  }
  return { plaintext: false, entries: drafts, skipped };
}
