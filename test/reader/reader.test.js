// Holds the second reader, which was written from docs/internals/format.md, against the real one.
import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Sqlite from "better-sqlite3";
import { beforeAll, expect, test } from "vitest";
import { folderRemote } from "../../src/host/folder-remote.ts";
import { placeVault } from "../../src/host/place-vault.ts";
import { repair } from "../../src/recovery/repair.ts";
import { LOWEST_COSTS } from "../../src/vault/limits.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { scratchHome } from "../support/home.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";

const READER = fileURLToPath(new URL("../../reader/coffer-reader.py", import.meta.url));
const HIDDEN = "second quiet walnut engine";
const PARTNER = { passphrase: "crème brûlée for the partner", keyFile: randomBytes(64) };

const home = scratchHome();
process.env.COFFER_HOME = home.cofferHome;
const [vaultFile, backupFile, remote] = ["vault.db", "backup.coffer", "remote"].map((name) => home.path(name));
let device;
let expected;

function run(args, env) {
  const variables = { COFFER_PASSPHRASE: PASSPHRASE, COFFER_HIDDEN_PASSPHRASE: HIDDEN, ...env };
  return spawnSync("/usr/bin/python3", [READER, ...args], { env: variables, encoding: "utf8", maxBuffer: 2 ** 26 });
}

const byId = (entries) => entries.toSorted((a, b) => a.id.localeCompare(b.id));

function read(args, env) {
  const { status, stdout, stderr } = run(args, env);
  expect(status, stderr).toBe(0);
  return byId(JSON.parse(stdout).entries);
}

async function exported({ api }, scope) {
  return byId(JSON.parse(Buffer.from((await api.export({ format: "json", ...scope })).bytes)).entries);
}

async function addEntries({ api }) {
  const everything = {
    folder: "büro/日本",
    title: "every part",
    tags: ["z", "a"],
    category: "Login",
    icon: "letter:E",
    expires: "2030-01-31",
    favourite: true,
    archived: true,
    fields: [
      { name: "password", type: "password", value: "line\n\0 \ud800 🔑" },
      { name: "key", type: "binary", value: "AAEC" },
      { name: "key", type: "text", value: "" },
    ],
    attachments: [
      { name: "two chunks", bytes: randomBytes(1_050_000) },
      { name: "empty", bytes: new Uint8Array(0) },
    ],
  };
  const attachments = [{ name: "note", bytes: randomBytes(9) }];
  const titles = ["conflict", "trashed", "purged", "recovered", "private", "unhidden"];
  // Enough for the tree's root to be a branch.
  const filler = Array.from({ length: 140 }, (_, index) => ({ title: `filler ${index}`, fields: [] }));
  const entries = [everything, ...titles.map((title) => ({ title, fields: [], attachments })), ...filler];
  await api.change({ label: "add", operations: entries.map((entry) => ({ op: "create", entry })) });
  await api.changeSettings({ settings: { theme: "dark" } });
}

beforeAll(async () => {
  device = await Device.create({ cipher: "cascade", host: { openFolder: async (path) => folderRemote(path) } });
  const { api } = device;
  const credentials = { passphrase: PASSPHRASE };
  await addEntries(device);
  await api.addKey({ credentials, label: "partner", next: { ...PARTNER, costs: LOWEST_COSTS }, allowWeak: true });

  const other = await device.copy();
  for (const path of ["conflict", "recovered", "private"]) await other.set(path, "from the other device");
  for (const value of ["replaced", "in force"]) await device.set("conflict", value);
  for (const path of ["purged", "recovered"]) await device.apply("trash", path);
  await api.purge();
  await device.apply("trash", "trashed");
  for (const path of ["private", "unhidden"]) await api.hide({ path, passphrase: HIDDEN, allowWeak: true });
  await api.unhide({ path: "unhidden", passphrase: HIDDEN });
  // The hidden space keeps the cascade, so both ciphers are in every file.
  await api.rotate({ cipher: "xchacha20" });

  mkdirSync(remote);
  await api.addRemote({ address: { kind: "folder", path: remote } });
  await api.sync();
  await device.mergeFrom(other);
  await api.sync();
  const backup = await api.backup();
  home.write("backup.coffer", backup);
  const placed = await placeVault(vaultFile, async (store) => ({ vault: await restore(store, backup, credentials) }));
  placed.vault.close();

  expected = await exported(device, { hidden: (await api.openHidden({ passphrase: HIDDEN })).token });
  const loser = { name: "password (conflict 1)", type: "password", value: "from the other device" };
  expected.find(({ title }) => title === "conflict").fields.splice(1, 0, loser);
});

