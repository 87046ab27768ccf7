import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createVaultApi } from "../../src/api/create-api.ts";
import { linuxDrives, vaultsOnDrives } from "../../src/host/portable/drives.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { CHEAP_COSTS, PASSPHRASE, scratchHome, scratchVault } from "../support/home.js";
import { as, automaticBackups, changingTo, paths, SECOND_PASSPHRASE } from "./support.js";

const ON_DRIVE = ["--vault", "usb/coffer.db"];
const PACK = "usb/coffer-browser.coffer";

/** Opens a pack in memory, as the page does. */
async function inBrowser(pack, passphrase = PASSPHRASE) {
  const { api } = createVaultApi(await restore(new MemoryStore(), pack, { passphrase }));
  const titles = (await api.list()).entries.map(({ title }) => title);
  const withEntry = async (path) => {
    await api.set({ path, edit: { setFields: [{ name: "password", value: "typed" }] } });
    return api.backup();
  };
  return { titles, withEntry };
}

async function homeWithDrive() {
  const home = await scratchVault();
  await home.set("mail", "one");
  await home.ok(["portable", "usb"]);
  return { home, pack: () => readFileSync(home.path(PACK)) };
}

test("the pack follows the vault, and a browser's edits come back on any computer", async () => {
  const { home, pack } = await homeWithDrive();
  const stalePage = await inBrowser(pack());
  await home.set("typed-in-terminal", "two", ...ON_DRIVE);
  expect((await inBrowser(pack())).titles).toEqual(["mail", "typed-in-terminal"]);
  const current = pack();
  await home.ok(["get", "mail", ...ON_DRIVE]);
  expect(pack().equals(current)).toBe(true);

  writeFileSync(home.path(PACK), await stalePage.withEntry("typed-in-browser"));
  const borrowed = scratchHome();
  const read = await borrowed.run(["get", "typed-in-browser", "--vault", home.path("usb/coffer.db")]);
  expect(read).toMatchObject({ stdout: "typed\n", stderr: expect.stringContaining("1 added") });
  const all = ["mail", "typed-in-browser", "typed-in-terminal"];
  expect((await inBrowser(pack())).titles).toEqual(all);
  expect(automaticBackups(borrowed)).toEqual([]);

  await home.ok(["passwd"], changingTo(SECOND_PASSPHRASE));
  await home.ok(["portable", "usb", "--held", "merge"], as(SECOND_PASSPHRASE));
  expect(await paths(home, [], as(SECOND_PASSPHRASE))).toEqual(all);
  expect(await paths(home, ON_DRIVE, as(SECOND_PASSPHRASE))).toEqual(all);
  // The borrowed computer wrote the one on the drive, so this one cannot seal it again.
  const [onDrive] = automaticBackups(home, home.path("usb/coffer-backups"));
  expect((await home.json(["status", ...ON_DRIVE], as(SECOND_PASSPHRASE))).keptBackups).toEqual([onDrive]);
  for (const file of automaticBackups(home)) expect((await home.run(["verify", file])).code).toBe(3);
});

test("passwd replaces the pack, and edits under the old passphrase wait to be asked for", async () => {
  const { home, pack } = await homeWithDrive();
  const stalePage = await inBrowser(pack());
  await home.ok(["passwd", ...ON_DRIVE], changingTo(SECOND_PASSPHRASE));
  await expect(inBrowser(pack())).rejects.toThrow("wrong passphrase");
  home.env.COFFER_PASSPHRASE = SECOND_PASSPHRASE;

  const late = await stalePage.withEntry("late");
  writeFileSync(home.path(PACK), late);
  const { code, stderr } = await home.run(["set", "other", ...ON_DRIVE], { input: "two" });
  expect([code, pack().equals(late)]).toEqual([0, true]);
  expect(stderr).toContain("coffer merge");
  await home.ok(["merge", PACK, ...ON_DRIVE]);
  expect((await inBrowser(pack(), SECOND_PASSPHRASE)).titles).toEqual(["late", "mail", "other"]);
});

test("a damaged pack is never overwritten, and does not stop the vault", async () => {
  const { home, pack } = await homeWithDrive();
  const half = (await (await inBrowser(pack())).withEntry("late")).subarray(0, -100);
  writeFileSync(home.path(PACK), half);
  await home.set("other", "two", ...ON_DRIVE);
  expect(pack().equals(half)).toBe(true);
  renameSync(home.path(PACK), home.path("aside"));
  await home.ok(["portable", "usb", ...ON_DRIVE]);
  expect((await inBrowser(pack())).titles).toEqual(["mail", "other"]);
});

test("a drive gets a new vault where there is none to copy, and never loses another vault", async () => {
  const home = scratchHome();
  expect(await home.ok(["portable", "usb/keys", ...CHEAP_COSTS])).toMatch(/^(\w{4}-){9}\w{4}\n$/);
  home.write("usb/photos.db", "another program's");
  expect(vaultsOnDrives([home.path("usb"), home.path("unplugged")])).toEqual([home.path("usb/keys/coffer.db")]);
  await home.ok(["init", ...CHEAP_COSTS]);
  const before = readFileSync(home.path("usb/keys/coffer.db"));
  for (const flags of [[], ["--new"]])
    expect((await home.run(["portable", "usb/keys", "--yes", ...flags])).code).toBe(2);
  expect(readFileSync(home.path("usb/keys/coffer.db")).equals(before)).toBe(true);
});

test("drives are told from Linux's other mounts", () => {
  const mounts = [
    "/dev/sda2 / ext4 rw 0 0",
    "/dev/sda1 /boot/efi vfat rw 0 0",
    "/dev/sdb1 /run/media/user/MY\\040STICK exfat rw 0 0",
    "/dev/sdc1 /mnt ext4 ro 0 0",
    "/dev/sdd1 /home/user/stick vfat rw 0 0",
    "nas:/share /mnt/nas nfs4 rw 0 0",
    "tmpfs /mediaeval tmpfs rw 0 0",
  ];
  expect(linuxDrives(mounts.join("\n"))).toEqual(["/run/media/user/MY STICK", "/mnt", "/home/user/stick"]);
});

test("the drive keeps its remotes when it is renewed, and its pack's edits when its vault is replaced", async () => {
  const { home, pack } = await homeWithDrive();
  await home.ok(["remote", "add", home.dir, ...ON_DRIVE]);
  await home.ok(["portable", "usb"]);
  expect(await home.json(["remote", ...ON_DRIVE])).toMatchObject([{ place: home.dir }]);

  await home.set("newer", "two", ...ON_DRIVE);
  rmSync(home.path("usb/coffer.db"));
  await home.ok(["restore", home.vaultFile(), ...ON_DRIVE]);
  expect(await paths(home, ON_DRIVE)).toEqual(["mail", "newer"]);
  rmSync(home.path("usb/coffer.db"));
  await home.ok(["init", "--allow-weak", ...CHEAP_COSTS, ...ON_DRIVE]);
  expect((await inBrowser(pack())).titles).toEqual(["mail", "newer"]);
});
