// Whatever is done to the file, an answer is right or is an error. It is never wrong, and never a quiet "not found".
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import Database from "better-sqlite3";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { openLocalVault } from "../../src/host/local-vault.ts";
import { rememberArgon2 } from "../support/cheap-keys.js";
import { PASSPHRASE, scratchVault } from "../support/home.js";

rememberArgon2();

const EXPECTED = { "work/edited": "second", "work/plain": "only", "site 17": "secret 17" };
let home;
let earlier;
let sound;

function withDatabase(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

const rowsOf = (file) => withDatabase(file, (database) => database.prepare("SELECT id, sealed FROM records").all());
const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 1, at, at + 1);

/** Puts the sound file back, and alters it. */
function tamper(sql, ...values) {
  copyFileSync(sound, home.vaultFile());
  withDatabase(home.vaultFile(), (database) =>
    values.length > 0 ? database.prepare(sql).run(...values) : database.exec(sql),
  );
}

beforeAll(async () => {
  home = await scratchVault();
  vi.stubEnv("COFFER_HOME", home.cofferHome);
  // Enough entries for the tree to branch and the index to split.
  const rows = Array.from({ length: 140 }, (_, number) => `site ${number},,,secret ${number}`);
  await home.ok(["import", home.write("export.csv", ["name,url,username,password", ...rows].join("\n"))]);
  await home.set("work/plain", "only");
  await home.set("work/edited", "first");
  [earlier, sound] = [home.path("earlier.db"), home.path("sound.db")];
  copyFileSync(home.vaultFile(), earlier);
  await home.set("work/edited", "second");
  await home.ok(["attach", "add", "work/edited", home.write("file.txt", "attached")]);
  copyFileSync(home.vaultFile(), sound);
});

describe("every row in turn", () => {
  let vault;
  beforeAll(async () => {
    vault = await openLocalVault(home.vaultFile(), { passphrase: PASSPHRASE });
    return () => vault.close();
  });

  /** Returns how many of the entries could not be read. */
  async function judge() {
    const { problems } = await vault.api.verify();
    expect(problems.length).toBeGreaterThan(0);
    await expect(vault.api.backup()).rejects.toMatchObject({ code: "damaged" });
    let refused = 0;
    for (const [entry, value] of Object.entries(EXPECTED)) {
      const answer = await vault.api.get({ entry }).catch((error) => error);
      if (answer.code === "damaged") refused++;
      else expect(answer.value).toBe(value);
    }
    return refused;
  }

  /** Alters rows in place, so that the open vault need not be unlocked again. */
  async function forEachRow(alter) {
    const database = new Database(home.vaultFile());
    database.pragma("synchronous = OFF");
    const put = database.prepare("INSERT OR REPLACE INTO records VALUES (?, ?)");
    const rows = rowsOf(sound);
    const refusals = [];
    for (const [index, row] of rows.entries()) {
      // The imported entries are all alike: a sample of them will do.
      if (row.sealed.length === 552 && index > 3 && index < 135) continue;
      const other = rows[(index + 1) % rows.length];
      const altered = alter(row, other);
      if (!altered) continue;
      database.prepare("DELETE FROM records WHERE id = ?").run(row.id);
      for (const { id, sealed } of altered) put.run(id, sealed);
      refusals.push(await judge());
      for (const { id, sealed } of [row, other]) put.run(id, sealed);
    }
    database.close();
    return refusals;
  }

  test("changed: only the root takes the neighbours with it", async () => {
    const refusals = await forEachRow(({ id, sealed }) => [{ id, sealed: flipped(sealed, 40) }]);
    expect(refusals.length).toBeGreaterThan(25);
    expect(refusals.filter((count) => count === 1).length).toBeGreaterThanOrEqual(2);
    expect(refusals.filter((count) => count === 0).length).toBeGreaterThan(10);
  });

  test("deleted", async () => {
    expect(Math.max(...(await forEachRow(() => [])))).toBe(3);
  });

  test("swapped with another", async () => {
    const swap = (row, other) => [
      { id: row.id, sealed: other.sealed },
      { id: other.id, sealed: row.sealed },
    ];
    expect(Math.max(...(await forEachRow(swap)))).toBe(3);
  });

  test("put back to its older version", async () => {
    const old = rowsOf(earlier);
    const older = ({ id, sealed }) => old.filter((row) => row.id.equals(id) && !row.sealed.equals(sealed));
    const refusals = await forEachRow((row) => older(row).length > 0 && older(row));
    expect(refusals.length).toBeGreaterThanOrEqual(4);
    expect(refusals).toContain(1);
  });
});

