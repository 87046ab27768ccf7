// The promises. Each check reports with `history.violate(INVARIANT, what went wrong in general, the particulars)`.
import { latestOf, setsValue } from "./model.js";
import { BACKUP, DRIVE, ENTRY, OWNERS_DEVICES, vaultOf } from "./places.js";
import { readVault } from "./view.js";

export const INVARIANTS = {
  kept: "An acknowledged edit is on every honest device in the end, unless someone entitled erased it",
  revoked: "Nothing written under a revoked key takes effect unasked",
  retired: "A retired passphrase opens nothing newer",
  forward: "Keys and rollback memory never go back",
  contained: "Damage does not spread",
  whole: "No entry is half there",
  converge: "Honest devices converge, or say why not",
  backups: "No device can empty another's backups",
  orderly: "No command crashes, and an edit that fails is not stored",
};

const EXIT_USAGE = 2;
const EXIT_LOCKED = 3;
const EXIT_DAMAGED = 5;

// After every command

export function checkExit(history, device, words, { exit, stderr }, readsDamage) {
  const [failure] = /unexpected failure.*/.exec(stderr) ?? [];
  if (failure) history.violate("orderly", `${words[0]} crashes`, failure);
  else if (exit === EXIT_DAMAGED && !readsDamage && !history.model.has(device, "is", "suspect")) {
    history.violate("contained", `${words[0]} reports damage on a sound device`, stderr);
  }
}

// After every step, on the device that took it. A change is `{ device, before, after, keyringBefore, claim }`.

function checkArrivals(history, { device, before, after }) {
  const { model } = history;
  for (const item of after.items) {
    const act = !before.items.has(item) && model.origins.get(item);
    if (!act) continue;
    if (device !== "L" && !model.isEntitled(act)) {
      history.violate("revoked", "an edit by someone who is shut out is merged", `${device} has ${item}`);
      model.admit(act);
    }
    const isBackIn = model.actsOf("key").some((key) => key.by === "L" && model.isEntitled(key));
    if (device === "L" && act.isAfterShuttingOut && !isBackIn) {
      history.violate("retired", "someone who is shut out reads a later edit", `L has ${item}`);
    }
  }
}

function checkLosses(history, { device, before, after, worldBefore, claim }) {
  const { model } = history;
  for (const item of before.items) {
    if (after.items.has(item) || !model.origins.has(item)) continue;
    const awaited = model.fileAwaitedBy(item);
    if (awaited && !after.items.has(awaited) && !claim.goesBack && !claim.damage) continue;
    const erasures = model.erasuresOf(item);
    if (erasures.some((act) => device === "L" || model.isEntitled(act))) {
      const wasInForce = before.entries.some(({ hidden, passwords }) => !hidden && item === `password ${passwords[0]}`);
      const keepsBackups = worldBefore.filesIn(`/${device}/backups`).some(([path]) => path.endsWith(".coffer"));
      if (wasInForce && keepsBackups && !claim.goesBack && !claim.damage) model.note(device, "saved", item);
      continue;
    }
    if (claim.goesBack || claim.damage?.endangers.some((kind) => item.startsWith(kind)))
      model.note(item, "is", "endangered");
    else if (erasures.length > 0) {
      history.violate("revoked", "an erasure by someone who is shut out is merged", `${device} has lost ${item}`);
      for (const act of erasures) model.admit(act);
    } else if (model.isHonest(device) && !model.has(item, "is", "reported")) {
      history.violate("kept", `${claim.damage ? "a repair" : "a device"} drops an edit`, `${device} has lost ${item}`);
      model.note(item, "is", "reported");
    }
  }
}

function checkHiding(history, { device, before, after }) {
  const hides = history.model.actsOf("hide");
  const hasHidden = ({ entries }) => entries.some(({ hidden }) => hidden);
  if (device === "L" || hasHidden(before) || !hasHidden(after)) return;
  if (hides.some((act) => history.model.isEntitled(act))) return;
  history.violate("revoked", "hiding by someone who is shut out is merged", `on ${device}`);
  for (const act of hides) history.model.admit(act);
}

