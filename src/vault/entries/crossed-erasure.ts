// An erasure takes what its author had seen. What was written meanwhile outlives it, and must not be left as a shell.
import { toHex, utf8 } from "../../crypto/bytes.ts";
import { hash } from "../../crypto/key.ts";
import { chunkNames, isMissing } from "./blobs.ts";
import type { Collection, Loaded } from "./collection.ts";
import { type History, hasChanges, mergeHistories, type Revision } from "./history.ts";
import { ATTACHMENT, type StoredAttachment } from "./parts.ts";
import { type Changes, fold, isTrashed, type State, valueIn, writesOf } from "./state.ts";
import { attachmentsOf, fieldsOf } from "./view.ts";

export const holdsNoValue = (state: State): boolean => fieldsOf(state).length + attachmentsOf(state).length === 0;

function restoresFromTrash({ trashed, parents }: Revision, all: Revision[]): boolean {
  return !trashed && parents.length > 0 && parents.every((id) => all.find((parent) => parent.id === id)?.trashed);
}

/** Copies the bytes under an id that every device agrees on, so that two who do this make no conflict. */
function copyBlob(collection: Collection, entry: string, attachment: StoredAttachment): StoredAttachment {
  const copy = { ...attachment, blob: toHex(hash(utf8(`coffer/1/kept ${attachment.blob}`)).subarray(0, 16)) };
  const names = chunkNames(entry, copy);
  for (const [index, name] of chunkNames(entry, attachment).entries()) {
    collection.putChunk(names[index] ?? "", collection.records.get(name) ?? new Uint8Array(0));
  }
  return copy;
}

/** The values in force that must be written again. `whole` is the state without the erasure, and `left` with it. */
function valuesToKeep(collection: Collection, entry: string, whole: State, left: State, all: boolean): Changes {
  const changes: Changes = {};
  for (const part of Object.keys(whole.parts)) {
    const [write] = writesOf(whole, part);
    if (!write || write.value === null || valueIn(left, part) !== null) continue;
    // A write that stays has lost its value only where it names bytes that are erased.
    if (!all && !writesOf(left, part).some(({ id }) => id === write.id)) continue;
    const attachment = part.startsWith(ATTACHMENT) && (write.value as StoredAttachment);
    if (!attachment) changes[part] = write.value;
    else if (!isMissing(collection.records, entry, attachment)) changes[part] = copyBlob(collection, entry, attachment);
  }
  return changes;
}

/**
 * Call this before `incoming` is merged, while the erased values are still here, and what it returns afterwards.
 * An edit that set values survives with those alone. Whoever restored the entry from the trash, or only moved or
 * tagged it, wanted the entry itself, so its present values are written again. Its history stays erased.
 */
export function planCrossedErasure(
  collection: Collection,
  entry: Loaded,
  incoming: History,
): ((merged: Loaded) => Loaded) | undefined {
  if (!entry.state || incoming.hiddenIn.length > 0 || entry.record.hiddenIn?.length) return undefined;
  if (incoming.erased.every((id) => entry.record.erased?.includes(id))) return undefined;
  const ours = collection.history(entry);
  const after = mergeHistories(ours, incoming);
  // Only a device that had the surviving edit already knows what its author saw.
  if (!ours.revisions.some((revision) => after.revisions.includes(revision))) return undefined;
  const before = mergeHistories(ours, { ...incoming, erased: [] });
  const [whole, left] = [fold(before), fold(after)];
  if (!whole || !left) return undefined;
  const trashed = isTrashed(left);
  if (trashed && !after.revisions.some(hasChanges)) {
    return (merged) => {
      collection.purge(merged);
      return collection.load(entry.id);
    };
  }
  const wanted = holdsNoValue(left) || after.revisions.some((one) => restoresFromTrash(one, before.revisions));
  const changes = valuesToKeep(collection, entry.id, whole, left, wanted);
  return Object.keys(changes).length > 0 ? (merged) => collection.commit(merged, changes, { trashed }) : undefined;
}
