// What a backup holds that the vault has since erased: finding it, taking it out, and bringing it back.
import { toHex } from "../crypto/bytes.ts";
import { hash } from "../crypto/key.ts";
import type { Contents } from "../vault/contents.ts";
import type { Frame } from "../vault/encoding.ts";
import { addDrafts } from "../vault/entries/add.ts";
import { blobsIn } from "../vault/entries/blobs.ts";
import { type Collection, exists, loadedFrom, SETTINGS_ID } from "../vault/entries/collection.ts";
import { draftWithHistory } from "../vault/entries/drafts.ts";
import { hasChanges, parseHistory } from "../vault/entries/history.ts";
import type { Draft } from "../vault/entry.ts";
import type { ErasedId } from "../vault/erasures.ts";
import { hiddenCollection } from "../vault/hidden/hidden-collection.ts";
import { hasLeft } from "../vault/hidden/move.ts";
import { itemId, type Space } from "../vault/hidden/space.ts";
import { allShared, historyFrame } from "../vault/packs/shared.ts";
import { joinPath } from "../vault/path.ts";

/** Everything that the vault marks as gone for good, and those of `earlier` that a restore has left it without. */
export function erasedIn({ records, collection }: Contents, earlier: ErasedId[]): Set<ErasedId> {
  const erased = new Set<ErasedId>();
  for (const record of records.scan()) {
    if (record.name.startsWith("hidden") && record.body.length === 0) erased.add(itemId(record.name));
    if (!record.name.startsWith("entry/")) continue;
    const entry = loadedFrom(record);
    for (const id of entry.record.erased ?? []) erased.add(`${entry.id}/${id}`);
  }
  const unknown = new Set(earlier.filter((id) => !erased.has(id)));
  const back = unknown.size > 0 ? heldAmong(allShared(collection, records.scan()), unknown) : unknown;
  for (const id of unknown) if (!back.has(id)) erased.add(id);
  return erased;
}

/** The values in one of a pack's records. */
function valuesIn({ name, body }: Frame, owners: Set<string>): ErasedId[] {
  const [kind = "", owner = "", blob] = name.split("/");
  if (!owners.has(owner)) return [];
  if (kind === "chunk") return [`${owner}/${blob}`];
  if (kind.startsWith("hidden")) return body.length > 0 ? [itemId(name)] : [];
  if (kind !== "history") return [];
  return parseHistory(body).revisions.flatMap((revision) => (hasChanges(revision) ? `${owner}/${revision.id}` : []));
}

const ownersOf = (ids: Set<ErasedId>) => new Set(Array.from(ids, (id) => id.slice(0, id.indexOf("/"))));

/** Those of `ids` that the records hold. */
export function heldAmong(records: Iterable<Frame>, ids: Set<ErasedId>): Set<ErasedId> {
  const [owners, held] = [ownersOf(ids), new Set<ErasedId>()];
  for (const record of records) for (const id of valuesIn(record, owners)) if (ids.has(id)) held.add(id);
  return held;
}

/**
 * The records less those values. An entry goes without a purge marker: merged elsewhere, the marker of a hiding would
 * erase the entry, and the backup has no hidden copy to put in its place.
 */
export function* without(records: Iterable<Frame>, ids: Set<ErasedId>): Generator<Frame> {
  const owners = ownersOf(ids);
  for (const record of records) {
    const [kind, entry = ""] = record.name.split("/");
    if (kind !== "history" || !owners.has(entry)) {
      if (!valuesIn(record, owners).some((id) => ids.has(id))) yield record;
      continue;
    }
    const history = parseHistory(record.body);
    const revisions = history.revisions.filter(({ id }) => !ids.has(`${entry}/${id}`));
    if (revisions.length < history.revisions.length && !revisions.some(hasChanges)) continue;
    const blobs = blobsIn(revisions).flatMap(({ blob }) => (ids.has(`${entry}/${blob}`) ? blob : []));
    yield historyFrame(entry, { ...history, revisions, erased: [...new Set([...history.erased, ...blobs])].sort() });
  }
}

/** The records less the markers of these erasures, so that one backup does not erase what another still has. */
export function* unmarked(records: Iterable<Frame>, ids: Set<ErasedId>): Generator<Frame> {
  const owners = ownersOf(ids);
  for (const record of records) {
    const [kind = "", owner = ""] = record.name.split("/");
    if (kind === "history" && owners.has(owner)) {
      const history = parseHistory(record.body);
      const erased = history.erased.filter((id) => !ids.has(`${owner}/${id}`));
      yield erased.length < history.erased.length ? historyFrame(owner, { ...history, erased, hiddenIn: [] }) : record;
    } else if (record.body.length > 0 || !ids.has(itemId(record.name))) yield record;
  }
}

/** An entry that was brought back and erased again is in the backups twice. The one with more history stays. */
function distinct(drafts: Draft[]): Draft[] {
  const likeness = ({ folder, title, fields, attachments = [] }: Draft) =>
    JSON.stringify([folder, title, fields, attachments.map(({ name, bytes }) => [name, toHex(hash(bytes))])]);
  const inOrder = drafts.toSorted((a, b) => (a.history?.length ?? 0) - (b.history?.length ?? 0));
  return [...new Map(inOrder.map((draft) => [likeness(draft), draft])).values()];
}

export interface BringingBack {
  ids: Set<ErasedId>;
  /** The hidden spaces that are open. Entries that were erased in one go back there. */
  spaces: Space[];
}

/** Adds again, under new ids, the entries of `backup` that have lost revisions to these erasures. Returns their paths. */
export function bringBack(contents: Contents, backup: Contents, { ids, spaces }: BringingBack): string[] {
  function copy(from: Collection, to: Collection, wasErased: (entry: string, revision: string) => boolean): string[] {
    const lost = [...from.scan()].filter(exists).filter((entry) => {
      if (entry.id === SETTINGS_ID) return false;
      return from.history(entry).revisions.some(({ id }) => wasErased(entry.id, id));
    });
    const drafts = distinct(lost.map((entry) => draftWithHistory(from, entry, () => {})));
    const { added } = addDrafts(to, drafts, { onDuplicate: "keep", dryRun: false, label: "bringing back" });
    return added > 0 ? drafts.map(({ folder = "", title }) => joinPath(folder, title)) : [];
  }
  const hidden = spaces.flatMap((space) =>
    copy(hiddenCollection(backup, space), hiddenCollection(contents, space), (entry, revision) => {
      return ids.has(itemId(space.itemName(`revision/${entry}/${revision}`))) && !hasLeft(contents, space, entry);
    }),
  );
  return [
    ...copy(backup.collection, contents.collection, (entry, revision) => ids.has(`${entry}/${revision}`)),
    ...hidden,
  ];
}
