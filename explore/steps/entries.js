// Steps that change entries.
import { ATTACHMENT, DEVICES, DRIVE_VAULT, ENTRY, keyringIn, vaultOf } from "../places.js";
import { attachmentOfSize } from "../view.js";

const flagsFor = ({ hidden }) => (hidden ? ["--hidden"] : []);

function target({ model, views }, device, wanted) {
  if (!model.devices[device].isReadable) return undefined;
  return views[device].entries.find((entry) => entry.path === ENTRY && wanted(entry));
}

const liveEntry = (history, device) => target(history, device, ({ trashed }) => !trashed);

/** Where nothing can be read back, the password stands for the edit. It may have replaced any other. */
function recordBlindWrite(model, device, password) {
  const saw = model.actsOf("write").map(({ name }) => name);
  return model.record(device, "write", { items: [`password ${password}`], saw, password, isBlind: true });
}

function recordWrite(model, device, before, after) {
  const items = [...after.items].filter((item) => !before.items.has(item) && !model.origins.has(item));
  const isNew = ({ revision }) => items.includes(revision);
  const entry = after.entries.find(({ versions }) => versions.some(isNew));
  if (!entry) return;
  const versions = entry.versions.filter(isNew);
  const { password } = versions.findLast((version) => version.password) ?? {};
  const { file } = versions.findLast((version) => version.file !== undefined) ?? {};
  const saw = before.entries.flatMap((seen) => model.writesIn(seen)).map(({ name }) => name);
  const isAfterShuttingOut = device !== "L" && model.happened("start") && model.shutsOut(device);
  const { id, trashed } = entry;
  const restores = !trashed && before.entries.some((seen) => seen.id === id && seen.trashed);
  model.record(device, "write", { items, saw, password, file, trashed, restores, isAfterShuttingOut });
}

/** `promised` is the item that must be there once the command has succeeded. */
async function write(history, device, words, { stdin, promised } = {}) {
  const { model, world } = history;
  const { exit, stderr } = await history.coffer(device, words, { stdin });
  // Opening hidden entries takes in late edits, whatever becomes of the command.
  const isChanged =
    history.world.get(vaultOf(device)).digest !== world.get(vaultOf(device)).digest && !words.includes("--hidden");
  function record(before, after) {
    if (exit !== 0 && isChanged) history.violate("orderly", "an edit fails, and is stored", stderr);
    if (exit !== 0) return;
    if (after) recordWrite(model, device, before, after);
    if (after && promised && !after.items.has(promised)) history.violate("kept", "an edit is not stored", promised);
  }
  await history.review(device, world, { record });
  if (exit !== 0 || words[0] !== "set" || model.devices[device].isReadable) return;
  recordBlindWrite(model, device, stdin);
  model.note(device, "held", promised);
  const view = history.views[device];
  history.views[device] = { ...view, items: new Set([...view.items, promised]) };
}

/** For the commands that are about a whole entry, where the model needs no revision. */
async function act(history, device, words, kind, items) {
  const { model, world } = history;
  const { exit } = await history.coffer(device, words);
  await history.review(device, world, { record: () => exit === 0 && kind && model.record(device, kind, { items }) });
}

/** Where the entry is gone, it makes another. */
export async function edit(history, device, _choose, path = ENTRY) {
  const entry = path === ENTRY && liveEntry(history, device);
  // A view shows late edits as taken in, and `set` would take the id of one that is not for a new entry's name.
  const mayBeLate = entry && !entry.hidden && history.model.actsOf("hide").length > 0;
  if (mayBeLate && (await history.probe(device, ["show", entry.id])).exit !== 0) await openHidden(history, device);
  const password = history.model.nextName(device);
  const words = entry ? ["set", entry.id, ...flagsFor(entry)] : ["set", path, "--username", "ada"];
  return write(history, device, words, { stdin: password, promised: `password ${password}` });
}

async function attach(history, device) {
  const entry = liveEntry(history, device);
  if (!entry) return;
  const size = 100 + DEVICES.length * history.model.devices[device].acts + DEVICES.indexOf(device);
  const words = ["attach", "add", entry.id, "-", "--name", ATTACHMENT, ...flagsFor(entry)];
  await write(history, device, words, { stdin: attachmentOfSize(size), promised: `file ${size}` });
}

async function trash(history, device) {
  const entry = liveEntry(history, device);
  if (entry) await write(history, device, ["rm", entry.id, "--yes", ...flagsFor(entry)]);
}

async function restoreFromTrash(history, device) {
  const entry = target(history, device, ({ trashed }) => trashed);
  if (entry) await write(history, device, ["trash", "restore", entry.id, ...flagsFor(entry)]);
}

async function erase(history, device) {
  if (!target(history, device, ({ trashed }) => trashed)) await trash(history, device);
  const entry = target(history, device, ({ trashed }) => trashed);
  if (!entry) return;
  const words = ["trash", "empty", entry.id, "--yes", ...flagsFor(entry)];
  await act(history, device, words, "erase", [...entry.items, ...entry.namedFiles]);
}

async function undo(history, device) {
  if (history.model.devices[device].isReadable) await write(history, device, ["undo"]);
}

async function bringBack(history, device) {
  if (!history.model.devices[device].isReadable) return;
  const { world } = history;
  await write(history, device, ["backup", "--bring-back"]);
  if (history.world.digest !== world.digest) history.model.note(device, "has", "let-go");
}

async function prune(history, device) {
  const entry = liveEntry(history, device);
  const replaced = entry?.namedFiles.filter((item) => !entry.files.some((size) => item === `file ${size}`)) ?? [];
  if (replaced.length === 0) return;
  await act(history, device, ["attach", "prune", entry.id, "--yes", ...flagsFor(entry)], "erase", replaced);
}

async function hide(history, device) {
  if (target(history, device, ({ hidden }) => !hidden)) {
    await act(history, device, ["hide", ENTRY, "--allow-weak"], "hide", []);
  }
}

async function unhide(history, device) {
  if (target(history, device, ({ hidden }) => hidden)) await act(history, device, ["unhide", ENTRY]);
}

/** This takes in the edits that crossed a hiding. */
async function openHidden(history, device) {
  if (history.model.actsOf("hide").length > 0) await act(history, device, ["ls", "--hidden"]);
}

async function editOnDrive(history, device) {
  const { model, world } = history;
  const file = world.get(DRIVE_VAULT);
  const unlockedSlot = file && model.unlockedSlots(device, keyringIn(file)).find(({ kind }) => kind === "passphrase");
  if (!unlockedSlot) return;
  const stdin = model.nextName(device);
  const words = ["set", ENTRY, "--username", "ada", "--vault", DRIVE_VAULT];
  const { exit } = await history.coffer(device, words, { stdin, env: { COFFER_PASSPHRASE: unlockedSlot.secret } });
  if (exit !== 0) return;
  const { name, items } = recordBlindWrite(model, device, stdin);
  if (device === "L") model.note(name, "reached", "drive");
  else model.note(items[0], "is", "on-the-drive");
}

export const ENTRY_STEPS = {
  ...{ edit, attach, trash, erase, undo, prune, hide, unhide },
  "trash restore": restoreFromTrash,
  "bring back": bringBack,
  "open hidden": openHidden,
  "edit on the drive": editOnDrive,
};
