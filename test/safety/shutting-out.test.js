// Nothing that is written under revoked keys takes effect unasked, and a retired passphrase opens nothing.
import { copyFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PASSPHRASE } from "../support/home.js";
import { fleet, lone, PARTNER, WEAK } from "./fleet.js";
import { as, changingTo, SECOND_PASSPHRASE as SECOND } from "./support.js";

const THIRD = "cedar mirror puffin gravel";
const offered = ({ stderr }) => [...stderr.matchAll(/(passphrase|recovery code) "[^"]*" \((\w+)\)/g)];
const keeping = (slots) => slots.flatMap(([, , id]) => ["--keep", id]);

test("a lost device's erasure is not merged while the new passphrase is awaited", async () => {
  const { a, b, lost } = await fleet();
  await a.passwd(SECOND);
  await lost.erase("bank");
  await lost.sync();
  expect((await a.sync()).stderr).toMatch(/erase +bank/);
  expect((await b.sync()).code).toBe(3);
  expect(await b.value()).toBe("first");
  await b.ok(["sync"], changingTo(SECOND));
  b.env.COFFER_PASSPHRASE = SECOND;
  await a.sync();
  expect([await a.value(), await b.value()]).toEqual(["first", "first"]);
});

test("keys on one remote are settled before packs on another are merged", async () => {
  const { a, b, lost } = await fleet();
  for (const device of [a, b]) await device.ok(["remote", "add", a.path("stick"), "--name", "stick"]);
  await a.removePartner();
  await a.ok(["sync", "stick"]);
  await lost.ok(["set", "bank"], { input: "planted", ...as(PARTNER) });
  await lost.ok(["key", "add", "planted", WEAK], as(PARTNER, { COFFER_NEW_PASSPHRASE: THIRD }));
  await lost.sync(as(PARTNER));
  await b.sync();
  expect([await b.value(), await b.opensWith(THIRD)]).toEqual(["first", false]);
});

test("a passphrase that two copies set apart opens nothing once it is replaced", async () => {
  const { a, b } = await fleet();
  for (const device of [a, b]) await device.passwd(SECOND);
  await a.sync();
  await b.ok(["sync", ...keeping(offered(await b.sync(changingTo(SECOND))))], changingTo(SECOND));
  await b.passwd(THIRD);
  expect([await b.opensWith(SECOND), await b.opensWith(THIRD)]).toEqual([false, true]);
});

test("passwd replaces every slot that the old passphrase opens", async () => {
  const { a, b } = await fleet();
  await a.ok(["key", "add", "one", WEAK], changingTo(SECOND));
  await b.ok(["key", "add", "two", WEAK], changingTo(SECOND));
  await a.sync();
  await b.ok(["sync", ...keeping(offered(await b.sync()))]);
  await b.ok(["passwd", WEAK], as(SECOND, { COFFER_NEW_PASSPHRASE: THIRD }));
  expect([await b.opensWith(SECOND), await b.opensWith(THIRD)]).toEqual([false, true]);
});

test("Enter admits no passphrase that a removed person made, and keeps the owner's new recovery code", async () => {
  const { a, lost } = await fleet();
  const { recoveryCode } = await a.json(["key", "rm", "partner", "--yes"]);
  await lost.ok(["passwd", WEAK], as(PARTNER, { COFFER_NEW_PASSPHRASE: THIRD }));
  await lost.sync(as(THIRD));
  const { text } = await a.converse(
    ["sync"],
    [1, 2, 3].map(() => ["] ", ""]),
  );
  expect(text).toMatch(/Keep the passphrase "partner".*\[y\/N\]/);
  expect([await a.opensWith(THIRD), await a.opensWith(PASSPHRASE)]).toEqual([false, true]);
  await a.ok(["verify", "--use-recovery-code"], { env: { COFFER_RECOVERY_CODE: recoveryCode } });
});

test("Enter does not let a removed person take the recovery code away", async () => {
  const { a, lost } = await fleet();
  await a.removePartner();
  await lost.ok(["key", "rm", "recovery", "--yes"], as(PARTNER));
  await lost.sync(as(PARTNER));
  expect((await a.converse(["sync"], [["Was that you?", ""]])).code).toBe(1);
  await a.ok(["verify", "--use-recovery-code"], { env: { COFFER_RECOVERY_CODE: a.recoveryCode } });
  await a.ok(["sync", "--held", "discard", "--yes"]);
  expect((await a.sync()).stderr).toContain("up to date");
});

test("a drive or a copy that a removed person changed is held, shown, and taken only on request", async () => {
  const a = await lone();
  await a.ok(["portable", "usb"]);
  await a.removePartner();
  await a.ok(["set", "bank", "--vault", "usb/coffer.db"], { input: "planted", ...as(PARTNER) });
  copyFileSync(a.path("usb/coffer.db"), a.path("copy.db"));
  for (const args of [
    ["portable", "usb", "--yes"],
    ["merge", "copy.db"],
  ]) {
    expect(await a.run(args)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/change +bank[\s\S]*--held merge/),
    });
  }
  await a.ok(["portable", "usb", "--held", "discard", "--yes"]);
  expect([await a.value(), await a.value("bank", "--vault", "usb/coffer.db")]).toEqual(["first", "first"]);
  expect((await a.run(["ls", "--vault", "usb/coffer.db"], as(PARTNER))).code).toBe(3);
  await a.ok(["merge", "copy.db", "--held", "merge"]);
  expect(await a.value()).toBe("planted");
});

