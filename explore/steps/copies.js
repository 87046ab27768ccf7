// Steps that make, merge or restore other copies of the vault.
import { afterWaiting } from "../machine/process.js";
import { BACKUP, DEVICES, DRIVE, vaultOf } from "../places.js";
import { User } from "../user.js";
import { takeIn } from "./intake.js";

const MONTH_MS = 31 * 86_400_000;

const plain =
  (...words) =>
  async (history, device) => {
    const { world } = history;
    await history.coffer(device, words);
    await history.review(device, world);
  };

const backUp = plain("backup", "--auto");

async function backUpToFile(history, device) {
  if (device !== "L") await plain("backup", "--out", BACKUP, "--yes")(history, device);
}

function backUpAMonthLater(history, device) {
  history.world = afterWaiting(history.world, device, MONTH_MS);
  history.model.note(device, "has", "let-go");
  return backUp(history, device);
}

function scrub(history, device) {
  if (history.model.actsOf("erase").length + history.model.actsOf("hide").length === 0) return undefined;
  history.model.note(device, "has", "let-go");
  return plain("backup", "--scrub", "--yes")(history, device);
}

/** The user has the backup's passphrase or the vault's, and is asked for whichever else is needed. */
async function restore(history, device, choose) {
  const { model, world } = history;
  if (!world.get(BACKUP)) return;
  const user = new User(history, device, choose);
  const attempt = (passphrase, ...flags) =>
    history.coffer(device, ["restore", BACKUP, "--yes", ...flags], {
      env: { COFFER_PASSPHRASE: passphrase },
      answer: user.answer,
    });
  let result = await attempt(model.devices[device].passphrase);
  let acceptsOlderKeys = false;
  for (const passphrase of user.passphrases()) {
    if (result.exit !== 3) break;
    result = await attempt(passphrase);
    if (result.exit !== 3 || !result.stderr.includes("--accept-rollback")) continue;
    acceptsOlderKeys = choose("older keys", ["refuse", "accept"]) === "accept";
    if (!acceptsOlderKeys) break;
    result = await attempt(passphrase, "--accept-rollback");
  }
  const isDone = result.exit === 0;
  if (isDone) model.note("history", "has", "going back");
  if (acceptsOlderKeys) {
    model.note(device, "has", "let-go");
    model.forget(device, "is", "warned");
  }
  const claim = { mends: true, goesBack: true, replacesFile: true, acceptsOlderKeys };
  await history.review(device, world, isDone ? claim : {});
}

/** Runs `words`, and then, if something is held, gives each answer that `actions` has. */
async function bringIn(history, device, choose, channels, { words, actions, inScript, readsDamage }) {
  const attempt = (held) =>
    takeIn(history, device, channels, async () => {
      const user = new User(history, device, choose);
      const flags = held ? ["--held", held, ...(held === "discard" ? ["--yes"] : [])] : [];
      const answer = inScript ? undefined : user.answer;
      const result = await history.coffer(device, [...words, ...flags], { answer, readsDamage });
      const asked = held === "merge" || user.hasAgreed || (inScript && !erasesOrWasRemoved(history.model));
      return { ...result, held, asked, claim: { output: result.stdout + result.stderr } };
    });
  const first = await attempt();
  if (first.exit === 0 || !first.stderr.includes("--held")) return first;
  const held = choose("held", ["leave", ...actions]);
  return held === "leave" ? first : attempt(held);
}

/** Otherwise a script that names a file has asked for what is in it. */
function erasesOrWasRemoved(model) {
  const erases = [...model.actsOf("erase"), ...model.actsOf("hide")].some((act) => !model.isEntitled(act));
  return erases || model.happened("removal of L");
}

async function merge(history, device, choose) {
  const { model, world } = history;
  const source = choose("from", [...DEVICES.filter((other) => other !== device), "the backup"]);
  const file = DEVICES.includes(source) ? vaultOf(source) : BACKUP;
  if (!world.get(file)) return;
  if (source === "L") model.releaseFromL(["L"]);
  const inScript = source === "L" && choose("on", ["a terminal", "a script"]) === "a script";
  const readsDamage = model.has(source, "is", "suspect");
  const options = { words: ["merge", file], actions: ["merge"], inScript, readsDamage };
  await bringIn(history, device, choose, { channels: [source], sendsTo: [] }, options);
}

async function portable(history, device, choose) {
  const { model } = history;
  const options = { words: ["portable", DRIVE], actions: ["merge", "discard"] };
  const { exit, held } = await bringIn(history, device, choose, { channels: ["drive"] }, options);
  if (exit !== 0) return;
  for (const item of [...model.origins.keys()].filter((item) => model.has(item, "is", "on-the-drive"))) {
    model.forget(item, "is", "on-the-drive");
    if (held === "discard" || !model.devices[device].isReadable || history.views[device].items.has(item)) continue;
    history.violate("kept", "portable drops an edit that was made on the drive", `${device} lacks ${item}`);
  }
}

export const COPY_STEPS = {
  backup: backUp,
  "backup a month later": backUpAMonthLater,
  "backup to a file": backUpToFile,
  "backup scrub": scrub,
  ...{ restore, merge, portable },
};
