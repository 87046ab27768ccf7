// Ente Auth's encrypted export. Inside is its plain one, a list of addresses.
import { argon2 } from "../../crypto/argon2.ts";
import { openSecretStream } from "../../crypto/secret-stream.ts";
import { checkSize, MIB } from "../../vault/limits.ts";
import { base64Member, malformed, passwordBytes, withKey, wrongPassword } from "../source/encrypted.ts";
import type { Input, Reader } from "../source/input.ts";
import { asObject, asText } from "../source/json.ts";
import { readCost } from "../source/limits.ts";
import { decodeText } from "../source/text.ts";
import { linksOf, readLinks } from "./links.ts";

const WHAT = "Ente Auth export";
const LEAST_MEMORY_KIB = 8;

export const readEnte: Reader<Input> = async ({ json }, { passphrase }) => {
  const costs = asObject(json.kdfParams);
  const memory = readCost("Argon2id memory in bytes", Number(asText(costs.memLimit)), 1024 * MIB);
  // A phone that is short of memory halves it and doubles the passes, so it is their product that is held down.
  const passes = readCost("number of Argon2id passes", Number(asText(costs.opsLimit)), 4096);
  checkSize("the memory that the file's key derivation goes through", memory * passes, 16 * 1024 * MIB);
  const memoryKiB = Math.floor(memory / 1024);
  if (memoryKiB < LEAST_MEMORY_KIB) throw malformed(WHAT, "its memLimit is less than Argon2id takes");
  const salt = base64Member(WHAT, "salt", costs.salt, 16);
  const header = base64Member(WHAT, "encryptionNonce", json.encryptionNonce, 24);
  const message = base64Member(WHAT, "encryptedData", json.encryptedData);

  const password = passwordBytes(WHAT, passphrase);
  const key = await argon2({ variant: "id", password, salt, memoryKiB, passes, lanes: 1 });
  const data = withKey(key, () => openSecretStream(key, header, message));
  if (!data) throw wrongPassword(WHAT);
  return { ...readLinks(linksOf(decodeText(data, "utf-8").text)), format: "ente-encrypted", plaintext: false };
};