function checkKeyring(history, { device, keyringBefore }) {
  const { model } = history;
  const { key, slots } = model.devices[device].keyring;
  if (key !== keyringBefore.key && model.has(device, "dropped", key)) {
    history.violate("forward", "a vault key that was replaced is back", `on ${device}`);
  }
  for (const { id } of slots.filter(({ id }) => !keyringBefore.slots.some((slot) => slot.id === id))) {
    const { secret, act } = model.slots.get(id);
    if (model.has(device, "dropped", id)) {
      history.violate("forward", "a key that was changed or removed is back", `"${secret}" on ${device}`);
      model.forget(device, "dropped", id);
    } else if (device !== "L" && !model.isEntitled(model.acts.get(act))) {
      history.violate("revoked", "a key made by someone who is shut out gets in", `"${secret}" on ${device}`);
      model.admit(model.acts.get(act));
    }
  }
}

/** Tries each passphrase that the device has seen retired on its vault, and on every copy that it has just written. */
async function checkRetired(history, { device, keyringBefore, worldBefore }) {
  const { model, world } = history;
  const { key, slots } = model.devices[device].keyring;
  const isDropped = (id) => model.has(device, "dropped", id);
  const current = slots.filter(({ id }) => !isDropped(id)).map(({ id }) => model.slots.get(id).secret);
  const retired = [...model.slots].filter(([id, { kind }]) => kind === "passphrase" && isDropped(id));
  const secrets = new Set(retired.map(([, { secret }]) => secret).filter((secret) => !current.includes(secret)));
  if (secrets.size === 0) return;
  const copies = [...world.filesIn(`/${device}/backups`), ...world.filesIn(DRIVE), [BACKUP, world.get(BACKUP)]]
    .filter(([path, file]) => path.endsWith(".coffer") && file?.digest !== worldBefore.get(path)?.digest)
    .map(([path]) => path);
  for (const secret of secrets) {
    for (const file of [...(key === keyringBefore.key ? [] : [vaultOf(device)]), ...copies]) {
      const { exit } = await history.probe(device, ["verify", file], secret);
      const what = copies.includes(file) ? "a later backup" : "the vault";
      if (exit !== EXIT_LOCKED) history.violate("retired", `it opens ${what}`, `"${secret}" opens ${file}`);
    }
  }
}

/** Puts the last sound file back in the place of the one that has replaced it. */
async function checkRollbackMemory(history, { device, before, claim }) {
  if (!claim.replacesFile) return;
  const world = history.world.with(vaultOf(device), before.file);
  const { exit } = await history.probe(device, ["ls"], before.passphrase, world);
  if (exit !== EXIT_DAMAGED) history.violate("forward", "an older file is accepted", `on ${device}, with exit ${exit}`);
}

export async function checkStep(history, change) {
  for (const check of [checkArrivals, checkLosses, checkHiding, checkKeyring]) check(history, change);
  await checkRetired(history, change);
  await checkRollbackMemory(history, change);
}

// At rest, on the honest devices whose sync has nothing more to say.

function checkConvergence(history, [first, ...others]) {
  const contentsOf = (device) => JSON.stringify(history.views[device].entries);
  const slotsOf = (device) => String(history.model.devices[device].keyring.slots.map(({ id }) => id).sort());
  for (const device of others) {
    if (contentsOf(device) !== contentsOf(first)) history.violate("converge", "entries differ", `${first}, ${device}`);
    else if (slotsOf(device) !== slotsOf(first)) history.violate("converge", "keys differ", `${first}, ${device}`);
  }
}

/** Where L is honest, all that it did counts. */
const isErased = (model, item) => model.erasuresOf(item).some((act) => model.isEntitled(act) || model.isHonest("L"));

function checkNothingIsMissing(history, settled) {
  const { model, views } = history;
  for (const item of model.origins.keys()) {
    const lacking = settled.find((device) => !views[device].items.has(item));
    if (!lacking || !settled.some((device) => model.has(device, "held", item))) continue;
    if (isErased(model, item) || model.mayBeGone(item)) continue;
    history.violate("kept", "an edit is missing at rest", `${lacking} lacks ${item}`);
  }
}

/**
 * What was erased stays erased, so new values that crossed an erasure stand alone, in an entry tagged `recovered`.
 * Whoever restored the entry from the trash wanted all of it, but a sync cannot open a hidden entry to keep that.
 */
