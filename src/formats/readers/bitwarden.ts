import type { Draft, FieldContent } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { CONTINUED, isFull, LONGEST, MATCH_RULES } from "../items/bitwarden-terms.ts";
import { field, type Item, makeDraft, withOldPasswords } from "../items/draft.ts";
import { passkeyWarnings } from "../items/in-kind.ts";
import { otherFields } from "../items/known-fields.ts";
import { IN_TRASH, listWarning } from "../report.ts";
import type { Contents, Format, Input, Reader } from "../source/input.ts";
import { asList, asObject, asObjects, asText, type JsonObject, requireObjects } from "../source/json.ts";
import { findMember, Members, memberJson, parseMember } from "../source/members.ts";
import type { Skipped, SourceFolder } from "../types.ts";

/** By an item's `type`. */
const CATEGORIES = ["", "", "note", "card", "identity", "ssh key", "bank account", "driving licence", "passport"];
/** A custom field's `type`. */
const [TEXT, BOOLEAN, LINK] = ["0", "2", "3"];

/** Read one by one, or of use only to Bitwarden. Any other key, such as `card`, becomes fields. */
const ITEM_KEYS = `id organizationId folderId collectionIds type name notes favorite reprompt fields login secureNote
  passwordHistory creationDate revisionDate deletedDate archivedDate attachments key object`.split(/\s+/);
const LOGIN_KEYS = "username password totp uris fido2Credentials passwordRevisionDate autofillOnPageLoad".split(" ");

function namesById(list: unknown): Map<unknown, string> {
  return new Map(asObjects(list).map(({ id, name }) => [id, asText(name)]));
}

/** The notes and the custom fields. What our own export had to split is joined again. */
function notesAndFields(item: JsonObject): { notes: string; fields: FieldContent[] } {
  const notes = field("notes", asText(item.notes));
  const fields: FieldContent[] = [];
  let full = isFull(notes.value, LONGEST.notes);
  for (const { name, value, type } of asObjects(item.fields)) {
    const last = fields.at(-1) ?? notes;
    if (full && name === last.name + CONTINUED) last.value += asText(value);
    else {
      const isCode = name === "totp" || /^(otpauth|steam):\/\//i.test(asText(value));
      const isText = [TEXT, BOOLEAN].includes(asText(type));
      fields.push(field(asText(name), asText(value), isText ? "text" : isCode ? "totp" : "password"));
    }
    full = isFull(asText(value), LONGEST.field);
  }
  return { notes: notes.value, fields };
}

function readItems(data: JsonObject, members: Members): Contents {
  const folders = namesById(data.folders);
  const collections = namesById(data.collections);
  const files = new Map<string, string[]>();
  for (const path of members.paths) {
    const owner = /^attachments\/([^/]+)\//.exec(path)?.[1];
    if (owner) files.set(owner, [...(files.get(owner) ?? []), path]);
  }

  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  const links: string[] = [];
  const counting: string[] = [];
  for (const source of requireObjects(data.items, "items")) {
    const title = asText(source.name);
    if (source.deletedDate) {
      skipped.push({ item: title, reason: IN_TRASH });
      continue;
    }
    const login = asObject(source.login);
    const places = [
      folders.get(source.folderId ?? ""),
      ...asList(source.collectionIds).map((id) => collections.get(id)),
    ];
    const [folder, ...tags] = places.filter((place) => place !== undefined);
    const { notes, fields } = notesAndFields(source);
    const passkeys = asObjects(login.fido2Credentials);
    if (passkeys.some(({ counter }) => Number(asText(counter)) > 0)) counting.push(title);
    const item: Item = {
      title,
      folder,
      tags,
      category: CATEGORIES[Number(asText(source.type))],
      favourite: source.favorite === true,
      archived: Boolean(source.archivedDate),
      username: asText(login.username),
      password: asText(login.password),
      urls: asList(login.uris).map((uri) => asText(typeof uri === "string" ? uri : asObject(uri).uri)),
      matches: Object.fromEntries(
        asObjects(login.uris).map(({ uri, match }) => [asText(uri), MATCH_RULES[Number.parseInt(asText(match), 10)]]),
      ),
      totp: asText(login.totp),
      notes,
      fields: [
        ...otherFields(source, ITEM_KEYS),
        ...otherFields(login, LOGIN_KEYS),
        ...fields,
        ...passkeys.map((passkey) => field("passkey", asText(passkey))),
        field("reprompt", asText(source.reprompt) === "1" ? "true" : "", "text"),
      ],
      attachments: (files.get(asText(source.id)) ?? files.get(title) ?? []).flatMap((path) =>
        members.attach(path, path.slice(path.lastIndexOf("/") + 1), title),
      ),
      created: source.creationDate,
      updated: source.revisionDate,
    };
    for (const { name, type } of asObjects(source.fields))
      if (asText(type) === LINK) links.push(`${title}: ${asText(name)}`);
    const old = asObjects(source.passwordHistory).map(({ password, lastUsedDate }) => ({
      password: asText(password),
      time: lastUsedDate,
    }));
    entries.push(makeDraft(withOldPasswords(item, old)));
  }
  const warnings = [
    ...listWarning("Linked fields hold no value and were left out", links),
    ...listWarning("These passkeys counted their uses and Coffer's do not, so their sites may refuse them", counting),
    ...passkeyWarnings(entries),
  ];
  return { plaintext: true, entries, skipped: skipped.concat(members.report()), warnings };
}

const readBitwarden: Reader<Input> = async ({ json }, { passphrase }) => {
  if (json.encrypted !== true) return { ...readItems(json, new Members()), format: "bitwarden-json" };
  if (json.passwordProtected !== true) {
    throw new CofferError("invalid", "this Bitwarden export is tied to its account, and no password opens it", {
      hint: 'export again from Bitwarden, choosing "Password protected" or plain JSON',
    });
  }
  const { decryptBitwarden } = await import("./bitwarden-encryption.ts");
  const data = asObject(parseMember(await decryptBitwarden(json, passphrase), "the decrypted export"));
  return { ...readItems(data, new Members()), format: "bitwarden-json-encrypted", plaintext: false };
};

const readBitwardenZip: Reader<SourceFolder> = (folder) => {
  const path = findMember(folder, "data.json") ?? "data.json";
  return readItems(asObject(parseMember(folder.read(path), path)), new Members(folder, path));
};

/** Other products have items too, but Bitwarden's have a name and a type. */
function isBitwarden({ items }: JsonObject): boolean {
  const fits = (item: JsonObject) => "type" in item && ("name" in item || "login" in item);
  return Array.isArray(items) && (items.length === 0 || asObjects(items).some(fits));
}

export const bitwardenJson: Format<Input> = { detect: ({ json }) => isBitwarden(json), read: readBitwarden };

export const bitwardenEncrypted: Format<Input> = {
  detect: ({ json }) => json.encrypted === true && "encKeyValidation_DO_NOT_EDIT" in json,
  read: readBitwarden,
};

export const bitwardenZip: Format<SourceFolder> = {
  detect: (folder) => isBitwarden(memberJson(folder, "data.json")),
  read: readBitwardenZip,
};
