// From a passphrase and a key file to the key of a KDBX file.
import { argon2 } from "../../crypto/argon2.ts";
import { concat, fromBase64, toHex, utf8 } from "../../crypto/bytes.ts";
import { sha256 } from "../../crypto/foreign.ts";
import { ARGON2_VERSION_10_MEMORY_KIB, aesRounds, argon2Version10 } from "../../crypto/foreign-ciphers.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { HIGHEST_COSTS } from "../../vault/limits.ts";
import { decodeText, peekText } from "../source/text.ts";
import { damaged, parseHex } from "./binary.ts";
import { type Argon2Derivation, type Derivation, unsupported } from "./header.ts";
import { child, parseXml, textOf, type XmlElement } from "./xml.ts";

/** KeePassXC's slowest setting, five seconds, stays below this on a fast machine. */
const MOST_AES_ROUNDS = 500_000_000;
/** KeePass makes up for little memory with many passes, so past our own ceiling the product of the two counts. */
const MOST_ARGON2_WORK_KIB = 32 * 1024 * 1024;
const MOST_LANES = 128;

function parseKeyFile(bytes: Uint8Array): XmlElement | undefined {
  if (!peekText(bytes).includes("<KeyFile")) return undefined;
  try {
    return parseXml([decodeText(bytes).text]);
  } catch (error) {
    // Any file at all can be a key file, broken XML too.
    if (hasCode(error, "invalid", "limit")) return undefined;
    throw error;
  }
}

function xmlKey(root: XmlElement | undefined): Uint8Array | undefined {
  const data = root?.name === "KeyFile" ? child(child(root, "Key"), "Data") : undefined;
  if (!data) return undefined;
  const digits = data.text.replace(/\s/g, "");
  if (!/^\s*2\./.test(textOf(child(root, "Meta"), "Version"))) {
    // To KeePass, Base64 without its padding makes this a file like any other.
    return digits !== "" && digits.length % 4 === 0 ? fromBase64(digits) : undefined;
  }
  const key = parseHex(digits);
  const checksum = data.attributes.Hash?.replace(/\s/g, "").toLowerCase() ?? "";
  if (key && toHex(sha256(key)).startsWith(checksum)) return key;
  throw new CofferError("invalid", "the key file is damaged: its key does not match its checksum");
}

export function keyOfKeyFile(bytes: Uint8Array): Uint8Array {
  const key = xmlKey(parseKeyFile(bytes));
  if (key) return key;
  if (bytes.length === 32) return bytes;
  return (bytes.length === 64 && parseHex(String.fromCharCode(...bytes))) || sha256(bytes);
}

function tooCostly(what: string): CofferError {
  const hint = "in KeePass, lower the key derivation in the database's security settings, and save it";
  return new CofferError("limit", `the KeePass file asks for ${what}`, { hint });
}

function checkArgon2({ version, salt, memoryKiB, passes, lanes }: Argon2Derivation): void {
  if (version !== 0x10 && version !== 0x13) throw unsupported(`version ${version} of Argon2`);
  const mostKiB = version === 0x10 ? ARGON2_VERSION_10_MEMORY_KIB : HIGHEST_COSTS.memoryMiB * 1024;
  if (memoryKiB > mostKiB) throw tooCostly(`more Argon2 memory than the limit of ${mostKiB / 1024} MiB`);
  if (lanes > MOST_LANES) throw tooCostly(`more Argon2 lanes than the limit of ${MOST_LANES}`);
  if (salt.length < 8 || passes < 1 || lanes < 1 || memoryKiB < 8 * lanes)
    throw damaged("its Argon2 costs are invalid");
  const mostPasses = Math.max(HIGHEST_COSTS.passes, Math.floor(MOST_ARGON2_WORK_KIB / Math.max(memoryKiB, 1024)));
  if (passes > mostPasses) throw tooCostly(`more Argon2 passes than the limit of ${mostPasses} at this memory`);
}

/** No passphrase and an empty one give different keys. */
export async function deriveKey(
  derivation: Derivation,
  passphrase: string | undefined,
  fileKey?: Uint8Array,
): Promise<Uint8Array> {
  const parts = [passphrase === undefined ? undefined : sha256(utf8(passphrase)), fileKey];
  const password = sha256(concat(parts.filter((part) => part !== undefined)));
  if (derivation.variant === "aes") {
    if (derivation.rounds > MOST_AES_ROUNDS) throw tooCostly(`more AES rounds than the limit of ${MOST_AES_ROUNDS}`);
    return sha256(await aesRounds(derivation.salt, password, derivation.rounds));
  }
  checkArgon2(derivation);
  return (derivation.version === 0x10 ? argon2Version10 : argon2)({ ...derivation, password });
}