describe("through the command line", () => {
  const get = (path = "work/edited") => home.run(["get", path]);

  /** The row of the entry that was edited: the one that changed and whose loss `verify` names by its path. */
  async function staleEntryRow() {
    const now = rowsOf(sound);
    for (const row of rowsOf(earlier).filter(({ id, sealed }) =>
      now.some((r) => r.id.equals(id) && !r.sealed.equals(sealed)),
    )) {
      tamper("UPDATE records SET sealed = ? WHERE id = ?", row.sealed, row.id);
      const verified = await home.run(["verify"]);
      if (/work\/edited.*entry record/.test(verified.stdout + verified.stderr)) return { row, verified };
    }
    throw new Error("verify never named the entry");
  }

  test("a stale entry is named, is not overwritten, and leaves the others alone", async () => {
    const { row, verified } = await staleEntryRow();
    expect(verified.code).toBe(5);
    expect(verified.stdout + verified.stderr).toContain("another version of itself");
    expect(await get()).toMatchObject({ code: 5, stdout: "", stderr: expect.stringContaining("work/edited") });
    expect((await home.run(["set", "work/edited"], { input: "third" })).code).toBe(5);
    expect(rowsOf(home.vaultFile())).toContainEqual(row);
    expect((await get("work/plain")).stdout).toBe("only\n");
  });

  test.each([
    ["the costs", (keyring) => keyring.replace('"passes":2', '"passes":3')],
    ["costs past the ceiling", (keyring) => keyring.replace('"memoryMiB":19', '"memoryMiB":999999')],
    ["the cipher", (keyring) => keyring.replace("xchacha20", "cascade")],
    ["the vault's id", (keyring) => keyring.replace(/"vault":"\w+"/, `"vault":"${"0".repeat(32)}"`)],
    [
      "the list of slots",
      (keyring) => JSON.stringify({ ...JSON.parse(keyring), slots: JSON.parse(keyring).slots.slice(0, 1) }),
    ],
  ])("editing %s in the keyring is exit 5", async (_, edit) => {
    const keyring = withDatabase(sound, (database) =>
      database.prepare("SELECT value FROM header WHERE name = 'keyring'").pluck().get(),
    );
    tamper("UPDATE header SET value = ? WHERE name = 'keyring'", Buffer.from(edit(keyring.toString())));
    expect(await get()).toMatchObject({ code: 5, stdout: "" });
  });

  test.each([
    "DELETE FROM header WHERE name = 'head'",
    "DELETE FROM header WHERE name = 'keyring'",
    "UPDATE header SET value = 'text' WHERE name = 'head'",
    "DELETE FROM records",
    "UPDATE records SET sealed = 7",
    "PRAGMA application_id = 1",
    "PRAGMA user_version = 0",
    "CREATE TRIGGER swallow BEFORE INSERT ON records BEGIN SELECT RAISE(IGNORE); END",
  ])("%s is exit 5", async (sql) => {
    tamper(sql);
    expect(await get()).toMatchObject({ code: 5, stdout: "" });
  });

  test("a row repeated in place of another does not make a backup that lacks it", async () => {
    tamper(`CREATE TABLE loose (id, sealed); INSERT INTO loose SELECT * FROM records; DROP TABLE records;
      ALTER TABLE loose RENAME TO records; UPDATE records SET (id, sealed) = (SELECT id, sealed FROM records WHERE rowid = 50) WHERE rowid = 51`);
    const vault = await openLocalVault(home.vaultFile(), { passphrase: PASSPHRASE });
    await expect(vault.api.backup()).rejects.toMatchObject({ code: "damaged" });
    vault.close();
  });

  test("a whole file that has gone back is exit 5 until it is accepted", async () => {
    copyFileSync(earlier, home.vaultFile());
    expect(await get()).toMatchObject({ code: 5, stdout: "", stderr: expect.stringContaining("--accept-rollback") });
    expect((await home.run(["get", "work/edited", "--vault", earlier])).stdout).toBe("first\n");
    expect(await home.ok(["get", "work/edited", "--accept-rollback"])).toBe("first\n");
    expect((await get()).stdout).toBe("first\n");
  });
});

test("another vault in the file's place is remarked on, and does not clear the way for an old copy", async () => {
  const [own, other] = [await scratchVault(), await scratchVault()];
  const old = readFileSync(own.vaultFile());
  await own.set("site", "value");
  copyFileSync(other.vaultFile(), own.vaultFile());
  expect((await own.run(["ls"])).stderr).toContain("not the vault that was last opened");
  writeFileSync(own.vaultFile(), old);
  expect(await own.run(["get", "site"])).toMatchObject({ code: 5 });
});

test("a purged entry's rows leave the file, bytes and all, and reading changes nothing", async () => {
  const own = await scratchVault();
  await own.set("kept", "value");
  const before = rowsOf(own.vaultFile());
  await own.set("doomed", "first");
  await own.set("doomed", "second");
  await own.ok(["attach", "add", "doomed", own.write("file.bin", Buffer.alloc(20_000))]);
  rmSync(own.path("file.bin"));
  const written = rowsOf(own.vaultFile());
  await own.ok(["rm", "doomed", "--yes"]);
  await own.ok(["trash", "empty", "--yes"]);
  const [file, after] = [readFileSync(own.vaultFile()), rowsOf(own.vaultFile())];
  const gone = written.filter(({ sealed }) => !after.some((row) => row.sealed.equals(sealed)));
  // Three revisions, the chunk and the entry itself, at the least.
  expect(gone.filter(({ id }) => !before.some((row) => row.id.equals(id))).length).toBeGreaterThanOrEqual(5);
  for (const { sealed } of gone)
    for (const at of [0, sealed.length - 24]) expect(file.includes(sealed.subarray(at, at + 24))).toBe(false);
  for (const args of [["get", "kept"], ["ls"], ["verify"], ["status"]]) await own.ok(args);
  expect(readFileSync(own.vaultFile()).equals(file)).toBe(true);
});