test("a vault reads as Coffer exports it, with the losing side of a conflict", () => {
  expect(expected.find(({ title }) => title === "recovered").tags).toEqual(["recovered"]);
  expect(expected.find(({ title }) => title === "private").fields).toHaveLength(1);
  expect(read([vaultFile, "--hidden"])).toEqual(expected);
});

test("so does a backup, by the recovery code", () => {
  const env = { COFFER_PASSPHRASE: "", COFFER_RECOVERY_CODE: device.recoveryCode.toLowerCase() };
  expect(read([backupFile, "--hidden", "--recovery-code"], env)).toEqual(expected);
});

test("so does a sync folder, by a key file and a passphrase in another Unicode form", async () => {
  const env = {
    COFFER_PASSPHRASE: PARTNER.passphrase.normalize("NFD"),
    COFFER_SYNC_SECRET: await device.api.syncSecret({ credentials: { passphrase: PASSPHRASE } }),
  };
  expect(read([remote, "--hidden", "--key-file", home.write("key", PARTNER.keyFile)], env)).toEqual(expected);
});

test("what it prints can be imported, and holds the trash only on request and hidden entries never unasked", async () => {
  const { stdout, stderr } = run([vaultFile, "--trash"]);
  expect(stderr).toContain("--hidden");
  const fresh = await Device.create();
  await fresh.api.importFile({ file: { name: "entries.json", bytes: Buffer.from(stdout) } });
  expect(await fresh.get("conflict", { field: "password (conflict 1)" })).toBe("from the other device");
  expect(await fresh.paths({ tags: ["trash"] })).toEqual(["trashed"]);
  expect(await fresh.paths({ text: "private" })).toEqual([]);
});

test("a repaired vault reads with the values that it kept, and without the attachment that it lacks", async () => {
  const damaged = await Device.create();
  const entry = { title: "bank", fields: [], attachments: [{ name: "scan", bytes: randomBytes(9) }] };
  await damaged.api.change({ label: "add", operations: [{ op: "create", entry }] });
  const { id } = await damaged.set("bank", "cached");
  const { keyring, lost } = damaged.vault.read(({ keyring, records, collection }) => {
    const chunk = [...records.scan()].find(({ name }) => name.startsWith("chunk/"));
    const names = [chunk.name, `revision/${id}/${collection.load(id).state.heads[0].id}`];
    return { keyring: keyring.bytes, lost: names.map((name) => String(records.codec.idOf(name))) };
  });
  const file = { keyring, rows: [...damaged.store.scan()].filter((row) => !lost.includes(String(row.id))) };
  const repairing = { credentials: { passphrase: PASSPHRASE } };
  const mend = (store) => repair(store, { file, backups: () => [] }, repairing);
  (await placeVault(home.path("repaired.db"), mend)).vault.close();
  const { stdout, stderr } = run([home.path("repaired.db")]);
  expect(stderr).toContain("'scan' is not in this copy");
  expect(JSON.parse(stdout).entries).toMatchObject([{ fields: [{ value: "cached" }], attachments: [] }]);
});

test("a wrong passphrase is refused", () => {
  expect(run([vaultFile], { COFFER_PASSPHRASE: "wrong" })).toMatchObject({ status: 3, stdout: "" });
});

test.for([
  ["a removed record", "DELETE FROM records WHERE rowid = 20"],
  ["a swapped record", "UPDATE records SET sealed = (SELECT sealed FROM records WHERE rowid = 21) WHERE rowid = 20"],
])("a vault with %s is refused", ([, statement]) => {
  copyFileSync(vaultFile, home.path("tampered.db"));
  const database = new Sqlite(home.path("tampered.db"));
  expect(database.prepare(statement).run().changes).toBe(1);
  database.close();
  expect(run([home.path("tampered.db")])).toMatchObject({ status: 5, stdout: "" });
});

test("a backup that was changed or cut short is refused", () => {
  const bytes = readFileSync(backupFile);
  for (const tampered of [bytes.with(-50, bytes.at(-50) ^ 1), bytes.subarray(0, -1)]) {
    expect(run([home.write("tampered.coffer", tampered)])).toMatchObject({ status: 5, stdout: "" });
  }
});
