import { copyFileSync, existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { createVaultApi } from "../../src/api/create-api.ts";
import { Key } from "../../src/crypto/key.ts";
import { openLocalVault, unlockFile } from "../../src/host/local-vault.ts";
import { wrap } from "../../src/vault/packs/stream.ts";
import { PASSPHRASE, scratchHome, scratchVault } from "../support/home.js";
import { as, automaticBackups, changingTo, daysLater, exportOf, paths, reasons, SECOND_PASSPHRASE } from "./support.js";

async function vaultWithMail() {
  const home = await scratchVault();
  await home.set("mail", "one");
  vi.stubEnv("COFFER_HOME", home.cofferHome);
  return home;
}

test("a backup is named by date, restores elsewhere, and is refused once it is damaged", async () => {
  const home = await vaultWithMail();
  const [first, second] = [(await home.ok(["backup"])).trim(), (await home.ok(["backup"])).trim()];
  expect(first).toMatch(/^main-\d{4}-\d\d-\d\d\.coffer$/);
  expect(second).not.toBe(first);
  const file = home.path(first);
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await home.run(["backup", "--out", first])).code).toBe(2);
  expect((await home.json(["audit"])).findings.map(({ kind }) => kind)).not.toContain("backup");

  const elsewhere = scratchHome();
  expect(await elsewhere.json(["verify", file])).toMatchObject({ sound: true, entries: 1 });
  expect((await elsewhere.run(["restore", file], as("wrong"))).code).toBe(3);
  const bytes = readFileSync(file);
  bytes[bytes.length - 40] ^= 1;
  const flipped = elsewhere.write("flipped.coffer", bytes);
  for (const verb of ["verify", "restore"]) {
    expect(await elsewhere.run([verb, flipped])).toMatchObject({ code: 5, stderr: expect.stringContaining(flipped) });
  }
  expect((await elsewhere.run(["restore", elsewhere.write("notes.txt", "milk")])).code).toBe(2);
  expect(elsewhere.files().filter((name) => name.includes(".db"))).toEqual([]);
  await elsewhere.ok(["restore", file], as(undefined, { COFFER_RECOVERY_CODE: home.recoveryCode }));
  expect(await elsewhere.ok(["get", "mail"])).toBe("one\n");
});

