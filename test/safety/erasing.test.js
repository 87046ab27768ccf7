// Backups are rewritten and not deleted, and no device can empty another's.
import { randomBytes } from "node:crypto";
import { copyFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { PASSPHRASE, scratchHome } from "../support/home.js";
import { runServer } from "../support/server.js";
import { damage, fleet, lone, WEAK } from "./fleet.js";
import { as, automaticBackups, daysLater, hidden, SECOND_PASSPHRASE as SECOND } from "./support.js";

async function erasedElsewhere() {
  const devices = await fleet();
  await devices.b.ok(["backup", "--auto"]);
  await devices.a.erase("bank");
  await devices.a.sync();
  return { ...devices, arrival: await devices.b.sync() };
}

test("an erasure made here is announced, and takes only that entry out of the backups", async () => {
  const a = await lone();
  await a.set("mail", "kept");
  await a.ok(["backup", "--auto"]);
  await a.ok(["rm", "bank", "--yes"]);
  expect((await a.run(["trash", "empty"])).stderr).toMatch(/1 automatic backup[\s\S]*--yes/);
  await a.ok(["trash", "empty", "--yes"]);
  expect([await a.inBackups("bank"), await a.inBackups("mail")]).toEqual([[""], ["kept"]]);
});

test("an erasure in another copy leaves this one's backups alone", async () => {
  const a = await lone();
  await a.ok(["backup", "--out", "f.coffer"]);
  await a.set("only", "value");
  await a.ok(["backup", "--auto"]);
  const [needed] = automaticBackups(a);
  rmSync(a.vaultFile());
  for (const args of [
    ["restore", "f.coffer"],
    ["backup", "--auto"],
    ["restore", "f.coffer", "--vault", "look"],
  ])
    await a.ok(args);
  expect((await a.erase("bank", "--vault", "look")).stderr).toContain(`Kept ${needed}`);
  await a.erase("bank");
  expect([await a.inBackups("only"), await a.inBackups("bank")]).toEqual([
    ["", "value"],
    ["", ""],
  ]);
});

test("an erasure from elsewhere waits 30 days, whatever the count, and its entries can be brought back", async () => {
  const { a, b, arrival } = await erasedElsewhere();
  expect(arrival.stderr).toContain("--bring-back");
  b.env.COFFER_KEEP_BACKUPS = "1";
  for (const days of [0, 29]) await b.ok(["backup", "--auto"], daysLater(b, days));
  expect(await b.inBackups()).toEqual(["", "first"]);
  expect(await b.ok(["status"])).toMatch(/Waiting +1 entry/);
  expect([await b.ok(["backup", "--bring-back"]), await b.ok(["backup", "--bring-back"])]).toEqual(["bank\n", ""]);
  for (const device of [b, a]) await device.sync();
  expect(await a.value()).toBe("first");

  expect((await b.json(["status"], daysLater(b, 31))).overdue).toContain("old-backups");
  await b.ok(["backup", "--auto"], daysLater(b, 31, { COFFER_KEEP_BACKUPS: "5" }));
  expect(await b.inBackups()).toEqual(["first", "", ""]);
});

test("an entry that is newer than the last backup is backed up before another device erases it", async () => {
  const { a, b } = await fleet();
  await b.ok(["backup", "--auto"]);
  await a.set("recent", "value");
  await a.ok(["hide", "bank", WEAK], hidden());
  for (const device of [a, b]) await device.sync();
  await b.ok(["backup", "--auto"], { env: { COFFER_KEEP_BACKUPS: "1" } });
  await a.set("latest", "value");
  for (const device of [a, b]) await device.sync();
  await a.erase("latest");
  await a.ok(["rm", "bank", "--yes", "--hidden"], hidden());
  await a.ok(["trash", "empty", "--yes", "--hidden"], hidden());
  for (const device of [a, b]) await device.sync();
  await b.ok(["backup", "--bring-back", "--hidden"], hidden());
  expect([await b.value("latest"), await b.value("bank")]).toEqual(["value", "first"]);
  expect((await b.json(["ls", "--hidden"], hidden())).filter(({ path }) => path === "bank")).toHaveLength(2);
});

test("a repair forgets no erasure that is waiting", async () => {
  const { b } = await erasedElsewhere();
  damage.head(b.vaultFile());
  const { setAside } = await b.json(["repair"]);
  await b.ok(["backup", "--auto"]);
  rmSync(setAside);
  expect(await b.inBackups()).toEqual(["", "first"]);
  expect((await b.run(["backup", "--scrub"])).code).toBe(2);
  await b.ok(["backup", "--scrub", "--yes"]);
  expect([await b.inBackups(), (await b.json(["status"])).waitingErasures]).toEqual([["", ""], []]);
});

test("nor does a restore from before the entry was made", async () => {
  const { a, b } = await fleet();
  await b.ok(["backup", "--out", "f.coffer"]);
  await a.set("later", "value");
  for (const device of [a, b]) await device.sync();
  await b.ok(["backup", "--auto"]);
  await a.erase("later");
  for (const device of [a, b]) await device.sync();
  await b.ok(["restore", "f.coffer", "--yes"]);
  expect((await b.json(["status"])).waitingErasures).toHaveLength(1);
  await b.ok(["backup", "--scrub", "--yes"]);
  expect(await b.inBackups("later")).toEqual(["", ""]);
});

test("a clock that was behind when an erasure arrived does not cut its 30 days short", async () => {
  const { a, b } = await fleet();
  await b.ok(["backup", "--auto"]);
  await a.erase("bank");
  await a.sync();
  await b.sync(daysLater(b, -400));
  await b.ok(["backup", "--auto"]);
  expect(await b.ok(["backup", "--bring-back"])).toBe("bank\n");
});

test("the first backup of a clone succeeds after an erasure", async () => {
  const { a } = await fleet();
  const b = scratchHome();
  await b.ok(["clone", a.path("shared")], { env: { COFFER_SYNC_SECRET: (await a.ok(["remote", "secret"])).trim() } });
  await a.erase("bank");
  for (const device of [a, b]) await device.ok(["sync"]);
  await b.ok(["backup", "--auto"]);
});

test.for(["a", "b"])(
  "an entry that is restored while it is erased comes back whole, %s syncing first",
  async (first) => {
    const { a, b } = await fleet();
    await a.ok(["attach", "add", "bank", a.write("key.txt", "bytes")]);
    await a.ok(["rm", "bank", "--yes"]);
    for (const device of [a, b]) await device.sync();
    await b.ok(["trash", "restore", "bank"]);
    await a.ok(["trash", "empty", "--yes"]);
    for (const device of first === "a" ? [a, b, a] : [b, a, b, a]) await device.sync();
    for (const device of [a, b]) {
      expect([await device.value(), await device.ok(["attach", "get", "bank"])]).toEqual(["first", "bytes"]);
    }
  },
);

test("a small edit gets out when the whole vault does not fit, and pruning makes room", async () => {
  const { url } = await runServer(undefined, ["--quota", "4"]);
  const [a, b] = [await lone(), await lone()];
  a.env.COFFER_ACCOUNT_PASSPHRASE = SECOND;
  await a.ok(["account", "register", url, "owner"]);
  await a.ok(["remote", "add", url]);
  await a.set("other", "doomed");
  for (let version = 0; version < 8; version++)
    await a.ok(["attach", "add", "bank", a.write("file", randomBytes(300_000))]);
  await a.ok(["sync"]);
  copyFileSync(a.vaultFile(), b.vaultFile());
  await a.erase("other");
  await a.set("bank", "second");
  expect(await a.sync()).toMatchObject({ code: 0, stderr: expect.stringContaining("attach prune") });
  await a.ok(["rotate"]);
  await a.ok(["attach", "add", "bank", a.write("large", randomBytes(2_000_000))]);
  await a.ok(["set", "bank", "--field", "pin"], { input: "1234" });
  expect(await a.sync()).toMatchObject({ code: 1, stderr: expect.stringContaining("does not fit") });
  await b.sync();
  expect([await b.value(), await b.value("bank", "--field", "pin"), await b.value("other")]).toEqual([
    "second",
    "1234",
    "",
  ]);

  await a.ok(["attach", "rm", "bank", "large", "--yes"]);
  expect((await a.run(["attach", "prune", "--yes"])).stderr).toContain("Erased 8 old attachments");
  expect((await a.sync()).stderr).toContain("sent the whole vault");
  await b.ok(["sync"]);
  expect((await b.run(["attach", "get", "bank", "file"])).bytes.equals(readFileSync(a.path("file")))).toBe(true);
  expect(await b.json(["verify"])).toMatchObject({ sound: true, missing: [] });
});

test("unhiding costs no backup, and an erasure after it reaches the hidden copy", async () => {
  const a = await lone();
  await a.ok(["hide", "bank", WEAK], hidden());
  const [backup] = automaticBackups(a);
  const before = readFileSync(backup);
  await a.ok(["unhide", "bank"], hidden());
  await a.ok(["backup", "--auto"]);
  expect(existsSync(backup) && readFileSync(backup).equals(before)).toBe(true);
  await a.erase("bank");
  await a.ok(["restore", backup, "--vault", "look"]);
  expect(await a.json(["ls", "--hidden", "--vault", "look"], hidden())).toEqual([]);
});

test("passwd seals this device's backups again, and names one that it did not write", async () => {
  const a = await lone();
  await a.ok(["backup", "--auto"]);
  const [older] = automaticBackups(a);
  await a.set("bank", "second");
  await a.ok(["backup", "--out", "f.coffer"]);
  await a.ok(["restore", "f.coffer", "--yes"]);
  const forged = older.replace(/\d{4}(?=-\d\d-\d\dT)/, "2001");
  await scratchHome().ok(["restore", older, "--vault", a.path("elsewhere.db")]);
  await scratchHome().ok(["backup", "--out", forged, "--vault", a.path("elsewhere.db")]);
  const { stderr } = await a.run(["passwd", WEAK], { env: { COFFER_NEW_PASSPHRASE: SECOND } });
  expect(stderr).toContain(`Kept ${forged}`);
  expect((await a.run(["verify", forged], as(SECOND))).code).toBe(3);
  rmSync(forged);
  a.env.COFFER_PASSPHRASE = SECOND;
  expect(await a.inBackups()).toEqual(["second", "second", "first"]);
  for (const file of automaticBackups(a)) expect((await a.run(["verify", file], as(PASSPHRASE))).code).toBe(3);
});
