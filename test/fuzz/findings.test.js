// What the fuzzer found, each made small.
import { readdirSync, readFileSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { beforeAll, describe, expect, test } from "vitest";
import { send, tokenFrom } from "../../fuzz/programs.js";
import { encode } from "../../fuzz/requests.js";
import { CREDENTIALS, HIDDEN, sampleDevice, saveAsFile } from "../../fuzz/sample-vault.js";
import { CHANNEL_PATH } from "../../src/api/serve-channel.ts";
import { apiHost } from "../../src/host/api-host.ts";
import { inspectVault, unlockFile } from "../../src/host/local-vault.ts";
import { openOldFile } from "../../src/host/sqlite/damaged-file.ts";
import { repair } from "../../src/recovery/repair.ts";
import { Space } from "../../src/vault/hidden/space.ts";
import { Keyring } from "../../src/vault/keys/keyring.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { NO_LINKS, writePack } from "../../src/vault/packs/pack.ts";
import { startServe } from "../support/browser.js";
import { scratchHome, scratchVault } from "../support/home.js";
import { Device } from "../support/memory-vault.js";

const DAMAGED = { name: "CofferError", code: "damaged" };
const ID = "1".repeat(32);
const home = scratchHome();
process.env.COFFER_HOME = home.cofferHome;

let sample;
beforeAll(async () => {
  sample = await sampleDevice();
});

describe("repair", () => {
  async function repaired(name, damage) {
    const file = home.path(name);
    await saveAsFile(sample, file);
    damage(file);
    const old = openOldFile(file);
    const repairing = repair(new MemoryStore(), { file: old, backups: () => [] }, { credentials: CREDENTIALS });
    return (await repairing.finally(old.close)).report;
  }
  const run = (sql) => (file) => new Sqlite(file).exec(sql).close();

  test("ends at a row number that cannot be counted past", async () => {
    const damage = run("UPDATE records SET rowid = 9007199254740992 WHERE rowid = 1");
    expect(await repaired("row.db", damage)).toMatchObject({ entries: 2, lost: [] });
  });

  test("does not read a view without end", async () => {
    const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i, i FROM n";
    const damage = run(`ALTER TABLE header RENAME TO other; CREATE VIEW header (name, value) AS ${endless}`);
    expect(await repaired("view.db", damage)).toMatchObject({ entries: 2, lost: [] });
  });
});

test("a path that can name no file is refused", async () => {
  const below = `${home.write("plain", "")}/vault.db`;
  await expect(unlockFile(below, CREDENTIALS)).rejects.toMatchObject({ code: "no-vault" });
  await expect(unlockFile("/a".repeat(500_000), CREDENTIALS)).rejects.toThrow("name too long");
});

test("a file that cannot be opened is left neither open nor locked", async () => {
  const file = home.path("logged.db");
  await saveAsFile(sample, file);
  const database = new Sqlite(file).unsafeMode();
  database
    .exec("PRAGMA journal_mode = WAL; PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = 'broken'")
    .close();
  const openBefore = readdirSync("/dev/fd").length;
  expect(() => inspectVault(file)).toThrow("damaged");
  expect(readdirSync("/dev/fd").length).toBeLessThanOrEqual(openBefore);
});

test("merging a file that SQLite cannot read blames that file", async () => {
  const file = home.path("other.db");
  await saveAsFile(sample, file);
  new Sqlite(file).exec("ALTER TABLE records RENAME id TO other").close();
  const device = new Device(sample.vault, sample.store, { openStore: apiHost(sample.vault, file).openStore });
  const refusal = { ...DAMAGED, message: expect.stringContaining("that file") };
  await expect(device.api.merge({ pack: readFileSync(file) })).rejects.toMatchObject(refusal);
});

describe("a pack from a faulty device", () => {
  const revision = (more) => ({ id: ID, parents: [], depth: 1, time: 0, changes: { title: "odd" }, ...more });
  const history = (json) => ({ name: `history/${ID}`, body: Buffer.from(`{"revisions":[${json}]}`) });

  async function merged(records, keyring = sample.vault.keyring) {
    const device = await sample.copy();
    await device.api.merge({ pack: writePack(keyring, "full", records, NO_LINKS) });
    return device;
  }

  test("is refused if its JSON is too deep to write again", async () => {
    const json = JSON.stringify(revision({ later: 0 })).replace("0}", `${"[".repeat(20_000)}${"]".repeat(20_000)}}`);
    await expect(merged([history(json)])).rejects.toMatchObject(DAMAGED);
  });

  test("is refused if an attachment's position is no number", async () => {
    const attachment = { name: "a", size: 0, blob: ID, hash: "", position: { valueOf: 0, toString: 0 } };
    const json = JSON.stringify(revision({ changes: { "attachment:a": attachment } }));
    await expect(merged([history(json)])).rejects.toMatchObject(DAMAGED);
  });

  test("cannot make later backups unreadable by the depth of a revision", async () => {
    const device = await merged([history(JSON.stringify(revision({ depth: Number.MAX_SAFE_INTEGER })))]);
    await device.set("odd", "edited");
    await expect(restore(new MemoryStore(), await device.api.backup(), CREDENTIALS)).resolves.toBeDefined();
  });

  test("is reported when a hidden item in it turns out to be no revision", async () => {
    const [space] = await Space.open(sample.vault, HIDDEN.passphrase);
    const { api } = await merged([space.seal({ name: `revision/${ID}/${ID}`, body: Buffer.from("{}") })]);
    const list = async () => api.list({ hidden: (await api.openHidden(HIDDEN)).token });
    await expect(list()).rejects.toMatchObject(DAMAGED);
  });

  test.for([
    ["alters a slot", ({ slots }) => ({ slots: slots.map((slot) => ({ ...slot, keyFile: true })) })],
    ["has a time that is none", ({ members }) => ({ members: members.map((each) => ({ ...each, created: 1e21 })) })],
    ["has no sync secret", () => ({ syncSecrets: [] })],
  ])("is refused if its keyring %s", async ([, change]) => {
    const { plan, id } = sample.vault.keyring;
    await expect(merged([], Keyring.create({ ...plan, ...change(plan) }, [id], false))).rejects.toMatchObject(DAMAGED);
  });
});

test("a regular expression that backtracks without end is given up, and the vault carries on", async () => {
  const { withinTime } = apiHost(sample.vault, home.path("unused.db"));
  const device = new Device(sample.vault, sample.store, { withinTime: (what, _, work) => withinTime(what, 50, work) });
  await expect(device.paths({ text: "(.*)*\\0$", regex: true })).rejects.toMatchObject({ code: "limit" });
  expect(await device.paths({ text: "conflict" })).toEqual(["conflict"]);
});

test("a regular expression that is too large is refused", async () => {
  const text = "- ".repeat(20_000);
  await expect(sample.paths({ text, regex: true })).rejects.toMatchObject({ code: "invalid" });
});

test("serve refuses a deeply nested message, and the vault stays unlocked", async () => {
  const { address } = await startServe(await scratchVault());
  const session = await tokenFrom(address, "/v1/sessions", { code: new URL(address).hash.slice(1) });
  const token = await tokenFrom(address, "/v1/unlock", CREDENTIALS, { token: session });
  const ask = (params) => {
    const body = encode({ name: "list", params }, {});
    return send(address, { method: "POST", path: `${CHANNEL_PATH}/request`, body }, { token });
  };
  expect((await ask("$deepObject")).text).toContain('"code":"invalid"');
  expect((await ask({})).text).toContain('"entries":[]');
});