test("a backup is consistent while another process writes", async () => {
  const home = await vaultWithMail();
  const { api, close } = await openLocalVault(home.vaultFile(), { passphrase: PASSPHRASE });
  let done = false;
  const backup = home.ok(["backup", "--out", "b.coffer"]).finally(() => (done = true));
  for (let pair = 0; !done; pair++) {
    const create = (folder) => ({ op: "create", entry: { folder, title: `${pair}`, fields: [] } });
    await api.change({ label: "pair", operations: [create("left"), create("right")] });
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  close();
  await backup;
  await home.ok(["restore", "b.coffer", "--vault", "look"]);
  const found = await paths(home, ["--vault", "look"]);
  const [left, right] = ["left", "right"].map((folder) => found.filter((path) => path.startsWith(folder)).length);
  expect(left).toBeGreaterThan(0);
  expect(left).toBe(right);
});

test("restore replaces a vault only when told to, and keeps it through a change of passphrase", async () => {
  const home = await vaultWithMail();
  await home.ok(["backup", "--out", "b.coffer"]);
  await home.set("newer", "two");
  const before = readFileSync(home.vaultFile());
  expect(await home.run(["restore", "b.coffer"])).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
  expect(
    (await home.run(["restore", "b.coffer", "--yes", "--vault", home.write("other.db", "not a vault at all")])).code,
  ).toBe(2);
  expect(readFileSync(home.vaultFile()).equals(before)).toBe(true);

  await home.ok(["restore", "b.coffer", "--yes"]);
  expect(await paths(home)).toEqual(["mail"]);
  const [{ file, reason }] = await home.json(["backup", "--list"]);
  expect(reason).toBe("replaced");
  expect(await home.json(["merge", file])).toMatchObject({ added: 1 });
  await home.ok(["passwd"], changingTo(SECOND_PASSPHRASE));
  expect(await paths(home, ["--vault", file], as(SECOND_PASSPHRASE))).toEqual(["mail", "newer"]);
  expect((await home.run(["verify", file])).code).toBe(3);
});

test("recovering after a restore keeps the only copies of newer edits", async () => {
  const home = await vaultWithMail();
  await home.ok(["backup", "--out", "b.coffer"]);
  await home.ok(["backup", "--auto"]);
  await home.set("newer", "two");
  await home.ok(["backup", "--auto"]);
  const byCode = as(undefined, { COFFER_RECOVERY_CODE: home.recoveryCode, COFFER_NEW_PASSPHRASE: SECOND_PASSPHRASE });
  await home.ok(["restore", "b.coffer", "--yes"], byCode);
  const [, newest, replaced] = automaticBackups(home);
  await home.ok(["recover"], byCode);
  expect(await home.json(["verify", newest], as(SECOND_PASSPHRASE))).toMatchObject({ entries: 2 });
  expect(await home.json(["merge", replaced], as(SECOND_PASSPHRASE))).toMatchObject({ added: 1 });
});

test("the backup that is newer than an accepted rollback is not thinned away, and outlives an erasure", async () => {
  const home = await vaultWithMail();
  const older = readFileSync(home.vaultFile());
  await home.set("newer", "two");
  await home.ok(["backup", "--auto"]);
  const [newest] = automaticBackups(home);
  writeFileSync(home.vaultFile(), older);
  await home.ok(["rm", "mail", "--yes", "--accept-rollback"]);
  await home.ok(["backup", "--auto"], { env: { COFFER_KEEP_BACKUPS: "1" } });
  await home.ok(["trash", "empty", "--yes"]);
  expect(await home.json(["merge", newest])).toMatchObject({ added: 1 });
});

test("a bound backup warns, and opens only on its machine", async ({ skip }) => {
  if (process.platform === "linux" && !(existsSync("/etc/machine-id") && statSync("/etc/machine-id").size > 0))
    skip("this machine has no id");
  const home = await vaultWithMail();
  expect((await home.run(["backup", "--bind", "--out", "b.coffer"])).stderr).toContain("only on this machine");
  expect(readFileSync(home.path("b.coffer"), "latin1")).not.toContain("salt");
  await home.ok(["restore", "b.coffer", "--vault", "look"]);
  const { bytes } = await home.run(["backup", "--out", "-"]);
  const foreign = home.write("foreign.coffer", wrap("COFFERMB", Key.random(), bytes));
  expect(await home.run(["verify", foreign])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("another machine"),
  });
});

test("merge asks for the other copy's new passphrase, and which keys stay", async () => {
  const home = await vaultWithMail();
  const other = home.path("other.db");
  copyFileSync(home.vaultFile(), other);
  await home.set("mail", "here");
  await home.set("mail", "there", "--vault", other);
  await home.ok(["passwd", "--vault", other], changingTo(SECOND_PASSPHRASE));
  await home.ok(["key", "add", "spare", "--recovery"]);
  expect(await home.run(["merge", other])).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("COFFER_NEW_PASSPHRASE"),
  });
  const unsure = await home.run(["merge", other, "--yes"], changingTo(SECOND_PASSPHRASE));
  expect(unsure).toMatchObject({ code: 1, stderr: expect.stringContaining("--keep") });
  const report = await home.json(
    ["merge", other, "--keep", "main", "--keep", "recovery"],
    changingTo(SECOND_PASSPHRASE),
  );
  expect(report).toMatchObject({ keys: "joined", conflicts: 1 });
  expect((await home.json(["key", "ls"], as(SECOND_PASSPHRASE))).map(({ label }) => label).sort()).toEqual([
    "main",
    "recovery",
  ]);
  expect((await home.run(["merge", (await scratchVault()).vaultFile()], as(SECOND_PASSPHRASE))).code).toBe(2);
});

