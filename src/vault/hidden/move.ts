// Hiding and unhiding copy entries to new ids, history and all, and purge the old ones.
import type { Contents } from "../contents.ts";
import { encodeJson } from "../encoding.ts";
import { absentBlobs, blobsIn, chunkNames } from "../entries/blobs.ts";
import type { Collection, Loaded } from "../entries/collection.ts";
import { NO_HISTORY } from "../entries/history.ts";
import { FLAGS } from "../entries/index-item.ts";
import { findAll } from "../entries/lookup.ts";
import { recordUndoStep } from "../entries/undo.ts";
import { CofferError } from "../errors.ts";
import { foldPath, isInFolder } from "../path.ts";
import { hiddenCollection } from "./hidden-collection.ts";
import type { Space } from "./space.ts";

/** Moving it would erase, on every device, the bytes of an attachment that are still on their way here. */
function awaitsBytes(collection: Collection, { id, state }: Loaded): boolean {
  const writes = Object.entries(state?.parts ?? {}).flatMap(([part, writes]) =>
    writes.map(({ value }) => ({ changes: { [part]: value } })),
  );
  return absentBlobs(collection.records, id, writes).length > 0;
}

function move(entry: Loaded, from: Collection, to: Collection, newId: string, hiddenIn?: string[]): void {
  const { revisions } = from.history(entry);
  for (const blob of blobsIn(revisions)) {
    const names = chunkNames(newId, blob);
    for (const [index, name] of chunkNames(entry.id, blob).entries()) {
      const chunk = from.records.get(name);
      if (chunk) to.putChunk(names[index] ?? "", chunk);
    }
  }
  to.absorb(to.load(newId), { ...NO_HISTORY, revisions, erased: absentBlobs(to.records, newId, revisions) });
  from.purge(entry, hiddenIn);
}

/** The entries in a folder or at a path, those in the trash included; else the one with that id. */
function select(collection: Collection, path: string): Loaded[] {
  const items = collection.index
    .all()
    .filter((item) => !item.has(FLAGS.unlisted) && (item.foldedPath === foldPath(path) || isInFolder(item.path, path)));
  const chosen = items.length > 0 ? items : findAll([collection], { entry: path }).map(({ item }) => item);
  return chosen.map((item) => {
    const entry = collection.open(item);
    if (!awaitsBytes(collection, entry)) return entry;
    throw new CofferError("failed", `an attachment of "${item.path}" has not arrived whole; nothing was changed`, {
      hint: 'run "coffer sync" first, or remove that attachment',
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
  for (const entry of entries) move(entry, contents.collection, hidden, space.derive("hide", entry.id), [space.id]);
  return conclude(contents, path, entries.length, "hide");
}

export function unhide(contents: Contents, spaces: Space[], path: string): number {
  let moved = 0;
  for (const space of spaces) {
    const hidden = hiddenCollection(contents, space);
    const entries = select(hidden, path);
    contents.collection.index.checkRoomFor(entries.length);
    for (const entry of entries) move(entry, hidden, contents.collection, space.derive("unhide", entry.id));
    moved += entries.length;
  }
  return conclude(contents, path, moved, "unhide");
}

/** Edits that another device made to entries before it knew that they had moved to this space. */
function lateForHiding({ collection }: Contents, space: Space): Loaded[] {
  return collection.index
    .at("")
    .map((item) => collection.load(item.id))
    .filter((entry) => entry.record.hiddenIn?.includes(space.id) && !awaitsBytes(collection, entry));
}

/** The same for entries that have left the space. Their new id tells those from one that was purged. */
function lateForUnhiding({ collection }: Contents, space: Space, hidden: Collection): Loaded[] {
  const hasLeft = ({ id }: Loaded) => collection.records.stamp(`entry/${space.derive("unhide", id)}`) !== undefined;
  // Their state shows absent bytes as erased. But an erased chunk leaves an empty record, and one on its way has none.
  const isWhole = (entry: Loaded) =>
    blobsIn(hidden.history(entry).revisions).every((blob) =>
      chunkNames(entry.id, blob).every((name) => hidden.records.stamp(name)),
    );
  return [...hidden.scan()].filter((entry) => entry.state && hasLeft(entry) && isWhole(entry));
}

export function hasLateEdits(contents: Contents, space: Space): boolean {
  const late = [
    ...lateForHiding(contents, space),
    ...lateForUnhiding(contents, space, hiddenCollection(contents, space)),
  ];
  return late.length > 0;
}

/** Takes each late edit one move nearer to its entry, which may have moved again since. */
export function collectLateEdits(contents: Contents, space: Space): void {
  const { collection } = contents;
  const hidden = hiddenCollection(contents, space);
  for (const entry of lateForHiding(contents, space)) move(entry, collection, hidden, space.derive("hide", entry.id));
  for (const entry of lateForUnhiding(contents, space, hidden)) {
    move(entry, hidden, collection, space.derive("unhide", entry.id));
  }
}