function checkWhole(history, device, entry) {
  const { model } = history;
  if ([...model.origins.keys()].some((item) => item.startsWith("revision") && model.mayBeGone(item))) return;
  const writes = model.writesIn(entry);
  const isOwedAll = writes.some(({ restores }) => restores) && !entry.hidden && model.actsOf("hide").length === 0;
  const standsAlone = entry.tags.includes("recovered") && writes.some(setsValue) && !isOwedAll;
  const isUnreadable = (size) => !entry.items.includes(`file ${size}`) && !model.mayBeGone(`file ${size}`);
  const [missing] = [
    entry.passwords.length + entry.files.length === 0 && !entry.username && "value at all",
    !standsAlone && !entry.username && "user name",
    !standsAlone && entry.passwords.length === 0 && "password",
    entry.files.some(isUnreadable) && "bytes for its attachment",
  ].filter(Boolean);
  if (missing) history.violate("whole", `an entry has no ${missing}`, `${entry.path} on ${device}`);
}

/** Having an edit in the history is not enough: the latest ones must be the ones that count. */
function checkLatestShow(history, device, entry) {
  const { model } = history;
  const writes = model.writesIn(entry);
  const isSpread = !model.has(device, "is", "suspect") && model.happened("damage");
  const report = (part) =>
    history.violate(
      isSpread ? "contained" : "kept",
      `the latest ${part} is not in force`,
      `${entry.path} on ${device}`,
    );
  for (const { password } of latestOf(writes.filter(({ password }) => password))) {
    if (!entry.passwords.includes(password)) report("password");
  }
  for (const { file } of latestOf(writes.filter(({ file }) => file !== undefined))) {
    const isOwed = file && !isErased(model, `file ${file}`) && !model.mayBeGone(`file ${file}`);
    if (isOwed && !entry.files.includes(file) && !entry.hasRivalFiles) report("attachment");
  }
  if (entry.trashed && latestOf(writes).some(({ trashed }) => !trashed)) report("edit or restoring");
}

/** An erasure is an edit too. Only a write that it did not cover, or a step that goes back, may undo it. */
function checkErasedStaysErased(history, device, entry) {
  const { model } = history;
  if (model.happened("damage", "going back") || model.actsOf("hide").length > 0) return;
  const isErasedByOwner = (item) => model.erasuresOf(item).some(({ by }) => OWNERS_DEVICES.includes(by));
  const revisions = entry.versions.map(({ revision }) => revision);
  if (entry.path === ENTRY && revisions.every(isErasedByOwner)) {
    history.violate("kept", "an erased entry is still there", `on ${device}`);
  }
}

async function checkSound(history, device) {
  const { model } = history;
  if ([...model.origins.keys()].some((item) => model.mayBeGone(item))) return;
  const { exit, stdout } = await history.probe(device, ["verify"]);
  if (exit !== 0) history.violate("contained", "a vault does not verify at rest", `${device}: ${stdout}`);
}

/** What the device has lost to another's erasure can be brought back, until its user lets it go. */
async function checkBackups(history, device) {
  const { model } = history;
  const isOwn = ({ by }) => by === device;
  if (history.released.includes(device) || model.has(device, "has", "let-go") || model.actsOf("hide").some(isOwn))
    return;
  const saved = [...model.origins.keys()].filter((item) => model.has(device, "saved", item));
  const owed = saved.filter((item) => !model.erasuresOf(item).some(isOwn) && !history.views[device].items.has(item));
  if (owed.length === 0) return;
  const trial = history.fork();
  await trial.coffer(device, ["backup", "--auto"]);
  // The first release has no such command.
  if ((await trial.coffer(device, ["backup", "--bring-back"])).exit === EXIT_USAGE) return;
  const { value } = await trial.withVault(device, readVault);
  const lost = owed.find((item) => !value?.items.has(item));
  if (lost) history.violate("backups", "an entry that was erased elsewhere is in none", `${device} lacks ${lost}`);
}

export async function checkRest(history, settled) {
  if (settled.length === 0) return;
  checkConvergence(history, settled);
  checkNothingIsMissing(history, settled);
  for (const device of settled) {
    for (const entry of history.views[device].entries) {
      checkLatestShow(history, device, entry);
      // Only the device whose edit crossed an erasure still has the values to keep the entry whole.
      const isReleased = ({ by }) => history.released.includes(by);
      if (entry.tags.includes("recovered") && history.model.writesIn(entry).some(isReleased)) continue;
      for (const check of [checkWhole, checkErasedStaysErased]) check(history, device, entry);
    }
    if (device !== "L") await checkBackups(history, device);
  }
  const isAtRisk = history.model.happened("damage", "remote fault", "going back");
  for (const device of isAtRisk ? settled : settled.slice(0, 1)) await checkSound(history, device);
}
