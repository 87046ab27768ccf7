import { readUint32 } from "../../crypto/bytes.ts";
import { aesGcmDecrypt, pbkdf2, sha256 } from "../../crypto/foreign.ts";
import { CofferError } from "../../vault/errors.ts";
import { otherFields } from "../items/known-fields.ts";
import { MOST_PBKDF2_ITERATIONS, passwordBytes, withKey } from "../source/encrypted.ts";
import type { Contents, Input, Reader } from "../source/input.ts";
import { asList, asText, parseJson, requireObjects } from "../source/json.ts";
import { parseMember } from "../source/members.ts";
import { Codes, settingsOf } from "./codes.ts";

const WHAT = "andOTP backup";
const KEYS = "secret issuer label type algorithm digits period counter tags thumbnail last_used used_frequency".split(
  " ",
);
const NONCE_LENGTH = 12;

function readAccounts(accounts: unknown, plaintext: boolean): Contents {
  const codes = new Codes();
  for (const entry of requireObjects(accounts, "accounts")) {
    const label = asText(entry.label);
    // Before it had an issuer, andOTP put both into the label.
    const dash = "issuer" in entry ? -1 : label.indexOf(" - ");
    const [issuer, account] = dash < 0 ? [asText(entry.issuer), label] : [label.slice(0, dash), label.slice(dash + 3)];
    codes.add(
      { ...settingsOf(entry), type: asText(entry.type), secret: asText(entry.secret), issuer, account },
      { tags: asList(entry.tags).map(asText), fields: otherFields(entry, KEYS) },
    );
  }
  return codes.contents(plaintext);
}

export function readAndOtp({ text }: Input): Contents {
  return readAccounts(parseJson(text), true);
}

function open(key: Uint8Array, sealed: Uint8Array): Uint8Array | undefined {
  return withKey(key, () => aesGcmDecrypt(key, sealed.subarray(0, NONCE_LENGTH), sealed.subarray(NONCE_LENGTH)));
}

export const readEncryptedAndOtp: Reader<Input> = async ({ name, bytes }, { passphrase, format }) => {
  // The newer layout starts with its iterations and salt. The older starts with the nonce, which could be any number.
  const iterations = readUint32(bytes);
  const mayBeNewer = iterations > 0 && iterations <= MOST_PBKDF2_ITERATIONS;
  const isLikely =
    format !== undefined || (mayBeNewer && iterations >= 1000) || /\.aes$|andotp|otp_accounts/i.test(name);
  if (!isLikely && passphrase === undefined) {
    throw new CofferError("invalid", `${name} is not an export or a store that Coffer recognises: it looks encrypted`, {
      hint: "open it in the program that wrote it, and export from there; for an old andOTP backup, give it a name that ends in .json.aes",
    });
  }
  const password = passwordBytes(WHAT, passphrase);
  let data = open(sha256(password), bytes);
  if (mayBeNewer) data ??= open(await pbkdf2("SHA-1", password, bytes.subarray(4, 16), iterations), bytes.subarray(16));
  if (data) return readAccounts(parseMember(data, "the decrypted backup"), false);
  throw new CofferError("wrong-passphrase", `that password does not open ${name}, or the file is not an ${WHAT}`);
};
