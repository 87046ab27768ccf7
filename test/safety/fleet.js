// Devices that have one vault with the entry `bank`, and sync through one folder. Only the command line is used.
import { cpSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import Database from "better-sqlite3";
import { scratchHome, scratchVault } from "../support/home.js";
import { as, changingTo } from "./support.js";

export const PARTNER = "amber willow lantern brook";
export const WEAK = "--allow-weak";

let template;

async function prepare() {
  const home = await scratchVault();
  await home.set("bank", "first");
  await home.ok(["key", "add", "partner", WEAK], changingTo(PARTNER, { COFFER_KEEP_BACKUPS: "0" }));
  return home;
}

function deviceWith(file) {
  const home = scratchHome();
  mkdirSync(dirname(home.vaultFile()), { recursive: true });
  cpSync(file, home.vaultFile());
  return Object.assign(home, {
    sync: (options) => home.run(["sync"], options),
    value: async (path = "bank", ...flags) => (await home.run(["get", path, ...flags])).stdout.trim(),
    opensWith: async (passphrase) => (await home.run(["ls"], as(passphrase))).code === 0,
    async passwd(next, ...flags) {
      await home.ok(["passwd", WEAK, ...flags], changingTo(next));
      home.env.COFFER_PASSPHRASE = next;
    },
    async erase(path, ...flags) {
      await home.ok(["rm", path, "--yes", ...flags]);
      return home.run(["trash", "empty", "--yes", ...flags]);
    },
    removePartner: () =>
      home.ok(["key", "rm", "partner", "--yes"], { env: { COFFER_RECOVERY_CODE: home.recoveryCode } }),
    /** For each automatic backup, the newest first, what it gives for `path`. */
    async inBackups(path = "bank") {
      const values = [];
      for (const { file } of await home.json(["backup", "--list"])) {
        const look = Object.assign(scratchHome().env, { COFFER_PASSPHRASE: home.env.COFFER_PASSPHRASE });
        await home.ok(["restore", file], { env: look });
        values.push((await home.run(["get", path], { env: look })).stdout.trim());
      }
      return values;
    },
  });
}

/** One device with no remote. Its vault has the passphrases `main` and `partner`, and no backup. */
export async function lone() {
  template ??= prepare();
  const source = await template;
  return Object.assign(deviceWith(source.vaultFile()), { recoveryCode: source.recoveryCode });
}

export async function fleet() {
  const a = await lone();
  await a.ok(["remote", "add", "shared"]);
  await a.ok(["sync"]);
  const [b, lost] = [1, 2].map(() => Object.assign(deviceWith(a.vaultFile()), { recoveryCode: a.recoveryCode }));
  const packs = () => readdirSync(a.path("shared")).map((name) => join(a.path("shared"), name));
  return { a, b, lost, packs };
}

export function inFile(file, work) {
  const database = new Database(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

const otherLetter = (text) => `${text.slice(0, 40)}${text[40] === "A" ? "B" : "A"}${text.slice(41)}`;

function changeKeyring(file, change) {
  inFile(file, (database) => {
    const keyring = JSON.parse(database.prepare("SELECT value FROM header WHERE name = 'keyring'").pluck().get());
    change(keyring);
    database.prepare("UPDATE header SET value = ? WHERE name = 'keyring'").run(Buffer.from(JSON.stringify(keyring)));
  });
}

export const damage = {
  sealed: (file) => changeKeyring(file, (keyring) => Object.assign(keyring, { sealed: otherLetter(keyring.sealed) })),
  box: (file) => changeKeyring(file, ({ slots: [slot] }) => Object.assign(slot, { box: otherLetter(slot.box) })),
  head: (file) => inFile(file, (database) => database.exec("DELETE FROM header WHERE name = 'head'")),
  row: (file, id) =>
    inFile(file, (database) => database.prepare("UPDATE records SET sealed = randomblob(600) WHERE id = ?").run(id)),
  largestRow(file) {
    const largest = "SELECT id FROM records ORDER BY length(sealed) DESC LIMIT 1";
    damage.row(
      file,
      inFile(file, (database) => database.prepare(largest).pluck().get()),
    );
  },
};
