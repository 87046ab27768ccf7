// Files of PAM, the Personal Account Manager: plain, v1 and v2.
import { fromBase64, fromUtf8, utf8 } from "../../crypto/bytes.ts";
import { aesCbcDecrypt, pbkdf2Sha256 } from "../../crypto/foreign.ts";
import type { Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { field, makeDraft } from "../items/draft.ts";
import { inKind } from "../items/in-kind.ts";
import type { Format, Input, Reader } from "../source/input.ts";
import { asList, asObject, asText, isObject, type JsonObject, parseJson, requireObjects } from "../source/json.ts";

const V2_PREFIX = "PAMv2:";
const BLOCK = 16;

const TYPES = new Map<string, FieldType>([
  ...(["text", "password", "url", "email", "phone", "number", "time", "html"] as const).map(
    (type) => [type, type] as const,
  ),
  ["datetime-local", "datetime"],
  ["textarea", "multiline"],
]);

/** PAM saves by reading its own page back, so every other kind of value is HTML. */
const STORED_AS_TYPED = ["password", "url", "textarea", "html"];
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", nbsp: "\u00a0", quot: '"', "#39": "'" };
const INACTIVE_MARK = /^(<small>\*INACTIVE\*<\/small>(&nbsp;|\u00a0))+/;
const UNKNOWN_TIME = "1999-01-01T00:00:00.000Z";

/** For each conventional name, PAM's names for it, the likeliest first. */
const MAIN_NAMES = {
  username: ["username", "login"],
  password: ["password"],
  url: ["url", "website"],
  notes: ["notes", "note"],
};

function decodeHtml(html: string): string {
  return html.replace(/&(amp|lt|gt|nbsp|quot|#39);/g, (entity, name: string) => ENTITIES[name] ?? entity);
}

function toField(given: unknown): FieldContent {
  if (!isObject(given)) return field("", asText(given));
  const value = asText(given.value);
  const type = asText(given.type).trim().toLowerCase();
  const decoded = STORED_AS_TYPED.includes(type) ? value : decodeHtml(value);
  return field(decodeHtml(asText(given.name)), decoded, TYPES.get(type));
}

function toDraft(record: JsonObject): Draft {
  const fields = asList(record.fields).map(toField);
  for (const [conventional, names] of Object.entries(MAIN_NAMES)) {
    const named = names.flatMap((name) => fields.filter((candidate) => candidate.name.trim().toLowerCase() === name));
    const main = named[0];
    if (main) Object.assign(main, { name: conventional }, conventional === "password" && { type: "password" });
  }
  const saved = record.created === UNKNOWN_TIME ? undefined : record.created;
  const title = decodeHtml(asText(record.title).replace(INACTIVE_MARK, ""));
  return inKind({
    ...makeDraft({ title, archived: asText(record.active) === "false", created: saved, updated: saved }),
    fields,
  });
}

async function decrypt(text: string, passphrase: string | undefined): Promise<string> {
  const v2 = text.startsWith(V2_PREFIX);
  const bytes = fromBase64(v2 ? text.slice(V2_PREFIX.length) : text);
  if (!bytes || bytes.length < 3 * BLOCK || bytes.length % BLOCK !== 0) {
    throw new CofferError("invalid", "the encrypted PAM file is damaged or cut short");
  }
  if (passphrase === undefined) throw new CofferError("locked", "the PAM file needs its passphrase");
  const salt = bytes.subarray(0, BLOCK);
  // PAM's dialogs trim the passphrase, and v1 hands the salt over as a list of numbers in text.
  const key = await pbkdf2Sha256(utf8(passphrase.trim()), v2 ? salt : utf8(salt.join(",")), v2 ? 600_000 : 100_000);
  const plaintext = aesCbcDecrypt(key, bytes.subarray(BLOCK, 2 * BLOCK), bytes.subarray(2 * BLOCK));
  // Nothing authenticates the file, so text that makes no sense is the only sign of a wrong key.
  const json = plaintext && fromUtf8(plaintext);
  if (!json?.trimStart().startsWith("{")) {
    throw new CofferError("wrong-passphrase", "wrong passphrase for the PAM file, or the file is damaged");
  }
  return json;
}

const readPam: Reader<Input> = async (input, { passphrase }) => {
  const plaintext = input.head.startsWith("{");
  const json = plaintext
    ? input.json
    : asObject(parseJson(await decrypt(input.text.trim(), passphrase), "the PAM file"));
  return { plaintext, entries: requireObjects(json.records, "records").map(toDraft) };
};

/** Keeper's JSON has records too, but they have no list of fields. */
function isPamJson({ meta, records }: JsonObject): boolean {
  return Array.isArray(records) && (meta !== undefined || Array.isArray(asObject(records[0]).fields));
}

export const pam: Format<Input> = {
  detect: (input) => /^(PAMv2:|[A-Za-z\d+/]{60}[A-Za-z\d+/=\s]*$)/.test(input.head) || isPamJson(input.json),
  read: readPam,
};
