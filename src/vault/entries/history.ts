// An entry is a set of immutable revisions, and merging two copies of it is set union.
import { damaged, decodeForeignJson, isId, isListOf, isObject } from "../encoding.ts";
import type { Json } from "../types.ts";
import { isPartValue, isTime } from "./parts.ts";

export interface Revision {
  id: string;
  /** The heads that its author saw. */
  parents: string[];
  /** One more than its deepest parent's. It orders revisions without a clock. */
  depth: number;
  /** Milliseconds since 1970 by its author's clock. It is shown, and decides nothing. */
  time: number;
  /** New values by part; `null` removes. */
  changes: Record<string, Json>;
  /** For each part changed, the revisions whose values its author saw and replaced. */
  replaces?: Record<string, string[]>;
  /** Present when it leaves the entry in the trash. */
  trashed?: true;
  /** The folder and title that it left, which name the entry should its ancestors be purged. */
  path?: [string, string];
}

/** All or part of what is known of one entry. */
export interface History {
  revisions: Revision[];
  /** The purge marker: ids of revisions and of attachments' bytes that are gone for good. */
  erased: string[];
  /** The hidden spaces that the entry has moved to. What is left of it here is not listed. */
  hiddenIn: string[];
}

export const NO_HISTORY: History = { revisions: [], erased: [], hiddenIn: [] };

/** One that only moves an entry into the trash or out of it has none. */
export function hasChanges({ changes }: Revision): boolean {
  return Object.keys(changes).length > 0;
}

/** Later revisions sort last: by depth, then id. */
export function compareRevisions(a: { id: string; depth: number }, b: { id: string; depth: number }): number {
  return a.depth - b.depth || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);
}

const union = (a: string[], b: string[]) => [...new Set([...a, ...b])].sort();

/** Pure, commutative, associative and idempotent, so copies agree whatever order they meet in. */
export function mergeHistories(a: History, b: History): History {
  const erased = union(a.erased, b.erased);
  const revisions = new Map([...b.revisions, ...a.revisions].map((revision) => [revision.id, revision]));
  for (const id of erased) revisions.delete(id);
  return { revisions: [...revisions.values()].sort(compareRevisions), erased, hiddenIn: union(a.hiddenIn, b.hiddenIn) };
}

export function isRevision(value: unknown): value is Revision {
  if (!isObject(value)) return false;
  const { id, parents, depth, time, changes, replaces = {}, path = ["", ""] } = value;
  return (
    isId(id) &&
    isListOf(parents, isId) &&
    Number.isSafeInteger(depth) &&
    isTime(time) &&
    isObject(changes) &&
    Object.keys(changes).every((part) => isPartValue(part, changes[part])) &&
    isObject(replaces) &&
    Object.values(replaces).every((ids) => isListOf(ids, isId)) &&
    Array.isArray(path) &&
    path.length === 2 &&
    path.every((name) => typeof name === "string")
  );
}

/** Reads a history that another copy wrote. One of the wrong shape would spoil every later read, so it stops here. */
export function parseHistory(body: Uint8Array): History {
  const history = decodeForeignJson("an entry's history", body);
  if (isObject(history)) {
    const { revisions, erased = [], hiddenIn = [] } = history;
    if (isListOf(revisions, isRevision) && isListOf(erased, isId) && isListOf(hiddenIn, isId)) {
      return { revisions, erased, hiddenIn };
    }
  }
  throw damaged("an entry's history");
}
