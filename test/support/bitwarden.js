// Bitwarden's own SDK, offline, as the judge of our exports. It is under the GPL, so only tests load it.
import { createRequire } from "node:module";

const sdk = createRequire(import.meta.url)("@bitwarden/sdk-internal");

const key = sdk.PureCrypto.make_user_key_aes256_cbc_hmac();
const client = new sdk.PasswordManagerClient(
  { get_access_token: async () => undefined },
  undefined,
  new sdk.ManagedSettingsClient(),
);
await client.crypto().initialize_user_crypto({
  userId: "00000000-0000-4000-8000-000000000001",
  kdfParams: { pBKDF2: { iterations: 600_000 } },
  email: "test@example.org",
  accountCryptographicState: {
    V1: { private_key: sdk.PureCrypto.wrap_decapsulation_key(sdk.PureCrypto.rsa_generate_keypair(), key) },
  },
  method: { decryptedKey: { decrypted_user_key: Buffer.from(key).toString("base64") } },
});

/** The items that Bitwarden makes of a CXF file, decrypted, with their passkeys. */
export async function importCxf(text) {
  const ciphers = client.vault().ciphers();
  const imported = client.exporters().import_cxf(JSON.stringify(JSON.parse(text).accounts[0]));
  return Promise.all(imported.map(({ cipher }) => ciphers.decrypt(cipher)));
}

/** Bitwarden's export of a CXF file that it has imported. */
export function throughBitwarden(text) {
  const imported = client.exporters().import_cxf(JSON.stringify(JSON.parse(text).accounts[0]));
  const ciphers = imported.map(({ cipher }) => ({ ...cipher, id: crypto.randomUUID() }));
  return client.exporters().export_vault([], ciphers, "Json");
}

export const codeAt = (secret, time) => client.vault().totp().generate_totp(secret, time).code;
export const readSshKey = (text) => sdk.import_ssh_key(text);
/** What Bitwarden's server holds against its limits. */
export const encryptedLength = (text) => sdk.PureCrypto.symmetric_encrypt_string(text, key).length;
