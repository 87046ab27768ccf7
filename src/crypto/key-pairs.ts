// What it takes to read the private keys that entries hold. Coffer's own format uses none of it.
import { cbc, ctr } from "@noble/ciphers/aes.js";
import { ed25519 } from "@noble/curves/ed25519.js";
import { p256, p384, p521 } from "@noble/curves/nist.js";
import bcrypt from "bcrypt-pbkdf";

export type Curve = "ed25519" | "nistp256" | "nistp384" | "nistp521";

/** A point of a NIST curve is uncompressed. Throws if `secret` is no key on that curve. */
export function publicKeyOf(curve: Curve, secret: Uint8Array): Uint8Array {
  if (curve === "ed25519") return ed25519.getPublicKey(secret);
  return { nistp256: p256, nistp384: p384, nistp521: p521 }[curve].getPublicKey(secret, false);
}

/** OpenSSH's key derivation. It takes as long as `rounds` asks, so check that first. */
export function bcryptKdf(password: Uint8Array, salt: Uint8Array, rounds: number, length: number): Uint8Array {
  const key = new Uint8Array(length);
  bcrypt.pbkdf(password, password.length, salt, salt.length, key, length, rounds);
  return key;
}

/** Without padding or authentication. */
export function aesDecrypt(mode: "ctr" | "cbc", key: Uint8Array, iv: Uint8Array, sealed: Uint8Array): Uint8Array {
  return (mode === "ctr" ? ctr(key, iv) : cbc(key, iv, { disablePadding: true })).decrypt(sealed);
}
