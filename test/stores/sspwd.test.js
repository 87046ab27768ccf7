import { createCipheriv, createHmac, pbkdf2Sync, randomBytes } from "node:crypto";
import { hashRawSync } from "@node-rs/argon2";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { importPath, refusal, scratchFolder, typesOf, valuesOf } from "../support/import.js";

const SALT = Buffer.alloc(32, 1);
const OPTIONS = { passphrase: "pä ss" };
const KEY = hashRawSync("pä ss", { salt: SALT, memoryCost: 65_536, timeCost: 3, parallelism: 2 });

function seal(text, key = KEY) {
  const nonce = randomBytes(12);
  const cipher = createCipheriv("aes-256-gcm", key, nonce);
  return Buffer.concat([nonce, cipher.update(text), cipher.final(), cipher.getAuthTag()]);
}

const cell = (text) => seal(text).toString("base64url");

function database(tables) {
  const memory = new Database();
  for (const [table, rows] of Object.entries(tables)) {
    const columns = [...new Set(rows.flatMap(Object.keys))];
    memory.exec(`CREATE TABLE ${table} (${columns})`);
    const insert = memory.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => "?")})`);
    for (const row of rows) insert.run(columns.map((column) => row[column] ?? null));
  }
  return memory.serialize();
}

const project = (tables, files) =>
  scratchFolder({ "salt.bin": SALT, "verify.bin": seal("sspwd-ok"), "vault.db": database(tables), ...files });

test("uploaded icons and cached ones arrive", async () => {
  const icon = (type, value) => JSON.stringify({ type, value });
  const entries = [
    { title: "uploaded", icon: icon("url", "/api/v1/icons/logo.svg?project=work") },
    { title: "cached", icon: icon("iconify", "mdi:bank") },
    { title: "remote", icon: icon("url", "https://example.org/a.png") },
  ];
  const icon_catalogue = [{ value: "mdi:bank", label: "Bank", cached_filename: "1.svg" }];
  const files = { "icons/logo.svg": "<svg></svg>", "icons/1.svg": "<svg> </svg>" };
  const imported = await importPath(project({ entries, icon_catalogue }, files), OPTIONS);
  expect(imported.entries.map(({ icon }) => icon)).toEqual(["upload:logo", "upload:Bank", undefined]);
  expect(imported.settings["icon:logo"]).toBe(`data:image/svg+xml;base64,${btoa("<svg></svg>")}`);
  expect(imported.warnings).toEqual(["Icons were not imported from: remote."]);
});

test("every column is accounted for", async () => {
  const mail = {
    ...{ title: "mail", username: "ann", email: cell("a@b"), password: cell("007"), notes: cell(""), company_id: 1 },
    ...{ tags: '["x"]', category: "Finance", icon: '{"type":"letter","value":"M"}', added_later: "?" },
    created_at: "2020-01-02T03:04:05.678901",
  };
  const companies = [
    { id: 1, name: "Example", address: '{"city":"Köln","state":null,"country":"Germany"}' },
    { id: 2, name: "Unused" },
  ];
  const folder = project({ entries: [mail, { title: "old", category: "archive", password: "AAAA" }], companies });
  const { format, entries, skipped } = await importPath(folder, OPTIONS);
  expect(format).toBe("sspwd");
  expect(entries).toMatchObject([
    { tags: ["x"], category: "finance", icon: "letter:M", created: "2020-01-02T03:04:05.678Z" },
    { title: "old", archived: true, fields: [] },
  ]);
  expect(valuesOf(entries[0])).toEqual({
    ...{ username: "ann", password: "007", email: "a@b", added_later: "?" },
    ...{ company: "Example", "company address": "Köln\nGermany" },
  });
  expect(typesOf(entries[0]).added_later).toBe("password");
  expect(skipped.map(({ item }) => item)).toEqual(["old: password", "company Unused"]);
  await expect(importPath(folder)).rejects.toMatchObject(refusal("locked", /passphrase/));
  await expect(importPath(folder, { passphrase: "no" })).rejects.toMatchObject(refusal("wrong-passphrase", /wrong/));
});

test("after an interrupted change of passphrase, the rows open with the new salt", async () => {
  const files = {
    "salt.bin": Buffer.alloc(32, 2),
    "salt.bin.tmp": SALT,
    "verify.bin": seal("sspwd-ok", randomBytes(32)),
  };
  const { entries } = await importPath(project({ entries: [{ title: "a", password: cell("pw") }] }, files), OPTIONS);
  expect(entries.map(valuesOf)).toEqual([{ password: "pw" }]);
});

test("a project from before 0.2.0 uses Fernet", async () => {
  const [key, iv] = [pbkdf2Sync("pä ss", SALT, 390_000, 32, "sha256"), randomBytes(16)];
  const cipher = createCipheriv("aes-128-cbc", key.subarray(16), iv);
  const signed = Buffer.concat([Buffer.of(0x80), Buffer.alloc(8), iv, cipher.update("pw"), cipher.final()]);
  const mac = createHmac("sha256", key.subarray(0, 16)).update(signed).digest();
  const entries = [{ title: "a", password: Buffer.concat([signed, mac]).toString("base64url") }];
  const folder = scratchFolder({ "salt.bin": SALT, "vault.db": database({ entries }) });
  expect((await importPath(folder, OPTIONS)).entries.map(valuesOf)).toEqual([{ password: "pw" }]);
});

test.each([
  [{ "vault.db": "not SQLite at all, but long enough to have a header" }, /SQLite/],
  [{ "vault.db": "" }, /no table of entries/],
  [{ "vault.db-journal": "x" }, /middle of a change/],
  [{ "salt.bin": "x" }, /salt\.bin/],
])("%j is refused", async (files, message) => {
  const folder = project({ entries: [{ title: "a" }] }, files);
  await expect(importPath(folder, OPTIONS)).rejects.toMatchObject(refusal("invalid", message));
});
