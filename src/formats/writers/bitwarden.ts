import { utf8 } from "../../crypto/bytes.ts";
import { randomId } from "../../crypto/random.ts";
import { fieldValue, storedField } from "../../kinds/fields.ts";
import { kindOf } from "../../kinds/kinds.ts";
import { type Draft, type ExportedEntry, type FieldContent, findNamed, isConcealed } from "../../vault/entry.ts";
import { losses } from "../report.ts";
import { asObject, type JsonObject, parseIfJson } from "../source/json.ts";
import type { Exporter } from "../types.ts";
import { hasRichTypes, isFurtherUrl, mainFields } from "./main-fields.ts";

/** Kinds of item other than logins and notes. An entry becomes one if it has that category and some of the keys. */
const KINDS = [
  { category: "Card", type: 3, name: "card", keys: "cardholderName brand number expMonth expYear code" },
  {
    category: "Identity",
    type: 4,
    name: "identity",
    keys: `title firstName middleName lastName address1 address2 address3 city state postalCode country company email
      phone ssn username passportNumber licenseNumber`,
  },
  { category: "SSH key", type: 5, name: "sshKey", keys: "privateKey publicKey keyFingerprint", needsAll: true },
];

function uuid(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** A passkey that came from Bitwarden can go back as one. */
function passkey({ name, value }: FieldContent): JsonObject | undefined {
  const credential = name === "passkey" ? asObject(parseIfJson(value)) : {};
  return "keyValue" in credential ? credential : undefined;
}

/** The part of an item that depends on its kind, and the fields that found no place in it. */
function body(entry: Draft): { part: JsonObject; others: FieldContent[] } {
  const kind = KINDS.find(({ category }) => category === kindOf(entry.category)?.name);
  if (kind) {
    const keys = kind.keys.split(/\s+/);
    const values = Object.fromEntries(
      keys.flatMap((key) => (fieldValue(entry, key) ? [[key, fieldValue(entry, key)?.value]] : [])),
    );
    const others = entry.fields.filter((field) => !keys.some((key) => storedField(entry, key) === field));
    const fits = Object.keys(values).length >= (kind.needsAll ? keys.length : 1);
    if (fits) return { part: { type: kind.type, [kind.name]: values }, others };
  }
  const { values, others } = mainFields(entry, ["username", "password", "url", "totp"]);
  const urls = [...(values.url ? [values.url] : []), ...others.filter(isFurtherUrl).map(({ value }) => value)];
  const fido2Credentials = others.flatMap((field) => passkey(field) ?? []);
  if (Object.keys(values).length + urls.length + fido2Credentials.length === 0) {
    return { part: { type: 2, secureNote: { type: 0 } }, others };
  }
  const { username = null, password = null, totp = null } = values;
  const login = { uris: urls.map((uri) => ({ match: null, uri })), username, password, totp, fido2Credentials };
  return { part: { type: 1, login }, others: others.filter((field) => !isFurtherUrl(field) && !passkey(field)) };
}

/** Newest first, each with the time at which it was replaced. */
function oldPasswords(entry: ExportedEntry): JsonObject[] {
  const versions = [...(entry.history ?? []), entry];
  const passwords = versions.map(({ fields }) => findNamed(fields, "password")?.value);
  return passwords
    .flatMap((password, index) => {
      const next = versions[index + 1];
      return password && next && password !== passwords[index + 1] ? [{ lastUsedDate: next.updated, password }] : [];
    })
    .reverse();
}

export const writeBitwarden: Exporter = (entries) => {
  const folders = new Map(entries.flatMap(({ folder }) => (folder ? [[folder, uuid(randomId())]] : [])));
  const items = entries.map((entry) => {
    const { values, others: fields } = mainFields(entry, ["notes"]);
    const { part, others } = body({ ...entry, fields });
    return {
      id: uuid(entry.id),
      organizationId: null,
      folderId: folders.get(entry.folder) ?? null,
      collectionIds: null,
      name: entry.title,
      notes: values.notes ?? null,
      favorite: entry.favourite === true,
      reprompt: 0,
      ...part,
      fields: others.map(({ name, type, value }) => ({ name, value, type: isConcealed(type) ? 1 : 0, linkedId: null })),
      passwordHistory: oldPasswords(entry),
      creationDate: entry.created,
      revisionDate: entry.updated,
      archivedDate: entry.archived ? entry.updated : undefined,
      deletedDate: null,
    };
  });
  const file = { encrypted: false, folders: Array.from(folders, ([name, id]) => ({ id, name })), items };
  const warnings = losses(entries, ["attachments", "tags", "icons", "expiry dates"], {
    "binary or HTML fields, except as text": hasRichTypes,
    "history, except for old passwords": (entry) => entry.history?.length,
    categories: (entry) =>
      entry.category && !/^(note|login)$/i.test(entry.category) && Number(body(entry).part.type) < 3,
  });
  return { bytes: utf8(`${JSON.stringify(file, null, 2)}\n`), warnings };
};