test("held packs under a key that the lost device made are merged on request, and its passphrase stays out", async () => {
  const { a, lost } = await fleet();
  await a.passwd(SECOND);
  await lost.ok(["rotate"]);
  await lost.set("late", "value");
  await lost.sync();
  expect((await a.run(["sync", "--held", "merge"])).stderr).toContain("COFFER_NEW_PASSPHRASE");
  expect((await a.run(["sync", "--held", "merge"], changingTo(PASSPHRASE))).stderr).toMatch(/add +late/);
  expect([await a.value("late"), await a.opensWith(PASSPHRASE)]).toEqual(["value", false]);
  expect((await a.sync()).stderr).toContain("up to date");
});

test("restore keeps the present keys, and goes back to older ones only when told to", async () => {
  const { a } = await fleet();
  await a.ok(["backup", "--out", "f.coffer"]);
  await a.removePartner();
  await a.set("bank", "second");
  expect((await a.run(["restore", "f.coffer", "--yes"])).stderr).toContain('still syncs with "folder"');
  expect([await a.value(), await a.opensWith(PARTNER)]).toEqual(["first", false]);
  expect(await a.json(["remote", "ls"])).toHaveLength(1);

  const refused = await a.run(["restore", "f.coffer", "--yes"], as(PARTNER));
  expect(refused).toMatchObject({ code: 3, stderr: expect.stringContaining("--accept-rollback") });
  const { stderr } = await a.run(["restore", "f.coffer", "--yes", "--accept-rollback"], as(PARTNER));
  expect(stderr).toMatch(/open it again.*"partner"/);
  expect([await a.opensWith(PARTNER), await a.json(["remote", "ls"])]).toEqual([true, []]);
});

test("recover does not guess which passphrase is lost", async () => {
  const a = await lone();
  const byCode = as(undefined, { COFFER_RECOVERY_CODE: a.recoveryCode, COFFER_NEW_PASSPHRASE: SECOND });
  expect(await a.run(["recover", WEAK], byCode)).toMatchObject({ code: 4, stderr: expect.stringContaining("--key") });
  await a.ok(["recover", WEAK, "--key", "partner"], byCode);
  expect([await a.opensWith(PASSPHRASE), await a.opensWith(PARTNER)]).toEqual([true, false]);
});

test("the last recovery code does not go in silence, on either device", async () => {
  const { a, b } = await fleet();
  await a.passwd(SECOND);
  await b.passwd(THIRD);
  await a.sync();
  const passphrases = offered(await b.sync(changingTo(SECOND))).filter(([, kind]) => kind === "passphrase");
  expect((await b.run(["sync", ...keeping(passphrases)], changingTo(SECOND))).stderr).toContain(
    "no recovery code is left",
  );
  expect((await a.sync()).stderr).toContain("no recovery code is left");
  expect(await a.ok(["status"])).toMatch(/Recovery code +none/);
});