test("a few are kept: before an import, a merge and a rotation, and daily on a change", async () => {
  const home = await scratchVault();
  home.env.COFFER_KEEP_BACKUPS = "3";
  await home.ok(["import", "-"], { input: exportOf("first", 2) });
  expect(automaticBackups(home)).toEqual([]);
  await home.ok(["import", "-"], { input: exportOf("second", 2) });
  await home.ok(["merge", automaticBackups(home)[0]]);
  await home.ok(["rotate"]);
  expect(reasons(automaticBackups(home))).toEqual(["import", "merge", "rotation"]);
  expect(await home.json(["verify", automaticBackups(home)[0]])).toMatchObject({ entries: 2 });

  const overdue = async (days, env) => (await home.json(["status"], daysLater(home, days, env))).overdue;
  expect([await overdue(0), await overdue(2), await overdue(2, { COFFER_PASSPHRASE: undefined })]).toEqual([
    [],
    ["backup"],
    ["backup"],
  ]);
  await home.ok(["backup", "--auto"]);
  expect(reasons(automaticBackups(home))).toEqual(["merge", "rotation", "daily"]);
  expect(await overdue(2)).toEqual([]);
});

test("the maintenance tasks of an idle vault are done once", async () => {
  const home = await vaultWithMail();
  vi.stubEnv("COFFER_ROTATE_AFTER", "30 days");
  const { api, close } = await openLocalVault(home.vaultFile(), { passphrase: PASSPHRASE });
  expect(await api.maintain()).toEqual([expect.stringContaining("daily")]);
  expect(await api.maintain()).toEqual([]);
  const { keyCreated } = await api.info();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 31 * 86_400_000 });
  await api.maintain();
  expect([await api.dueMaintenance(), (await api.info()).keyCreated > keyCreated]).toEqual([[], true]);
  vi.useRealTimers();
  vi.stubEnv("COFFER_ROTATE_AFTER", "");
  close();
});

test("older backups are not forgotten when a purge never got to them", async () => {
  const home = await vaultWithMail();
  await home.ok(["backup", "--auto"]);
  await home.ok(["rm", "mail", "--yes"]);
  // As if the process had died right after its commit.
  const { api, close } = createVaultApi(await unlockFile(home.vaultFile(), { passphrase: PASSPHRASE }));
  await api.purge().finally(close);
  expect((await home.json(["status"])).overdue).toEqual(["old-backups"]);
  expect((await home.run(["backup", "--auto"])).stderr).toContain("out of 1 automatic backup");
  expect((await home.json(["status"])).overdue).toEqual([]);
});

test("where no backup can be written, a rotation stops before it starts", async () => {
  const home = await vaultWithMail();
  writeFileSync(join(home.cofferHome, "backups"), "in the way");
  const before = readFileSync(home.vaultFile());
  expect(await home.run(["rotate"])).toMatchObject({ code: 1, stderr: expect.stringContaining("nothing was changed") });
  expect(readFileSync(home.vaultFile()).equals(before)).toBe(true);
  await home.ok(["rotate"], { env: { COFFER_KEEP_BACKUPS: "0" } });
});

test("another copy's backups are named after an erasure, and left as they are", async () => {
  const home = await vaultWithMail();
  for (const name of ["same", "ahead"]) copyFileSync(home.vaultFile(), home.vaultFile(name));
  await home.set("only-there", "two", "--vault", "ahead");
  for (const name of ["same", "ahead"]) await home.ok(["backup", "--auto", "--vault", name]);
  const others = automaticBackups(home);
  await home.ok(["rm", "mail", "--yes"]);
  const { stderr } = await home.run(["trash", "empty", "--yes"]);
  for (const file of others) expect(stderr).toContain(`Kept ${file}`);
  expect((await home.json(["status"])).keptBackups).toEqual(others.toReversed());
});
