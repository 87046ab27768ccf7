// Full, read-only and permissionless disks. Most of these mount one, and say so where that is not permitted.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statfsSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CHEAP_COSTS, CLI, scratchHome, scratchVault } from "../support/home.js";
import {
  as,
  automaticBackups,
  changingTo,
  exportOf,
  HIDDEN_PASSPHRASE,
  mountTmpfs,
  SECOND_PASSPHRASE,
  succeeds,
} from "./support.js";

const NO_MOUNTS = "mounting is not permitted here";
const SECRETS = { COFFER_NEW_PASSPHRASE: SECOND_PASSPHRASE, COFFER_HIDDEN_PASSPHRASE: HIDDEN_PASSPHRASE };
const CHANGES = [
  ["set", "large", "--file", "large.txt"],
  ["import", "more.json"],
  ["passwd", "--allow-weak"],
  ["rotate"],
  ["hide", "first", "--allow-weak"],
  ["restore", "b.coffer", "--yes"],
];

function fill(folder, leaving) {
  const filler = join(folder, "filler");
  rmSync(filler, { force: true });
  const { bavail, bsize } = statfsSync(folder);
  writeFileSync(filler, Buffer.alloc(bavail * bsize - leaving));
  return () => rmSync(filler);
}

test("a change that runs out of disk fails cleanly and changes nothing", async () => {
  const home = scratchHome();
  const mounted = mountTmpfs(home.path("coffer/vaults"), "2m");
  await home.ok(["init", ...CHEAP_COSTS]);
  await home.ok(["import", "-"], { input: exportOf("first", 150) });
  await home.ok(["backup", "--out", "b.coffer"]);
  home.write("more.json", exportOf("more", 150));
  home.write("large.txt", "x".repeat(200_000));
  const before = await home.ok(["export", "--history", "--yes"]);
  const size = statSync(home.vaultFile()).size;

  // With room for some of the journal, and with room for a journal but not for the vault to grow.
  for (const [args, room] of [...CHANGES.map((args) => [args, 16_384]), [CHANGES[0], size], [CHANGES[1], size / 2]]) {
    const empty = mounted && fill(home.path("coffer/vaults"), room);
    const limit = mounted ? "unlimited" : Math.floor(room / 1024);
    const { status, stderr } = spawnSync(
      "bash",
      ["-c", `ulimit -f ${limit}; exec "$@"`, "-", process.execPath, CLI, ...args],
      {
        cwd: home.dir,
        env: { ...home.env, ...SECRETS },
        encoding: "utf8",
      },
    );
    expect({ args, status, stderr }).toEqual({ args, status: 1, stderr: expect.stringMatching(/full|room/) });
    if (empty) empty();
    expect(await home.ok(["export", "--history", "--yes"]), args[0]).toBe(before);
    expect(readdirSync(home.path("coffer/vaults"))).toEqual(["main.db"]);
  }
  await home.ok(["verify"]);
});

test("backups that cannot be sealed again hide neither the change nor the new recovery code", async ({ skip }) => {
  const home = await scratchVault();
  const folder = join(home.cofferHome, "backups");
  if (!mountTmpfs(folder, "1m")) skip(NO_MOUNTS);
  await home.ok(["import", "-"], { input: exportOf("first", 50) });
  await home.ok(["key", "add", "partner"], changingTo(SECOND_PASSPHRASE));
  // Room for the backup before the change, and none for a second version of either.
  const empty = fill(folder, Math.floor(statSync(automaticBackups(home)[0]).size * 1.5));
  const { code, stdout, stderr } = await home.run(["key", "rm", "partner", "--yes"]);
  expect(code).toBe(0);
  expect(stderr).toMatch(/could not be rewritten \(no space left.* may give up/);
  await home.ok(["verify", "--use-recovery-code"], { env: { COFFER_RECOVERY_CODE: stdout } });
  expect(await home.ok(["status"])).toMatch(/Overdue +rewriting backups/);
  expect((await home.run(["backup", "--auto"])).code).toBe(1);
  empty();
  await home.ok(["backup", "--auto"]);
  expect(automaticBackups(home)).toHaveLength(3);
  for (const file of automaticBackups(home)) {
    expect((await home.run(["verify", file], as(SECOND_PASSPHRASE))).code).toBe(3);
  }
});

test("read-only media can be read and backed up, and need no maintenance", async ({ skip }) => {
  const home = await scratchVault();
  if (!mountTmpfs(home.path("disc"), "8m")) skip(NO_MOUNTS);
  await home.set("mail", "one");
  await home.ok(["portable", "disc"]);
  execFileSync("mount", ["-o", "remount,ro", home.path("disc")]);
  const borrowed = scratchHome();
  Object.assign(borrowed.env, { COFFER_VAULT: home.path("disc/coffer.db"), COFFER_ROTATE_AFTER: "0.001 seconds" });
  expect(await borrowed.run(["get", "mail"])).toMatchObject({ stdout: "one\n", stderr: "" });
  expect(await borrowed.json(["status"])).toMatchObject({ readOnly: true, overdue: [] });
  await borrowed.ok(["backup"]);
  for (const args of [["set", "mail"], ["rotate"]]) {
    expect(await borrowed.run(args, { input: "two" })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("cannot be written"),
    });
  }
  expect(automaticBackups(borrowed)).toEqual([]);
});

test("an exFAT drive is found, offered and used, without a word about permissions", async ({ skip }) => {
  const home = await scratchVault();
  const [image, drive] = [home.write("drive.img", ""), home.path("drive")];
  truncateSync(image, 8 * 2 ** 20);
  mkdirSync(drive);
  if (!succeeds("mkfs.exfat", image) || !succeeds("mount", "-t", "exfat-fuse", "-o", "loop", image, drive))
    skip("exFAT cannot be mounted here");
  onTestFinished(() => succeeds("umount", drive));
  await home.set("mail", "one");
  await home.ok(["portable", drive]);

  const [borrowed, file] = [scratchHome(), join(drive, "coffer.db")];
  expect(statSync(file).mode & 0o077).not.toBe(0);
  expect((await borrowed.json(["vaults"])).map((vault) => vault.file)).toContain(file);
  const terminal = borrowed.terminal(["get", "mail"]);
  const number = /\d+/.exec(await terminal.waitFor(new RegExp(`\\d+\\) open ${file}`)))[0];
  await terminal.answer("Choose", number);
  expect((await terminal.finish()).text).toMatch(/\none\n$/);

  borrowed.env.COFFER_VAULT = file;
  expect((await borrowed.run(["set", "bank"], { input: "two" })).stderr).toBe("Created bank.\n");
  writeFileSync(join(drive, "config.toml"), 'hooks.post-get = "echo ran"');
  const { stderr } = await borrowed.run(["get", "bank"], { env: { COFFER_HOME: drive } });
  expect(stderr).toMatch(/^warning: ignoring "hooks.post-get".*on a mounted drive\n$/);
  await borrowed.ok(["passwd"], changingTo(SECOND_PASSPHRASE));
  borrowed.env.COFFER_PASSPHRASE = SECOND_PASSPHRASE;
  await borrowed.ok(["restore", automaticBackups(borrowed, join(drive, "coffer-backups"))[0], "--yes"]);
  expect(await borrowed.json(["verify"])).toMatchObject({ sound: true, entries: 2 });
});
