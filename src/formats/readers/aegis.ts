import { concat, fromBase64, fromHex, utf8 } from "../../crypto/bytes.ts";
import { aesGcmDecrypt, scrypt } from "../../crypto/foreign.ts";
import { CofferError } from "../../vault/errors.ts";
import { checkSize, MIB } from "../../vault/limits.ts";
import { field, makeDraft, otpauthUri } from "../items/draft.ts";
import { otherFields } from "../items/known-fields.ts";
import { listWarning } from "../report.ts";
import type { Contents, Format, Input, Reader } from "../source/input.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject, requireObjects } from "../source/json.ts";
import { readCost } from "../source/limits.ts";
import { parseMember } from "../source/members.ts";

const PASSWORD_SLOT = 1;
/** Aegis makes one for the vault and one for backups. */
const MOST_SLOTS = 4;
const ENTRY_KEYS = "type uuid name issuer note favorite info group groups icon icon_mime icon_hash".split(" ");

function hexAt(object: unknown, key: string): Uint8Array {
  const text = asText(asObject(object)[key]);
  if (/^([\da-f]{2}){1,64}$/i.test(text)) return fromHex(text);
  throw new CofferError("invalid", `a ${key} in the file's header is missing or not hexadecimal`);
}

function open(key: Uint8Array, ciphertext: Uint8Array, parameters: unknown): Uint8Array | undefined {
  return aesGcmDecrypt(key, hexAt(parameters, "nonce"), concat([ciphertext, hexAt(parameters, "tag")]));
}

function scryptCosts(slot: JsonObject): { N: number; r: number; p: number } {
  const N = readCost("scrypt N", slot.n, 2 ** 22);
  const r = readCost("scrypt r", slot.r, 32);
  const p = readCost("scrypt p", slot.p, 16);
  if (N < 2 || (N & (N - 1)) !== 0) throw new CofferError("invalid", "the file's scrypt N is not a power of two");
  checkSize("the memory that the file's key derivation goes through", 128 * N * r * p, 512 * MIB);
  return { N, r, p };
}

async function decrypt(header: JsonObject, sealed: string, passphrase?: string): Promise<unknown> {
  const slots = asObjects(header.slots)
    .filter(({ type }) => type === PASSWORD_SLOT)
    .slice(0, MOST_SLOTS)
    .map((slot) => ({ slot, costs: scryptCosts(slot) }));
  const ciphertext = fromBase64(sealed);
  if (!ciphertext) throw new CofferError("invalid", "the file's db is not Base64");
  if (slots.length === 0) throw new CofferError("invalid", "this Aegis vault has no password slot");
  if (passphrase === undefined) throw new CofferError("locked", "this Aegis vault needs its password");
  for (const { slot, costs } of slots) {
    const slotKey = await scrypt(utf8(passphrase), hexAt(slot, "salt"), costs);
    const key = open(slotKey, hexAt(slot, "key"), slot.key_params);
    slotKey.fill(0);
    if (!key) continue;
    const data = open(key, ciphertext, header.params);
    key.fill(0);
    if (!data) throw new CofferError("damaged", "the password is right, but the vault's data has been changed");
    return parseMember(data, "the decrypted vault");
  }
  throw new CofferError("wrong-passphrase", "that password does not open this Aegis vault");
}

function readEntries(db: JsonObject): Omit<Contents, "plaintext"> {
  const groups = new Map(asObjects(db.groups).map(({ uuid, name }) => [uuid, name]));
  const unusual: string[] = [];
  const pictured: string[] = [];
  const entries = requireObjects(db.entries, "entries").map((entry) => {
    const { secret, algo, digits, period, counter, ...rest } = asObject(entry.info);
    const [type = "", issuer, account] = [entry.type, entry.issuer, entry.name].map(asText);
    const [folder, ...tags] = [entry.group, ...asList(entry.groups).map((id) => groups.get(id))]
      .map(asText)
      .filter(Boolean);
    const numbers = { digits: asText(digits), period: asText(period), counter: asText(counter) };
    const draft = makeDraft({
      title: issuer || account,
      folder,
      tags,
      favourite: entry.favorite === true,
      username: account,
      totp: secret
        ? otpauthUri({ type, secret: asText(secret), issuer, account, algorithm: asText(algo), ...numbers })
        : "",
      notes: asText(entry.note),
      fields: [
        ...Object.entries(rest).map(([name, value]) => field(name, asText(value))),
        ...otherFields(entry, ENTRY_KEYS),
      ],
    });
    if (!["totp", "hotp", "steam"].includes(type)) unusual.push(draft.title);
    if (entry.icon) pictured.push(draft.title);
    return draft;
  });
  const warnings = [
    ...listWarning("These secrets were kept, but Coffer cannot make their kind of code", unusual),
    ...listWarning("The icons of these entries were left out", pictured),
  ];
  return { entries, warnings };
}

const readAegis: Reader<Input> = async ({ json: { header, db } }, { passphrase }) => {
  if (typeof db !== "string") return { ...readEntries(asObject(db)), format: "aegis-json", plaintext: true };
  const decrypted = await decrypt(asObject(header), db, passphrase);
  return { ...readEntries(asObject(decrypted)), format: "aegis-json-encrypted", plaintext: false };
};

export const aegis: Format<Input> = {
  detect: ({ json }) => "header" in json && (isObject(json.db) || typeof json.db === "string"),
  read: readAegis,
};
