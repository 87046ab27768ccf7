// Damage to a vault's file, and its repair.
import { bytesOf, copyOf, tablesIn } from "../machine/database.js";
import { File } from "../machine/world.js";
import { addressOf, vaultOf } from "../places.js";
import { User } from "../user.js";
import { findRows } from "../view.js";
import { takeIn } from "./intake.js";
import { recover } from "./keys.js";
import { withByteChanged } from "./sync.js";

const [NO_ITEM, FILES, ANY_ITEM] = [[], ["file"], ["revision", "password", "file"]];

const withLetterChanged = (text) => `${text.slice(0, 9)}${text[9] === "A" ? "B" : "A"}${text.slice(10)}`;

/** `endangers` are the kinds of item whose only copy this damage may destroy. `harm` is false if it finds no target. */
const damage = (endangers, harm) => async (history, device, choose) => {
  const { model, world } = history;
  if (model.devices[device].damage || history.released.includes(device)) return;
  const file = world.get(vaultOf(device));
  const tables = copyOf(tablesIn(file.bytes));
  if (!(await harm(tables, history, device, choose))) return;
  history.world = world.with(vaultOf(device), new File(bytesOf(tables), file.inode));
  model.update(device, { damage: { endangers } });
  model.note(device, "is", "suspect");
  // The damaged record may be the one in which the device noted a warning.
  model.forget(device, "is", "warned");
  model.note("history", "has", "damage");
  await history.review(device, history.world);
};

function harmKeyring({ header }, change) {
  const keyring = JSON.parse(header.get("keyring"));
  change(keyring);
  return header.set("keyring", Buffer.from(JSON.stringify(keyring)));
}

const harmSealed = (tables) =>
  harmKeyring(tables, (keyring) => Object.assign(keyring, { sealed: withLetterChanged(keyring.sealed) }));

const harmBox = (tables, { model }, device) =>
  harmKeyring(tables, ({ slots }) => {
    const slot = slots.find(({ id }) => model.slots.get(id).secret === model.devices[device].passphrase) ?? slots[0];
    slot.box = withLetterChanged(slot.box);
  });

function harmRow({ rows }, key) {
  if (!rows.has(key)) return false;
  const [rowid, id, sealed] = rows.get(key);
  return rows.set(key, [rowid, id, withByteChanged(sealed)]);
}

const harmRowOf = (part) => async (tables, history, device) =>
  harmRow(tables, (await history.withVault(device, findRows)).value?.[part]);

function harmAnyRow(tables, _history, _device, choose) {
  const keys = [...tables.rows.keys()].sort();
  const numbers = keys.map((_, index) => String(index + 1));
  return harmRow(tables, keys[choose("row", numbers) - 1]);
}

/** Where it refuses and names what else would help, the user gives that too, or leaves it. */
export async function repair(history, device, choose, passphrase = history.model.devices[device].passphrase) {
  const { model, views } = history;
  const { remotes } = views[device];
  if (!model.devices[device].damage) return;
  const helps = new User(history, device, choose);
  const attempt = (flags, env) =>
    takeIn(history, device, { channels: remotes, sendsTo: [] }, async () => {
      const { answer } = new User(history, device, choose);
      const words = ["repair", "--json", ...flags];
      const result = await history.coffer(device, words, { env: { COFFER_PASSPHRASE: passphrase, ...env }, answer });
      const claim = result.exit === 0 && { mends: true, replacesFile: JSON.parse(result.stdout).repaired };
      return { ...result, claim: { ...claim, output: result.stderr } };
    });
  let { exit, stderr } = await attempt([], {});
  const needsCode = stderr.includes("--use-recovery-code");
  if (
    exit !== 0 &&
    (needsCode || /sync.secret/i.test(stderr)) &&
    choose("more", ["give it", "leave it"]) === "give it"
  ) {
    const env = { COFFER_RECOVERY_CODE: helps.recoveryCodes()[0], COFFER_SYNC_SECRET: helps.syncSecrets().at(-1) };
    ({ exit, stderr } = await attempt(needsCode && env.COFFER_RECOVERY_CODE ? ["--use-recovery-code"] : [], env));
  }
  if (exit === 0 && !model.devices[device].passphrase) await recover(history, device);
  if (exit !== 0 || !stderr.includes("coffer remote add")) return;
  for (const remote of remotes) await history.coffer(device, ["remote", "add", ...addressOf(remote)]);
  await history.review(device, history.world);
}

async function repairWithEarlierPassphrase(history, device, choose) {
  const { model } = history;
  const dropped = [...model.slots].filter(
    ([id, { kind }]) => kind === "passphrase" && model.has(device, "dropped", id),
  );
  const secrets = [...new Set(dropped.map(([, { secret }]) => secret))].sort();
  if (secrets.length > 0 && model.devices[device].damage)
    await repair(history, device, choose, choose("with", secrets));
}

export const DAMAGE_STEPS = {
  "damage keyring": damage(NO_ITEM, harmSealed),
  "damage box": damage(NO_ITEM, harmBox),
  "damage head": damage(NO_ITEM, ({ header }) => header.delete("head")),
  "damage tree": damage(NO_ITEM, harmRowOf("tree")),
  "damage index": damage(NO_ITEM, harmRowOf("index")),
  "damage ledger": damage(NO_ITEM, harmRowOf("ledger")),
  "damage attachment": damage(FILES, harmRowOf("attachment")),
  "damage entry": damage(ANY_ITEM, harmRowOf("entry")),
  "damage revision": damage(ANY_ITEM, harmRowOf("revision")),
  "damage any record": damage(ANY_ITEM, harmAnyRow),
  repair,
  "repair with an earlier passphrase": repairWithEarlierPassphrase,
};
