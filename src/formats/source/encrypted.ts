// What the readers of encrypted files share. `what` names the file to its owner, such as "2FAS backup".
import { fromBase64, utf8 } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { asText } from "./json.ts";
import { readCost } from "./limits.ts";

export const MOST_PBKDF2_ITERATIONS = 10_000_000;

export function wrongPassword(what: string): CofferError {
  return new CofferError("wrong-passphrase", `that password does not open this ${what}`);
}

export function changedData(what: string): CofferError {
  return new CofferError("damaged", `the password is right, but this ${what} has been changed or cut short`);
}

export function malformed(what: string, fault: string): CofferError {
  return new CofferError("invalid", `this ${what} is damaged: ${fault}`);
}

/** Call it once the file's layout and costs have been checked, so that nobody is asked for a password in vain. */
export function passwordBytes(what: string, passphrase: string | undefined): Uint8Array {
  if (passphrase === undefined) throw new CofferError("locked", `this ${what} needs its password`);
  // None of these products takes an empty password, and nor does the browser's Argon2.
  if (passphrase === "") throw wrongPassword(what);
  return utf8(passphrase);
}

export function pbkdf2Iterations(value: unknown): number {
  return readCost("number of PBKDF2 iterations", value, MOST_PBKDF2_ITERATIONS);
}

/** The bytes of the Base64 member `name`, of which there must be `length` if that is given. */
export function base64Member(what: string, name: string, value: unknown, length?: number): Uint8Array {
  const bytes = fromBase64(asText(value));
  if (bytes?.length && bytes.length === (length ?? bytes.length)) return bytes;
  throw malformed(what, `its ${name} is missing, cut short or not Base64`);
}

/** Uses a derived key, and then wipes it. */
export function withKey<T>(key: Uint8Array, use: (key: Uint8Array) => T): T {
  try {
    return use(key);
  } finally {
    key.fill(0);
  }
}
