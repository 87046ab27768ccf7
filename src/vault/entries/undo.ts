// Undo writes new revisions that reverse earlier ones, so it syncs like any edit and loses nothing.
import { CofferError } from "../errors.ts";
import { getJson, putJson, type Records } from "../records/records.ts";
import { type Collection, type Existing, exists } from "./collection.ts";
import { compareRevisions, type Revision } from "./history.ts";
import { type Changes, isTrashed, rivals, sameValue, valueIn, writesOf } from "./state.ts";

const STEPS_KEPT = 50;

/** One command's work. Without revisions it stands for something that cannot be undone. */
export interface UndoStep {
  label: string;
  revisions: [entry: string, revision: string][];
}

export function recordUndoStep(records: Records, step: UndoStep): void {
  const number = (records.meta.undo ?? 0) + 1;
  records.meta.undo = number;
  putJson(records, `undo/${number}`, step);
  records.remove(`undo/${number - STEPS_KEPT}`);
}

/** Returns whether it took back everything. */
function reverse(collection: Collection, entry: Existing, revision: Revision): boolean {
  const revisions = (ids: string[] = []) => ids.flatMap((id) => collection.revision(entry, id) ?? []);
  const changes: Changes = {};
  const created = revision.parents.length === 0;
  const written = created ? [] : Object.entries(revision.changes);
  // What has been changed again since, perhaps on another device, is not this command's to take back.
  // Nor is what was written meanwhile, unseen: that is what remains. Between several, the user has yet to choose.
  const standing = written.filter(
    ([part, value]) => sameValue(valueIn(entry.state, part), value) && rivals(entry.state, part).length <= 2,
  );
  for (const [part, value] of standing) {
    const meanwhile = writesOf(entry.state, part).find((write) => !sameValue(write.value, value));
    const earlier = revisions(revision.replaces?.[part]).sort(compareRevisions);
    const values = meanwhile ? [meanwhile.value] : earlier.map((replaced) => replaced.changes[part] ?? null);
    const before = values.findLast((kept) => kept !== null) ?? null;
    if (before !== null || part !== "title") changes[part] = before;
  }
  const parents = revisions(revision.parents);
  const wasTrashed = created || (parents.length > 0 && parents.every((parent) => parent.trashed));
  const trashed = wasTrashed === !!revision.trashed ? isTrashed(entry.state) : wasTrashed;
  if (Object.keys(changes).length > 0 || trashed !== isTrashed(entry.state))
    collection.commit(entry, changes, { trashed });
  return standing.length === written.length;
}

/** `changedSince` counts the entries in which a later change stays, so that the step was not undone in full. */
export function undoLastStep(collection: Collection): { label: string; entries: number; changedSince: number } {
  const { records } = collection;
  const number = records.meta.undo ?? 0;
  const step = getJson<UndoStep>(records, `undo/${number}`);
  if (!step)
    throw new CofferError("not-found", "there is nothing to undo", { hint: "an entry's history has its versions" });
  if (step.revisions.length === 0) {
    throw new CofferError("invalid", `the last change was ${step.label}, which cannot be undone`, {
      hint: "an entry's history has the versions that can be brought back",
    });
  }
  const [touched, changedSince] = [new Set<string>(), new Set<string>()];
  for (const [id, revisionId] of step.revisions.toReversed()) {
    const entry = collection.load(id);
    const revision = collection.revision(entry, revisionId);
    const isThere = revision && exists(entry);
    if (isThere) touched.add(id);
    if (!isThere || !reverse(collection, entry, revision)) changedSince.add(id);
  }
  records.remove(`undo/${number}`);
  records.meta.undo = number - 1;
  return { label: step.label, entries: touched.size, changedSince: changedSince.size };
}
