// Bitwarden's password-protected export.
import { argon2 } from "../../crypto/argon2.ts";
import { concat, fromBase64, utf8 } from "../../crypto/bytes.ts";
import { aesCbcDecrypt, hkdfExpand, hmacSha256, pbkdf2Sha256, sha256 } from "../../crypto/foreign.ts";
import { secretsEqual } from "../../crypto/key.ts";
import { CofferError } from "../../vault/errors.ts";
import { asText, type JsonObject } from "../source/json.ts";
import { readCost } from "../source/limits.ts";

/** Checks the costs, which Bitwarden itself keeps well below these, and gives the function that derives the key. */
function keyDerivation(file: JsonObject): (password: Uint8Array) => Promise<Uint8Array> {
  // The salt looks like Base64, but is used as it stands.
  const salt = utf8(asText(file.salt));
  if (file.kdfType === 0) {
    const iterations = readCost("number of PBKDF2 iterations", file.kdfIterations, 10_000_000);
    return (password) => pbkdf2Sha256(password, salt, iterations);
  }
  if (file.kdfType !== 1) throw new CofferError("invalid", "the file's kdfType is neither PBKDF2 nor Argon2id");
  const costs = {
    memoryKiB: readCost("Argon2id memory in MiB", file.kdfMemory, 1024) * 1024,
    passes: readCost("number of Argon2id passes", file.kdfIterations, 64),
    lanes: readCost("number of Argon2id lanes", file.kdfParallelism, 64),
  };
  return (password) => argon2({ variant: "id", password, salt: sha256(salt), ...costs });
}

/** Reads `2.iv|ciphertext|mac`, and gives the function that opens it. */
function sealedString(file: JsonObject, name: string): (key: Uint8Array) => Uint8Array | undefined {
  const text = asText(file[name]);
  const [iv, ciphertext, mac] = text.startsWith("2.") ? text.slice(2).split("|", 3).map(fromBase64) : [];
  if (!iv || !ciphertext || !mac) throw new CofferError("invalid", `the file's ${name} is missing or malformed`);
  return (key) => {
    const authentic = secretsEqual(hmacSha256(hkdfExpand(key, utf8("mac")), concat([iv, ciphertext])), mac);
    return authentic ? aesCbcDecrypt(hkdfExpand(key, utf8("enc")), iv, ciphertext) : undefined;
  };
}

export async function decryptBitwarden(file: JsonObject, passphrase?: string): Promise<Uint8Array> {
  const derive = keyDerivation(file);
  const openCheck = sealedString(file, "encKeyValidation_DO_NOT_EDIT");
  const openData = sealedString(file, "data");
  if (passphrase === undefined) throw new CofferError("locked", "this Bitwarden export needs its password");
  const wrong = new CofferError("wrong-passphrase", "that password does not open this Bitwarden export");
  if (passphrase === "") throw wrong;
  const key = await derive(utf8(passphrase));
  try {
    const data = openData(key);
    if (data) return data;
    throw openCheck(key)
      ? new CofferError("damaged", "the password is right, but the export's data has been changed")
      : wrong;
  } finally {
    key.fill(0);
  }
}
