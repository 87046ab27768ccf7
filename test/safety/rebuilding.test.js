// A file that is repaired or restored keeps its keys, its remotes and its place in time, and spreads no damage.
import { randomBytes } from "node:crypto";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { unlockFile } from "../../src/host/local-vault.ts";
import { PASSPHRASE, scratchHome } from "../support/home.js";
import { damage, fleet, inFile, lone, PARTNER, WEAK } from "./fleet.js";
import { as, automaticBackups, changingTo, hidden, SECOND_PASSPHRASE as SECOND } from "./support.js";

const ON_DRIVE = ["--vault", "usb/coffer.db"];

/** Damages the record whose name `pick` gives. */
async function damageRecord(device, pick) {
  vi.stubEnv("COFFER_HOME", device.cofferHome);
  const vault = await unlockFile(device.vaultFile(), { passphrase: device.env.COFFER_PASSPHRASE });
  const id = vault.read((contents) => contents.records.codec.idOf(pick(contents)));
  vault.close();
  damage.row(device.vaultFile(), id);
}

/** As in a file that only the first release has written. */
const loseSpareKeyring = (device) => damageRecord(device, () => "local/keyring");

test.for(["with", "without"])("repair does not go back to a backup's keys, %s the spare keyring", async (spare) => {
  const { a, b } = await fleet();
  await b.ok(["backup", "--auto"]);
  await a.passwd(SECOND);
  await a.removePartner();
  await a.sync();
  await b.ok(["sync"], changingTo(SECOND, { COFFER_SYNC_SECRET: (await a.ok(["remote", "secret"])).trim() }));
  b.env.COFFER_PASSPHRASE = SECOND;
  if (spare === "without") await loseSpareKeyring(b);
  damage.sealed(b.vaultFile());
  expect((await b.run(["repair"], as(PASSPHRASE))).code).toBe(3);
  await b.ok(["repair"]);
  expect([await b.opensWith(PARTNER), await b.opensWith(PASSPHRASE), await b.value()]).toEqual([false, false, "first"]);
});

test("nor on a computer that has never seen the file, whose keyring is gone", async () => {
  const [a, other] = [await lone(), scratchHome()];
  await a.ok(["backup", "--out", "f.coffer"]);
  await a.removePartner();
  inFile(a.vaultFile(), (database) => database.exec("UPDATE header SET value = x'00' WHERE name = 'keyring'"));
  const repair = ["repair", "--vault", a.vaultFile(), "--from", a.path("f.coffer")];
  expect(await other.run(repair)).toMatchObject({ code: 5, stderr: expect.stringContaining("--accept-rollback") });
  expect((await other.run([...repair, "--accept-rollback"])).stderr).toMatch(/open it again.*"partner"/);
});

test("a passphrase whose box is damaged leads to the recovery code, which loses nothing", async () => {
  const a = await lone();
  await a.ok(["rotate"]);
  await a.set("bank", "second");
  damage.box(a.vaultFile());
  expect(await a.run(["repair"])).toMatchObject({ code: 5, stderr: expect.stringContaining("--use-recovery-code") });
  await a.ok(["repair", "--use-recovery-code"], { env: { COFFER_RECOVERY_CODE: a.recoveryCode } });
  expect(await a.value()).toBe("second");
});

test("a damaged attachment is missing on that device alone, and heals when it arrives", async () => {
  const { a, b, packs } = await fleet();
  const bytes = randomBytes(20_000);
  await a.ok(["attach", "add", "bank", a.write("key.bin", bytes)]);
  for (const device of [a, b]) await device.sync();
  damage.largestRow(b.vaultFile());
  for (const pack of packs()) rmSync(pack);
  expect(await b.ok(["repair"])).toMatch(/bank .*key.bin/);
  expect(await b.run(["verify"])).toMatchObject({ code: 0, stderr: expect.stringContaining("key.bin") });
  expect((await b.run(["export", "--yes"])).stderr).toContain("was left out");
  for (const device of [b, a, b]) await device.sync();
  for (const device of [a, b]) expect((await device.run(["attach", "get", "bank"])).bytes.equals(bytes)).toBe(true);

  damage.largestRow(b.vaultFile());
  expect((await b.json(["repair"])).lost).toEqual([]);
});

test("a value that survives only in cached state is kept here, and reaches others only as the user's edit", async () => {
  const { a, b } = await fleet();
  await b.set("bank", "second");
  const { id } = await b.json(["show", "bank"]);
  await damageRecord(b, ({ collection }) => `revision/${id}/${collection.load(id).state.heads[0].id}`);
  expect(await b.run(["repair"])).toMatchObject({ code: 0, stderr: expect.stringContaining("--save-values") });
  await b.ok(["verify"]);
  for (const device of [b, a]) await device.sync();
  expect([await a.value(), await b.value()]).toEqual(["first", "second"]);
  await b.ok(["repair", "--save-values"]);
  for (const device of [b, a]) await device.sync();
  expect([await a.value(), await a.json(["conflicts"])]).toEqual(["second", []]);
  for (const device of [a, b]) expect(await device.json(["verify"])).toMatchObject({ sound: true, missing: [] });
});

