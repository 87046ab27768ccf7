// OPVault's encryption. Every key is 64 bytes: one half for AES-256-CBC, the other for HMAC-SHA256.
import { fromBase64, sameBytes, utf8 } from "../../crypto/bytes.ts";
import { hmacSha256 } from "../../crypto/foreign.ts";
import { aesCbcDecryptBlocks } from "../../crypto/foreign-ciphers.ts";
import { secretsEqual } from "../../crypto/key.ts";
import { asText, type JsonObject } from "../source/json.ts";

const MAGIC = "opdata01";
const BLOCK = 16;
const HALF = 32;

/** `sealed` is a header of `start` bytes, the IV, the ciphertext, and an HMAC of all that. */
function open(key: Uint8Array, sealed: Uint8Array, start: number): Uint8Array | undefined {
  const ciphertext = sealed.subarray(start + BLOCK, -HALF);
  if (ciphertext.length === 0 || ciphertext.length % BLOCK !== 0) return undefined;
  if (!secretsEqual(hmacSha256(key.subarray(HALF), sealed.subarray(0, -HALF)), sealed.subarray(-HALF)))
    return undefined;
  return aesCbcDecryptBlocks(key.subarray(0, HALF), sealed.subarray(start, start + BLOCK), ciphertext);
}

/** Undefined unless it is authentic. */
export function openOpdata(key: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  const padded = sameBytes(sealed.subarray(0, MAGIC.length), utf8(MAGIC)) ? open(key, sealed, BLOCK) : undefined;
  if (!padded) return undefined;
  const length = Number(new DataView(sealed.buffer, sealed.byteOffset).getBigUint64(MAGIC.length, true));
  // The padding comes first.
  return length <= padded.length ? padded.subarray(padded.length - length) : undefined;
}

export function openItemKey(masterKey: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  const key = open(masterKey, sealed, 0);
  return key?.length === 2 * HALF ? key : undefined;
}

/** Whether an item's members, such as its folder and whether it is in the trash, are as 1Password wrote them. */
export function isAuthentic(overviewKey: Uint8Array, { hmac, ...item }: JsonObject): boolean {
  const stored = fromBase64(asText(hmac));
  const fits = (names: string[]) => {
    const text = names.map((name) => name + asText(typeof item[name] === "boolean" ? Number(item[name]) : item[name]));
    return stored !== undefined && secretsEqual(hmacSha256(overviewKey.subarray(HALF), utf8(text.join(""))), stored);
  };
  const names = Object.keys(item).sort();
  // Some versions leave the folder out.
  return fits(names) || fits(names.filter((name) => name !== "folder"));
}
