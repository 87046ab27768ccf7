// The rarer primitives of KeePass, Password Safe, OPVault and qass files, apart from foreign.ts so that other formats need not load them.
import { cbc, gcmsiv } from "@noble/ciphers/aes.js";
import { chacha20 } from "@noble/ciphers/chacha.js";
import { salsa20 } from "@noble/ciphers/salsa.js";
import { argon2dAsync, argon2idAsync } from "@noble/hashes/argon2.js";
import { decrypt as decryptTwofishBlock, makeSession } from "twofish-ts";
import type { Argon2Input } from "./backend.ts";
import { concat } from "./bytes.ts";

export { chacha20, salsa20 };

const BLOCK = 16;

/** Takes whole blocks, and leaves the padding on. */
export function aesCbcDecryptBlocks(key: Uint8Array, iv: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  return cbc(key, iv, { disablePadding: true }).decrypt(ciphertext);
}

/** Takes whole blocks, and leaves the padding on. */
export function twofishCbcDecryptBlocks(key: Uint8Array, iv: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  const blocks = twofishEcbDecrypt(key, ciphertext);
  // The library has the block cipher alone, without a mode.
  return blocks.map((byte, at) => byte ^ ((at < BLOCK ? iv[at] : ciphertext[at - BLOCK]) ?? 0));
}

/** Takes whole blocks. */
export function twofishEcbDecrypt(key: Uint8Array, ciphertext: Uint8Array): Uint8Array {
  const session = makeSession(key);
  const blocks = new Uint8Array(ciphertext.length);
  for (let at = 0; at < ciphertext.length; at += BLOCK) decryptTwofishBlock(ciphertext, at, blocks, at, session);
  return blocks;
}

/** `sealed` is the ciphertext and then the tag. Returns undefined unless it is authentic. */
export function aesGcmSivDecrypt(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  try {
    return gcmsiv(key, nonce).decrypt(sealed);
  } catch {
    return undefined;
  }
}

const ROUNDS_PER_CALL = 65_536;

/** Encrypts each half of 32 bytes `rounds` times over, as KeePass's AES-KDF does. */
export async function aesRounds(seed: Uint8Array, input: Uint8Array, rounds: number): Promise<Uint8Array> {
  const key = await crypto.subtle.importKey("raw", new Uint8Array(seed), "AES-CBC", false, ["encrypt"]);
  const zeros = new Uint8Array(ROUNDS_PER_CALL * BLOCK);
  // CBC over zeros feeds each block straight back into the cipher, so the platform's AES runs the loop.
  const repeat = async (start: Uint8Array) => {
    let iv = new Uint8Array(start);
    for (let left = rounds; left > 0; left -= ROUNDS_PER_CALL) {
      const length = Math.min(left, ROUNDS_PER_CALL) * BLOCK;
      const blocks = await crypto.subtle.encrypt({ name: "AES-CBC", iv }, key, zeros.subarray(0, length));
      iv = new Uint8Array(blocks.slice(length - BLOCK, length));
    }
    return iv;
  };
  return concat(await Promise.all([repeat(input.subarray(0, BLOCK)), repeat(input.subarray(BLOCK))]));
}

/** The most memory that `argon2Version10` takes. */
export const ARGON2_VERSION_10_MEMORY_KIB = 1024 * 1024;

/** Argon2 as it was before 2016. Few files use it, so slow, portable code will do. Returns 32 bytes. */
export function argon2Version10({ variant, password, salt, ...costs }: Argon2Input): Promise<Uint8Array> {
  const options = { version: 0x10, m: costs.memoryKiB, t: costs.passes, p: costs.lanes, dkLen: 32 };
  return (variant === "id" ? argon2idAsync : argon2dAsync)(password, salt, options);
}
