// When damage takes a revision, the entry's cached state may still have its values. A stand-in keeps them in force in
// this file alone: it is in no pack, and gives way once the revision itself arrives or the user edits the entry.
import { randomId } from "../../crypto/random.ts";
import { type History, hasChanges, type Revision } from "./history.ts";
import { fold, type State, textOf, writesOf } from "./state.ts";

const ids = (items: { id: string }[]) => items.map(({ id }) => id);

/** One for each revision that `cached` names and `history` lacks. */
export function standInsFor(cached: State, history: History): Revision[] {
  const known = new Set([...ids(history.revisions), ...history.erased]);
  const named = [...cached.heads, ...Object.values(cached.parts).flat()];
  const lost = [...new Map(named.filter(({ id }) => !known.has(id)).map((write) => [write.id, write])).values()];
  const present = fold(history);
  const overtaken = (depth: number, candidates: { id: string; depth: number }[], current: { id: string }[]) =>
    ids(candidates.filter((other) => other.depth < depth && !ids(current).includes(other.id)));

  return lost.map(({ id, depth, time }) => {
    const written = Object.entries(cached.parts).flatMap(([part, writes]) =>
      writes.filter((write) => write.id === id).map(({ value }) => ({ part, value, writes })),
    );
    const parents = overtaken(depth, [...(present?.heads ?? []), ...lost], cached.heads);
    return {
      id,
      depth,
      time,
      // Only an entry's first revision has no parent.
      parents: parents.length === 0 && depth > 1 ? [randomId()] : parents,
      changes: Object.fromEntries(written.map(({ part, value }) => [part, value])),
      replaces: Object.fromEntries(
        written.map(({ part, writes }) => [part, overtaken(depth, writesOf(present, part), writes)]),
      ),
      path: [textOf(cached, "folder"), textOf(cached, "title")],
      ...(cached.heads.some((head) => head.id === id && head.trashed) && { trashed: true }),
    };
  });
}

/** Those whose revisions have neither arrived nor been erased. Ones without a value do not keep an erased entry alive. */
export function stillNeeded(standIns: Revision[] = [], { revisions, erased }: History): Revision[] | undefined {
  const needed = standIns.filter(({ id }) => !erased.includes(id) && !ids(revisions).includes(id));
  return needed.length > 0 && (revisions.length > 0 || needed.some(hasChanges)) ? needed : undefined;
}

/** The parts in which a stand-in's value has not been replaced. */
export function partsOfStandIns(state: State | undefined, standIns: Revision[] = []): [string, Revision][] {
  return standIns.flatMap((standIn) =>
    Object.keys(standIn.changes)
      .filter((part) => ids(writesOf(state, part)).includes(standIn.id))
      .map((part): [string, Revision] => [part, standIn]),
  );
}

/** The user edits the entry as it is shown, so the edit says all that the stand-ins said, and takes their place. */
export function takingOver(revision: Revision, state: State | undefined, standIns: Revision[]): Revision {
  const [changes, replaces] = [{ ...revision.changes }, { ...revision.replaces }];
  for (const [part, standIn] of partsOfStandIns(state, standIns)) {
    if (!Object.hasOwn(changes, part)) changes[part] = standIn.changes[part] ?? null;
    replaces[part] = [...new Set([...(replaces[part] ?? []), standIn.id, ...(standIn.replaces?.[part] ?? [])])];
  }
  const parents = [...new Set([...revision.parents, ...standIns.flatMap(({ parents }) => parents)])];
  return { ...revision, parents, changes, replaces };
}
