import { aesGcmDecrypt, pbkdf2Sha256 } from "../../crypto/foreign.ts";
import { base64Member, passwordBytes, withKey, wrongPassword } from "../source/encrypted.ts";
import type { Input, Reader } from "../source/input.ts";
import { asObject, asObjects, asText, requireObjects } from "../source/json.ts";
import { parseMember } from "../source/members.ts";
import { Codes, settingsOf } from "./codes.ts";

const WHAT = "2FAS backup";
const ITERATIONS = 10_000;

async function decrypt(sealed: string, passphrase: string | undefined): Promise<unknown> {
  const parts = sealed.split(":", 3);
  const ciphertext = base64Member(WHAT, "list of services", parts[0]);
  const salt = base64Member(WHAT, "salt", parts[1]);
  const nonce = base64Member(WHAT, "nonce", parts[2]);
  const key = await pbkdf2Sha256(passwordBytes(WHAT, passphrase), salt, ITERATIONS);
  const data = withKey(key, () => aesGcmDecrypt(key, nonce, ciphertext));
  if (!data) throw wrongPassword(WHAT);
  return parseMember(data, "the decrypted backup");
}

export const readTwoFas: Reader<Input> = async ({ json }, { passphrase }) => {
  const sealed = asText(json.servicesEncrypted);
  const groups = new Map(asObjects(json.groups).map(({ id, name }) => [id, asText(name)]));
  const codes = new Codes();
  for (const service of requireObjects(sealed ? await decrypt(sealed, passphrase) : json.services, "services")) {
    // `otp.link` is left alone: it is the address as first scanned, without the changes made since.
    const otp = asObject(service.otp);
    const name = asText(service.name);
    const issuer = asText(otp.issuer) || name;
    const account = asText(otp.account ?? asText(otp.label).replace(`${issuer}:`, ""));
    codes.add(
      { ...settingsOf(otp), type: asText(otp.tokenType), secret: asText(service.secret), issuer, account },
      { title: name || issuer, folder: groups.get(service.groupId), updated: service.updatedAt },
    );
  }
  return { ...codes.contents(!sealed), format: sealed ? "2fas-encrypted" : "2fas" };
};
