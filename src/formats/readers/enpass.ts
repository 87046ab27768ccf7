// Enpass's JSON export.
import type { AttachmentContent, Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { field, makeDraft, withOldPasswords } from "../items/draft.ts";
import { type FolderNode, placeOf } from "../items/folder-tree.ts";
import { IN_TRASH } from "../report.ts";
import { base64Member } from "../source/encrypted.ts";
import type { Contents, Format, Input } from "../source/input.ts";
import { asList, asObjects, asText, type JsonObject, requireObjects } from "../source/json.ts";
import type { Skipped } from "../types.ts";

/** By an item's template, or else by its category. Other categories keep Enpass's word. */
const CATEGORIES = new Map(
  Object.entries({
    login: "",
    password: "",
    uncategorized: "",
    creditcard: "card",
    "computer.wifi": "wifi",
    "computer.database": "database",
    "computer.emailaccount": "email account",
    "computer.server": "server",
    "finance.bankaccount": "bank account",
    "license.driving": "driving licence",
    "license.software": "software licence",
    "misc.address": "identity",
    "misc.identity": "identity",
    "misc.membership": "membership",
    "misc.socialsecurityno": "social security number",
    "travel.passport": "passport",
  }),
);

/** Labels are in the user's language, so a card's fields are named by their types. */
const CARD_FIELDS = new Map<unknown, [string, FieldType]>([
  ["ccName", ["cardholder", "text"]],
  ["ccNumber", ["number", "password"]],
  ["ccExpiry", ["expiry", "text"]],
  ["ccCvc", ["security code", "password"]],
  ["ccPin", ["PIN", "password"]],
  ["ccType", ["brand", "text"]],
]);

const TYPES = new Map<unknown, FieldType>(
  Object.entries({
    email: "email",
    phone: "phone",
    multiline: "multiline",
    password: "password",
    pin: "password",
    ccTxnpassword: "password",
  } as const),
);

/** Enpass writes 0 and 1. */
const isSet = (flag: unknown) => flag === true || Number(asText(flag)) > 0;

function otherField({ type, label, value, sensitive }: JsonObject, isCard: boolean): FieldContent {
  const [name, usual] = CARD_FIELDS.get(type) ?? [undefined, TYPES.get(type) ?? "text"];
  const concealed = type === "totp" ? "totp" : isSet(sensitive) ? "password" : undefined;
  return field((isCard && name) || asText(label || type), asText(value), concealed ?? usual);
}

function attachmentOf({ name, data }: JsonObject): AttachmentContent {
  const bytes = data === "" ? new Uint8Array() : base64Member("Enpass export", `attachment ${asText(name)}`, data);
  return { name: asText(name) || "attachment", bytes };
}

function readItem(item: JsonObject, folders: Map<unknown, FolderNode>): Draft {
  const filled = asObjects(item.fields).filter(
    ({ type, value, deleted }) => type !== "section" && asText(value) !== "" && !isSet(deleted),
  );
  const first = (wanted: string) => filled.find(({ type }) => type === wanted);
  const category =
    CATEGORIES.get(asText(item.template_type)) ?? CATEGORIES.get(asText(item.category)) ?? asText(item.category);
  const [password, totp] = [first("password"), first("totp")];
  const username = first("username") ?? (password || category === "" ? first("email") : undefined);
  const others = filled.filter((one) => one.type !== "url" && one !== username && one !== password && one !== totp);
  const [folder, ...tags] = asList(item.folders).flatMap((id) => placeOf(folders, id).path || []);
  // Where Enpass could not decrypt an old value for the export, it wrote the ciphertext.
  const old = asObjects(password?.history).filter(({ encrypted, value }) => !isSet(encrypted) && value);
  const current = {
    title: asText(item.title),
    folder,
    tags,
    category,
    favourite: isSet(item.favorite),
    archived: isSet(item.archived),
    username: asText(username?.value),
    password: asText(password?.value),
    urls: filled.filter(({ type }) => type === "url").map(({ value }) => asText(value)),
    totp: asText(totp?.value),
    notes: asText(item.note),
    fields: others.map((other) => otherField(other, category === "card")),
    attachments: asObjects(item.attachments).map(attachmentOf),
    created: item.createdAt,
    updated: item.updated_at,
  };
  return makeDraft(
    withOldPasswords(
      current,
      old.map(({ value, updated_at }) => ({ password: asText(value), time: updated_at })),
    ),
  );
}

function readEnpass({ json }: Input): Contents {
  const folders = new Map<unknown, FolderNode>(
    asObjects(json.folders).map(({ uuid, title, parent_uuid }) => [uuid, { name: asText(title), parent: parent_uuid }]),
  );
  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  for (const item of requireObjects(json.items, "items")) {
    if (isSet(item.trashed) || isSet(item.deleted)) skipped.push({ item: asText(item.title), reason: IN_TRASH });
    else entries.push(readItem(item, folders));
  }
  return { plaintext: true, entries, skipped };
}

export const enpassJson: Format<Input> = {
  detect: ({ json }) =>
    asObjects(json.items).some(
      (item) => "template_type" in item || ("category" in item && ("uuid" in item || "trashed" in item)),
    ),
  read: readEnpass,
};
