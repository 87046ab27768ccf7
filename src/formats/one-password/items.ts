// Items as 1Password 3 to 7 kept them, in 1PIF and OPVault. They are put into 1PUX's shape, so one reader serves all.
import type { AttachmentContent, Draft } from "../../vault/entry.ts";
import { readOnePuxItem } from "../readers/one-pux.ts";
import { asObjects, asText, isObject, type JsonObject } from "../source/json.ts";
import { Members } from "../source/members.ts";

export interface OlderItem {
  title: unknown;
  folder: string;
  /** As 1PUX numbers them. */
  category: unknown;
  urls: unknown[];
  tags: unknown;
  favourite: unknown;
  created: unknown;
  updated: unknown;
  details: JsonObject;
  attachments: AttachmentContent[];
}

/** The kinds of field that 1PUX spells in another way. */
const KINDS = new Map([
  ["URL", "url"],
  ["cctype", "creditCardType"],
]);

/** How the browser extension filled a form, and keys that 1Password used for itself. */
const INTERNAL = /^(html[A-Z]\w*|URLs|backupKeys|documentAttributes|customIcon)$/;

function sectionField({ n, t, k, v }: JsonObject): JsonObject {
  const id = asText(n);
  const kind = id.startsWith("TOTP_") ? "totp" : (KINDS.get(asText(k)) ?? asText(k));
  return { id, title: t, value: { [kind]: v } };
}

/** Beside its sections, 1PIF repeats their values under keys of their own, with dates and addresses in pieces. */
function withoutRepeats(details: JsonObject, fields: JsonObject[]): JsonObject {
  const ids = new Set(fields.flatMap(({ n, v }) => (v === undefined || v === "" ? [] : n)));
  const values = new Set(fields.flatMap(({ v }) => (isObject(v) ? Object.values(v) : v)));
  const repeats = (name: string, value: unknown) => values.has(value) || ids.has(name.replace(/_(dd|mm|yy)$/, ""));
  return Object.fromEntries(
    Object.entries(details).filter(([name, value]) => !INTERNAL.test(name) && !repeats(name, value)),
  );
}

/** Old logins may mark no field as the password. A form's only password box is it. */
function withPasswordMarked(fields: JsonObject[]): JsonObject[] {
  const boxes = fields.filter(({ type, value }) => type === "P" && value);
  if (boxes.length !== 1 || fields.some(({ designation }) => designation === "password")) return fields;
  return fields.map((field) =>
    field === boxes[0] ? { ...field, designation: field.designation || "password" } : field,
  );
}

export function olderDraft(item: OlderItem): Draft {
  const { fields, sections, notesPlain, passwordHistory, password, ...rest } = item.details;
  const details = {
    ...withoutRepeats(
      rest,
      asObjects(sections).flatMap((section) => asObjects(section.fields)),
    ),
    notesPlain,
    passwordHistory,
    password,
    // Buttons and check boxes were saved along with a form, and say nothing about the account.
    loginFields: withPasswordMarked(asObjects(fields))
      .filter(({ type, designation }) => designation || !["B", "I", "C", "R"].includes(asText(type)))
      .map((field) => ({ ...field, fieldType: field.type })),
    sections: asObjects(sections).map(({ title, fields }) => ({
      title,
      fields: asObjects(fields)
        .filter(({ n, v }) => n !== "password" || v !== password)
        .map(sectionField),
    })),
  };
  const overview = { title: item.title, tags: item.tags, urls: item.urls.map((url) => ({ url })) };
  const { category: categoryUuid, favourite: favIndex, created: createdAt, updated: updatedAt, attachments } = item;
  const source = { overview, details, categoryUuid, favIndex, createdAt, updatedAt };
  return { ...readOnePuxItem(source, item.folder, new Members()), ...(attachments.length > 0 && { attachments }) };
}
