// Primitives that other products' files use. Coffer's own format uses none of them.
// Each takes whatever time and memory it is asked to, so check the costs first.
import { cbc, gcm } from "@noble/ciphers/aes.js";
import { expand } from "@noble/hashes/hkdf.js";
import { hmac } from "@noble/hashes/hmac.js";
import { scryptAsync } from "@noble/hashes/scrypt.js";
import { sha256, sha512 } from "@noble/hashes/sha2.js";

export { sha256, sha512 };

export function hmacSha256(key: Uint8Array, message: Uint8Array): Uint8Array {
  return hmac(sha256, key, message);
}

/** HKDF-SHA256 without its extract step. Returns 32 bytes. */
export function hkdfExpand(key: Uint8Array, info: Uint8Array): Uint8Array {
  return expand(sha256, key, info, 32);
}

export async function pbkdf2(
  hash: "SHA-1" | "SHA-256" | "SHA-512",
  password: Uint8Array,
  salt: Uint8Array,
  iterations: number,
  length = 32,
): Promise<Uint8Array> {
  const key = await crypto.subtle.importKey("raw", new Uint8Array(password), "PBKDF2", false, ["deriveBits"]);
  const parameters = { name: "PBKDF2", hash, salt: new Uint8Array(salt), iterations };
  return new Uint8Array(await crypto.subtle.deriveBits(parameters, key, 8 * length));
}

/** Returns 32 bytes. */
export function pbkdf2Sha256(password: Uint8Array, salt: Uint8Array, iterations: number): Promise<Uint8Array> {
  return pbkdf2("SHA-256", password, salt, iterations);
}

/** Hashes `input`, and then the result `rounds` times more, as Password Safe does. */
export async function sha256Rounds(input: Uint8Array, rounds: number): Promise<Uint8Array> {
  let digest = sha256(input);
  for (let round = 0; round < rounds; round++) digest = sha256(digest);
  return digest;
}

/** Returns 32 bytes. It needs 128 × N × r bytes of memory. */
export function scrypt(
  password: Uint8Array,
  salt: Uint8Array,
  costs: { N: number; r: number; p: number },
): Promise<Uint8Array> {
  return scryptAsync(password, salt, { ...costs, dkLen: 32 });
}

/** With PKCS#7 padding. Returns undefined when the padding or a length is wrong. */
export function aesCbcDecrypt(key: Uint8Array, iv: Uint8Array, ciphertext: Uint8Array): Uint8Array | undefined {
  try {
    return cbc(key, iv).decrypt(ciphertext);
  } catch {
    return undefined;
  }
}

/** `sealed` is the ciphertext and then the tag. Returns undefined unless it is authentic. */
export function aesGcmDecrypt(
  key: Uint8Array,
  nonce: Uint8Array,
  sealed: Uint8Array,
  context?: Uint8Array,
): Uint8Array | undefined {
  try {
    return gcm(key, nonce, context).decrypt(sealed);
  } catch {
    return undefined;
  }
}
