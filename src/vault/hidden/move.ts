// Hiding and unhiding copy entries to new ids, history and all, and purge the old ones.
import type { Contents } from "../contents.ts";
import { encodeJson } from "../encoding.ts";
import { blobsIn, chunkNames, isMissing } from "../entries/blobs.ts";
import type { Collection, Loaded } from "../entries/collection.ts";
import { holdsNoValue } from "../entries/crossed-erasure.ts";
import { NO_HISTORY, type Revision } from "../entries/history.ts";
import { FLAGS } from "../entries/index-item.ts";
import { findAll } from "../entries/lookup.ts";
import { recordUndoStep } from "../entries/undo.ts";
import { addErasedHere, claimErasures } from "../erasures.ts";
import { CofferError } from "../errors.ts";
import { foldPath, isInFolder } from "../path.ts";
import { hiddenCollection } from "./hidden-collection.ts";
import type { Space } from "./space.ts";

/** Moving those that are `waiting` would erase, on every device, attachments that are still on their way here. */
function byArrival(collection: Collection, entry: Loaded): Record<"whole" | "waiting", Revision[]> {
  const { revisions, erased } = collection.history(entry);
  const all = [...revisions, ...(entry.record.standIns ?? [])];
  const waits = (revision: Revision) =>
    blobsIn([revision]).some((blob) => !erased.includes(blob.blob) && isMissing(collection.records, entry.id, blob));
  return { whole: all.filter((revision) => !waits(revision)), waiting: all.filter(waits) };
}

/** The bytes may never come, so a late edit does not wait for those of another. */
const canMove = (collection: Collection, entry: Loaded) => byArrival(collection, entry).whole.length > 0;

/** Bytes that a late edit lacks have gone ahead with the entry, so only the entry's own move may call any erased. */
function move(
  source: Loaded,
  from: Collection,
  to: Collection,
  newId: string,
  how: { late?: true; into?: Space },
): void {
  const entry = from.commitStandIns(source);
  const { erased } = from.history(entry);
  const { whole: revisions, waiting } = byArrival(from, entry);
  const gone = blobsIn(revisions).flatMap(({ blob }) => (!how.late && erased.includes(blob) ? blob : []));
  for (const blob of blobsIn(revisions)) {
    const names = chunkNames(newId, blob);
    const mark = to.hidden && gone.includes(blob.blob) ? new Uint8Array(0) : undefined;
    for (const [index, name] of chunkNames(entry.id, blob).entries()) {
      const chunk = from.records.get(name) ?? mark;
      if (chunk) to.putChunk(names[index] ?? "", chunk);
    }
  }
  to.absorb(to.load(newId), { ...NO_HISTORY, revisions, erased: gone });
  from.purge(entry, how.into && [how.into.id], waiting);
}

/** The entries in a folder or at a path, those in the trash included; else the one with that id. */
function select(collection: Collection, path: string): Loaded[] {
  const items = collection.index
    .all()
    .filter((item) => !item.has(FLAGS.unlisted) && (item.foldedPath === foldPath(path) || isInFolder(item.path, path)));
  const chosen = items.length > 0 ? items : findAll([collection], { entry: path }).map(({ item }) => item);
  return chosen.map((item) => {
    const entry = collection.open(item);
    if (byArrival(collection, entry).waiting.length === 0) return entry;
    throw new CofferError("failed", `an attachment of "${item.path}" has not arrived whole; nothing was changed`, {
      hint: 'run "coffer sync" first, or give it up with "coffer attach rm" and "coffer attach prune"',
    });
  });
}

function conclude(contents: Contents, path: string, moved: number, verb: "hide" | "unhide"): number {
  if (moved === 0) {
    throw new CofferError("not-found", `no ${verb === "hide" ? "" : "hidden "}folder or entry "${path}"`);
  }
  recordUndoStep(contents.records, { label: verb, revisions: [] });
  contents.logEvent(verb === "hide" ? "hid entries" : "returned hidden entries");
  return moved;
}

export function hide(contents: Contents, space: Space, path: string): number {
  if (path === "") throw new CofferError("invalid", "name the folder or entry to hide");
  const entries = select(contents.collection, path);
  if (!contents.records.stamp(`space/${space.id}`)) contents.share(`space/${space.id}`, encodeJson(space.slot));
  const hidden = hiddenCollection(contents, space);
  for (const entry of entries)
    move(entry, contents.collection, hidden, space.derive("hide", entry.id), { into: space });
  claimErasures(contents);
  return conclude(contents, path, entries.length, "hide");
}

export function unhide(contents: Contents, spaces: Space[], path: string): number {
  let moved = 0;
  for (const space of spaces) {
    const hidden = hiddenCollection(contents, space);
    const entries = select(hidden, path);
    contents.collection.index.checkRoomFor(entries.length);
    for (const entry of entries) move(entry, hidden, contents.collection, space.derive("unhide", entry.id), {});
    moved += entries.length;
  }
  addErasedHere(contents, { moved: [...contents.erased] });
  return conclude(contents, path, moved, "unhide");
}

/** Edits that another device made to entries before it knew that they had moved to this space. */
function lateForHiding({ collection }: Contents, space: Space): Loaded[] {
  return collection.index
    .at("")
    .map((item) => collection.load(item.id))
    .filter((entry) => entry.record.hiddenIn?.includes(space.id) && canMove(collection, entry));
}

/** An entry's new id tells one that has left the space from one that was purged there. */
export function hasLeft({ records }: Contents, space: Space, id: string): boolean {
  return records.stamp(`entry/${space.derive("unhide", id)}`) !== undefined;
}

/** The same for entries that have left the space. */
function lateForUnhiding(contents: Contents, space: Space, hidden: Collection): Loaded[] {
  return [...hidden.scan()].filter(
    (entry) => entry.state && hasLeft(contents, space, entry.id) && canMove(hidden, entry),
  );
}

/** What outlived its entry's purge, and has no value. A merge could not open it to keep the entry whole. */
function shellsIn(contents: Contents, space: Space, hidden: Collection): Loaded[] {
  const wasErased = (entry: string, revision: string) =>
    contents.records.get(space.itemName(`revision/${entry}/${revision}`))?.length === 0;
  return [...hidden.scan()].filter((entry) => {
    if (!entry.state || !holdsNoValue(entry.state) || hasLeft(contents, space, entry.id)) return false;
    return hidden.history(entry).revisions[0]?.parents.some((parent) => wasErased(entry.id, parent));
  });
}

export function hasLateEdits(contents: Contents, space: Space): boolean {
  const hidden = hiddenCollection(contents, space);
  return [lateForHiding, lateForUnhiding, shellsIn].some((find) => find(contents, space, hidden).length > 0);
}

/** Takes each late edit one move nearer to its entry, which may have moved again since. */
export function collectLateEdits(contents: Contents, space: Space): void {
  const { collection } = contents;
  const hidden = hiddenCollection(contents, space);
  for (const entry of lateForHiding(contents, space)) {
    move(entry, collection, hidden, space.derive("hide", entry.id), { late: true });
  }
  for (const entry of lateForUnhiding(contents, space, hidden)) {
    move(entry, hidden, collection, space.derive("unhide", entry.id), { late: true });
  }
  for (const entry of shellsIn(contents, space, hidden)) hidden.purge(entry);
}
