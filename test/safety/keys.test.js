import { copyFileSync, readFileSync, statSync } from "node:fs";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { PASSPHRASE, scratchHome, scratchVault } from "../support/home.js";
import { as, automaticBackups, changingTo, daysLater, SECOND_PASSPHRASE } from "./support.js";

function inDatabase(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

const keyringOf = (file) =>
  inDatabase(file, (database) => database.prepare("SELECT value FROM header WHERE name = 'keyring'").pluck().get());
const headerOf = (file) => JSON.parse(keyringOf(file));
const rowsOf = (file) => inDatabase(file, (database) => database.prepare("SELECT hex(id) FROM records").pluck().all());

/** Everything that someone with an old copy and its passphrase could try on the present file. */
async function expectShutOut(home, oldCopy, passphrase) {
  const outsider = scratchHome();
  const [old, now, grafted] = ["old.db", "now.db", "grafted.db"].map((name) => outsider.path(name));
  copyFileSync(oldCopy, old);
  for (const copy of [now, grafted]) copyFileSync(home.vaultFile(), copy);
  const run = (...args) => outsider.run(args, as(passphrase));
  expect((await run("get", "later", "--vault", now)).code).toBe(3);
  expect((await run("merge", now, "--vault", old)).code).toBe(3);
  // A repair opens every row that the keyring's keys can open, whatever the tree says.
  inDatabase(grafted, (database) =>
    database.prepare("UPDATE header SET value = ? WHERE name = 'keyring'").run(keyringOf(old)),
  );
  const { stdout } = await run("repair", "--json", "--vault", grafted);
  expect(JSON.parse(stdout)).toMatchObject({ entries: 0, unreadableRecords: rowsOf(now).length });
  for (const backup of automaticBackups(home)) expect((await run("verify", backup)).code).toBe(3);
}

test("after passwd, the old passphrase and an old copy open nothing new", async () => {
  const home = await scratchVault();
  await home.set("earlier", "one");
  copyFileSync(home.vaultFile(), home.path("old.db"));
  const { stderr } = await home.run(["passwd"], changingTo(SECOND_PASSPHRASE));
  expect(stderr).toMatch(/Sealed 1 automatic backup again/);
  await home.ok(["set", "later"], { input: "two", ...as(SECOND_PASSPHRASE) });
  expect(await home.ok(["get", "earlier"], as(SECOND_PASSPHRASE))).toBe("one\n");
  await expectShutOut(home, home.path("old.db"), PASSPHRASE);
});

test("a second person gets a passphrase, and key rm shuts them out", async () => {
  const home = await scratchVault();
  await home.set("earlier", "one");
  await home.ok(["key", "add", "--label", "partner"], changingTo(SECOND_PASSPHRASE));
  const planted = (await home.ok(["key", "add", "--recovery"], as(SECOND_PASSPHRASE))).trim();
  expect((await home.json(["key", "ls"])).map(({ label }) => label)).toEqual([
    "main",
    "recovery",
    "partner",
    "recovery-2",
  ]);
  copyFileSync(home.vaultFile(), home.path("old.db"));

  expect((await home.run(["key", "rm", "partner"])).stderr).toContain("--yes");
  const change = await home.json(["key", "rm", "partner", "--yes"], {
    env: { COFFER_RECOVERY_CODE: home.recoveryCode },
  });
  expect(change).toMatchObject({ newSyncSecret: true });
  expect(change.recoveryCode).toBeUndefined();
  await home.set("later", "two");
  await expectShutOut(home, home.path("old.db"), SECOND_PASSPHRASE);
  const verifyWith = (code) => home.run(["verify", "--use-recovery-code"], { env: { COFFER_RECOVERY_CODE: code } });
  expect([(await verifyWith(planted)).code, (await verifyWith(home.recoveryCode)).code]).toEqual([3, 0]);
  expect(await home.run(["key", "rm", "main", "--yes"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("last"),
  });
});

test("passwd changes costs and the key file, with a new salt though the passphrase stays", async () => {
  const home = await scratchVault();
  const slot = () => headerOf(home.vaultFile()).slots[0];
  const first = slot();
  // A key file that the vault does not need must not become needed by being given.
  await home.ok(["passwd", "--kdf-memory", "20", "--key-file", home.write("stray.key", "stray")]);
  expect(slot()).toMatchObject({ costs: { memoryMiB: 20, passes: 2, lanes: 1 }, keyFile: false });
  expect(slot().salt).not.toBe(first.salt);

  await home.ok(["passwd", "--new-key-file", "my.key"]);
  expect((await home.run(["ls"])).code).toBe(3);
  await home.ok(["passwd", "--key-file", "my.key"], changingTo(SECOND_PASSPHRASE));
  expect(slot().keyFile).toBe(true);
  await home.ok(["passwd", "--key-file", "my.key", "--remove-key-file"], as(SECOND_PASSPHRASE));
  const weak = await home.run(["passwd"], as(SECOND_PASSPHRASE, { COFFER_NEW_PASSPHRASE: "password" }));
  expect(weak).toMatchObject({ code: 2, stderr: expect.stringContaining("--allow-weak") });
});

test("rotate seals every row again, and the recovery code outlives it", async () => {
  const home = await scratchVault();
  await home.set("mail", "one");
  const before = rowsOf(home.vaultFile());
  expect((await home.run(["rotate"])).stderr).toContain("coffer passwd");
  expect(rowsOf(home.vaultFile()).filter((id) => before.includes(id))).toEqual([]);
  await home.ok(["rotate", "--cipher", "cascade", "--new-key-file", "lost.key"]);
  expect(headerOf(home.vaultFile())).toMatchObject({
    cipher: "cascade",
    slots: [{ cipher: "cascade", keyFile: true }, {}],
  });

  const recover = (code) =>
    home.run(["recover"], as(undefined, { COFFER_RECOVERY_CODE: code, COFFER_NEW_PASSPHRASE: SECOND_PASSPHRASE }));
  const slip = (home.recoveryCode[0] === "A" ? "B" : "A") + home.recoveryCode.slice(1);
  expect(await recover(slip)).toMatchObject({ code: 3, stderr: expect.stringContaining("typing slip") });
  expect((await recover(` ${home.recoveryCode.toLowerCase().replaceAll("-", " ")}\n`)).code).toBe(0);
  expect(await home.ok(["get", "mail"], as(SECOND_PASSPHRASE))).toBe("one\n");
  expect((await home.json(["log"], as(SECOND_PASSPHRASE))).map(({ action }) => action)).toEqual([
    'used a recovery code to set the passphrase "main"',
    'changed the passphrase "main"',
    "rotated the vault key",
    "rotated the vault key",
    "created",
    "created the vault",
  ]);
});

test("a due rotation shows in status, and get and set leave it alone", async () => {
  const home = await scratchVault();
  const later = daysLater(home, 31, { COFFER_ROTATE_AFTER: "30 days" });
  const { key } = headerOf(home.vaultFile());
  await home.ok(["set", "mail"], { input: "one", ...later });
  await home.ok(["get", "mail"], later);
  expect([headerOf(home.vaultFile()).key, automaticBackups(home)]).toEqual([key, []]);
  expect(await home.ok(["status"], later)).toMatch(/Overdue +a rotation.*30 days/);
  await home.ok(["rotate"], later);
  expect((await home.json(["status"], later)).overdue).toEqual([]);
});

test("the kit needs the passphrase, and prints only a code that works", async () => {
  const home = await scratchVault();
  expect((await home.run(["kit"], as(undefined))).code).toBe(3);
  expect(await home.ok(["kit"])).toContain("____-____");
  const otherCode = (await scratchVault()).recoveryCode;
  expect(await home.run(["kit"], { env: { COFFER_RECOVERY_CODE: otherCode } })).toMatchObject({ code: 3, stdout: "" });
  await home.ok(["kit", "--out", "kit.txt"], { env: { COFFER_RECOVERY_CODE: home.recoveryCode.toLowerCase() } });
  const kit = readFileSync(home.path("kit.txt"), "utf8");
  expect(kit).toContain(home.recoveryCode);
  expect(kit).toMatch(/SYNC SECRET\s+(\w{4}-){13}\w{4}/);
  expect(statSync(home.path("kit.txt")).mode & 0o777).toBe(0o600);
});

test("passwd on a terminal asks for the old passphrase once and the new one twice", async () => {
  const home = await scratchVault();
  const dialogue = [
    ["Passphrase for main: ", PASSPHRASE],
    ["New passphrase: ", SECOND_PASSPHRASE],
    ["Repeat the passphrase: ", SECOND_PASSPHRASE],
  ];
  const { code, text } = await home.converse(["passwd"], dialogue, as(undefined));
  expect([code, text.includes(SECOND_PASSPHRASE)]).toEqual([0, false]);
  await home.ok(["ls"], as(SECOND_PASSPHRASE));
});