test("repair names hidden entries that it could not save, and backups that it could not use", async () => {
  const [a, other] = [await lone(), await lone()];
  await a.ok(["hide", "bank", WEAK], { env: { ...hidden().env, COFFER_KEEP_BACKUPS: "0" } });
  await damageRecord(a, ({ records }) => [...records.scan()].find(({ name }) => name.startsWith("hidden/")).name);
  await other.ok(["rotate"]);
  await other.ok(["backup", "--out", a.path("newer.coffer")]);
  a.write("cut.coffer", readFileSync(automaticBackups(other)[0]).subarray(0, -1));
  expect(await a.json(["repair", "--from", "newer.coffer", "--from", "cut.coffer"])).toMatchObject({
    lost: [{ subject: "hidden entries" }],
    notes: [expect.stringMatching(/^newer.coffer .*other keys/), expect.stringMatching(/^cut.coffer was left out/)],
  });
});

test("an entry that is erased elsewhere after a repair is brought back whole, and once", async () => {
  const { a, b } = await fleet();
  await b.set("bank", "second");
  await b.ok(["backup", "--auto"]);
  for (const device of [b, a]) await device.sync();
  const { id } = await b.json(["show", "bank"]);
  await damageRecord(b, ({ collection }) => `revision/${id}/${collection.load(id).state.heads[0].id}`);
  await b.ok(["repair"]);
  for (const _round of [1, 2]) {
    await a.erase("bank");
    for (const device of [a, b]) await device.sync();
    expect([await b.ok(["backup", "--bring-back"]), await b.value()]).toEqual(["bank\n", "second"]);
    for (const device of [b, a]) await device.sync();
  }
});

test("repair does not take an erasure from another copy's backup", async () => {
  const a = await lone();
  await a.ok(["restore", a.vaultFile(), "--vault", "look"]);
  await a.erase("bank", "--vault", "look");
  await a.ok(["backup", "--auto", "--vault", "look"]);
  damage.head(a.vaultFile());
  expect((await a.run(["repair"])).stderr).toContain("another copy's, and erases");
  expect(await a.value()).toBe("first");
});

test.for(["with", "without"])("a repaired keyring does not fork the vault, %s the spare", async (spare) => {
  const { a, b } = await fleet();
  if (spare === "without") await loseSpareKeyring(b);
  damage.sealed(b.vaultFile());
  if (spare === "without") {
    expect(await b.run(["repair"])).toMatchObject({ code: 3, stderr: expect.stringContaining("to rejoin") });
    b.env.COFFER_SYNC_SECRET = (await a.ok(["remote", "secret"])).trim();
  }
  await b.ok(["repair"]);
  await b.set("bank", "second");
  for (const device of [b, a]) await device.sync();
  expect(await a.value()).toBe("second");
});

test.for(["repair", "restore"])("an older file is still refused after %s", async (verb) => {
  const a = await lone();
  for (const value of "abcdef") await a.set("bank", value);
  copyFileSync(a.vaultFile(), a.path("older.db"));
  await a.set("bank", "latest");
  await a.ok(["backup", "--out", "f.coffer"]);
  damage.head(a.vaultFile());
  await a.ok(verb === "repair" ? [verb] : [verb, "f.coffer", "--yes"]);
  copyFileSync(a.path("older.db"), a.vaultFile());
  expect((await a.run(["get", "bank"])).code).toBe(5);
});

test("a drive that was repaired on one computer opens on another that had restored it and seen later writes", async () => {
  const [a, b] = [await lone(), scratchHome()];
  const drive = ["--vault", a.path("usb/coffer.db")];
  await a.ok(["portable", "usb"]);
  await a.ok(["backup", "--out", "f.coffer"]);
  await b.ok(["restore", a.path("f.coffer"), "--yes", ...drive]);
  for (const value of "abcdefgh") await b.set("bank", value, ...drive);
  damage.head(drive[1]);
  await a.ok(["repair", ...ON_DRIVE]);
  await a.set("bank", "latest", ...ON_DRIVE);
  expect(await b.ok(["get", "bank", ...drive])).toBe("latest\n");
});

test("a drive gets none of this device's remotes, and another vault's file gives none", async () => {
  const { a } = await fleet();
  await a.ok(["portable", "usb"]);
  expect(await a.json(["remote", "ls", ...ON_DRIVE])).toEqual([]);
  await a.ok(["remote", "add", "its-own", ...ON_DRIVE]);
  expect((await a.run(["portable", "usb"])).stderr).toMatch(/drive still syncs with .*its-own/);
  const other = scratchHome();
  await other.ok(["init", "--kdf-memory", "19", "--allow-weak"]);
  expect((await a.run(["restore", other.vaultFile(), "--yes"])).stderr).toContain("does not sync");
  expect(await a.json(["remote", "ls"])).toEqual([]);
});

test("a pack that was altered on the remote is sent again", async () => {
  const { a, packs } = await fleet();
  const [pack] = packs();
  const bytes = readFileSync(pack);
  bytes[200] ^= 1;
  writeFileSync(pack, bytes);
  expect((await a.sync()).stderr).toContain("filled again");
  const env = { COFFER_SYNC_SECRET: (await a.ok(["remote", "secret"])).trim() };
  await scratchHome().ok(["clone", a.path("shared")], { env });
});
