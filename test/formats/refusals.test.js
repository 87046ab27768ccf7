import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import Sqlite from "better-sqlite3";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { readImport } from "../../src/formats/import.ts";
import { Device } from "../support/memory-vault.js";
import { MADE_UP } from "./made-up.js";
import { read } from "./support.js";

const sqlite = (schema) => new Sqlite(":memory:").exec(schema).serialize();
const bytesOf = (text) => Buffer.from(text, "latin1");
const CIPHERTEXT = MADE_UP["andotp-encrypted old"];
const BACKUP = await (await Device.create()).api.backup();
const VAULT = readFileSync(new URL("../fixtures/format-1/vault.db", import.meta.url));

test.for([
  ["vault.db", VAULT, /is a Coffer vault.*coffer merge.*coffer export/],
  ["main.coffer", BACKUP, /a backup of a Coffer vault.*coffer restore/],
  ["backups.zip", zipSync({ "main.coffer": BACKUP }), /folder of Coffer backups/],
  ["sync.zip", zipSync({ "1.coffer": bytesOf("COFFERSY") }), /sync folder.*coffer clone/],
  ["Login Data", sqlite("CREATE TABLE logins (origin_url, password_value)"), /Chrome.*Export passwords/],
  ["key4.db", sqlite("CREATE TABLE nssPrivate (id)"), /Firefox.*about:logins/],
  ["logins.json", bytesOf('{"nextId":2,"logins":[{"encryptedUsername":"x"}]}'), /Firefox.*about:logins/],
  ["profile.zip", zipSync({ "p/logins.json": bytesOf("{}"), "p/key4.db": CIPHERTEXT }), /a Firefox profile/],
  [
    "data.json",
    bytesOf('{"stateVersion":68,"global_account_accounts":{}}'),
    /Bitwarden.*tied to its account.*Export vault/,
  ],
  ["1password.sqlite", sqlite("CREATE TABLE item_overviews (id)"), /1Password's own database.*1PUX/],
  ["profile.js", MADE_UP.opvault["default/profile.js"], /one file of a 1Password OPVault.*whole/],
  ["old.zip", zipSync({ "data/default/encryptionKeys.js": bytesOf("{}") }), /Agile Keychain/],
  [
    "a.1pif",
    bytesOf('{"typeName":"webforms.WebForm","encrypted":"U2Fs"}'),
    /encrypted under the vault's own key.*export again/,
  ],
  ["vault.enpassdb", CIPHERTEXT, /Enpass's own database.*\.json/],
  ["export.dash", bytesOf("-------------------- Dashlane Secured Export ----------------------\n"), /Dashlane.*CSV/],
  ["login.keychain-db", bytesOf("kych\0\x01\0\0"), /macOS keychain.*Export/],
  ["IMG_1.HEIC", bytesOf("\0\0\0\x18ftypheic"), /neither PNG nor JPEG/],
  ["export.csv.gz", gzipSync("a,b"), /not a zip.*unpack/],
  ["otp_accounts.json.gpg", CIPHERTEXT, /OpenPGP.*gpg --decrypt/],
  ["other.db", sqlite("CREATE TABLE t (a)"), /SQLite database, not an export/],
  ["unknown.bin", CIPHERTEXT, /looks encrypted.*andOTP/],
])("%s is named, with the way to a file that can be read", async ([name, bytes, words]) => {
  const error = await readImport({ name, bytes }).catch((thrown) => thrown);
  expect(error.code).toBe("invalid");
  expect(`${error.message} ${error.details.hint}`).toMatch(words);
});

test("an export is not refused for its name, or for words in it", async () => {
  const table = 'name,url,username,password\nSQLite format 3,https://a.example,"nextId",password_value\n';
  expect((await readImport({ name: "export.dash", bytes: Buffer.from(table) })).entries).toHaveLength(1);
  const keeper = { records: [{ title: "x", login: "a", custom_fields: { global_id: "1", nextId: "2" } }] };
  expect((await read(keeper)).format).toBe("keeper-json");
});

test("Chinese text in UTF-16 is not taken for ciphertext", async () => {
  const note = Array.from({ length: 3000 }, (_, at) => String.fromCharCode(0x4e01 + 7 * at)).join("");
  const table = Buffer.from(`\ufeffname,password,notes\na,b,${note}\n`, "utf16le");
  expect((await read(table)).entries).toHaveLength(1);
});
