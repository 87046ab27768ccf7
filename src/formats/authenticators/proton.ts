// Proton Authenticator's export, plain or under a password.
import { argon2 } from "../../crypto/argon2.ts";
import { utf8 } from "../../crypto/bytes.ts";
import { aesGcmDecrypt } from "../../crypto/foreign.ts";
import { base64Member, passwordBytes, withKey, wrongPassword } from "../source/encrypted.ts";
import type { Input, Reader } from "../source/input.ts";
import { asObject, asText, type JsonObject, requireObjects } from "../source/json.ts";
import { parseMember } from "../source/members.ts";
import { Codes, parseAddress } from "./codes.ts";

const WHAT = "Proton Authenticator export";
const COSTS = { memoryKiB: 19 * 1024, passes: 2, lanes: 1 };
const CONTEXT = "proton.authenticator.export.v1";
const NONCE_LENGTH = 12;

async function decrypt(file: JsonObject, passphrase: string | undefined): Promise<JsonObject> {
  const salt = base64Member(WHAT, "salt", file.salt, 16);
  const sealed = base64Member(WHAT, "content", file.content);
  const key = await argon2({ variant: "id", password: passwordBytes(WHAT, passphrase), salt, ...COSTS });
  const nonce = sealed.subarray(0, NONCE_LENGTH);
  const data = withKey(key, () => aesGcmDecrypt(key, nonce, sealed.subarray(NONCE_LENGTH), utf8(CONTEXT)));
  if (!data) throw wrongPassword(WHAT);
  return asObject(parseMember(data, "the decrypted export"));
}

export const readProton: Reader<Input> = async ({ json }, { passphrase }) => {
  const plaintext = typeof json.content !== "string";
  const { entries } = plaintext ? json : await decrypt(json, passphrase);
  const codes = new Codes();
  for (const [index, entry] of requireObjects(entries, "entries").entries()) {
    const content = asObject(entry.content);
    const name = asText(content.name);
    const code = parseAddress(asText(content.uri));
    if (!code) codes.skip(name || `entry ${index + 1}`, "it has no otpauth:// address with a secret");
    else {
      const type = content.entry_type === "Steam" ? "steam" : code.type;
      codes.add({ ...code, type, account: name || code.account }, { notes: asText(entry.note) });
    }
  }
  return { ...codes.contents(plaintext), format: `proton-authenticator-${plaintext ? "json" : "encrypted"}` };
};
