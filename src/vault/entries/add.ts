// Adding many drafts at once, without doubling what the vault already holds.
import type { Draft, FieldContent, Operation } from "../entry.ts";
import { CofferError } from "../errors.ts";
import { groupBy } from "../grouping.ts";
import { foldPath, joinPath } from "../path.ts";
import type { AddReport, OnDuplicate, OnProgress } from "../types.ts";
import { contentHash } from "./blobs.ts";
import { Change } from "./change.ts";
import type { Collection, Existing } from "./collection.ts";
import { draftOf, editorFor } from "./drafts.ts";
import { Editor } from "./editor.ts";
import { type IndexItem, urlsOf, usernameOf } from "./index-item.ts";
import { attachmentsOf, entryOf, fieldsOf } from "./view.ts";

/** For each draft that the vault knows already: the item, and whether its values are the same. */
type Duplicates = Map<Draft, { item: IndexItem; same: boolean }>;

const pathOf = (draft: Draft) => joinPath(draft.folder ?? "", draft.title);

function signature(fields: FieldContent[], attachments: { name: string; hash: string }[]): string {
  // Sorted, because most formats put the password before the other fields wherever it stood.
  const parts = [...fields.map((f) => [f.name, f.type, f.value]), ...attachments.map((a) => [a.name, a.hash])];
  return parts
    .map((part) => JSON.stringify(part))
    .sort()
    .join();
}

function takeFirst<T>(items: T[] = [], fits: (item: T) => boolean): T | undefined {
  const at = items.findIndex(fits);
  return at < 0 ? undefined : items.splice(at, 1)[0];
}

function signatureOf({ fields, attachments = [] }: Draft): string {
  return signature(
    fields,
    attachments.map(({ name, bytes }) => ({ name, hash: contentHash(bytes) })),
  );
}

/** Each entry answers for one draft at most, so a row that a file repeats is kept as often as it occurs. */
function pairAtPath(
  collection: Collection,
  drafts: Draft[],
  items: IndexItem[],
  known: Duplicates,
  options: AddOptions,
): void {
  /** Returns the items that are left. */
  function pairSame(items: IndexItem[], ofEntry: (entry: Existing) => string, ofDraft: (draft: Draft) => string) {
    const unpaired = drafts.filter((draft) => !known.has(draft));
    if (unpaired.length === 0) return items;
    const byValues = groupBy(items, (item) => ofEntry(collection.open(item)));
    for (const draft of unpaired) {
      // Tags that were given since an earlier import do not make it another entry.
      const item = takeFirst(byValues.get(ofDraft(draft)), ({ tags }) =>
        (draft.tags ?? []).every((tag) => tags.includes(tag)),
      );
      if (item) known.set(draft, { item, same: true });
    }
    return [...byValues.values()].flat();
  }
  let left = pairSame(items, ({ state }) => signature(fieldsOf(state), attachmentsOf(state)), signatureOf);
  const { comparable, onDuplicate } = options;
  // Replacing brings an earlier import up to date instead.
  if (comparable && onDuplicate !== "replace") {
    const ofEntry = ({ id, state }: Existing) => signatureOf(comparable(draftOf(collection, id, state), true));
    left = pairSame(left, ofEntry, (draft) => signatureOf(comparable(draft, false)));
  }
  const byUser = groupBy(left, (item) => item.username);
  for (const draft of drafts.filter((draft) => !known.has(draft))) {
    const [url] = urlsOf(draft.fields);
    const item = takeFirst(byUser.get(usernameOf(draft.fields)), ({ urls }) => !url || !urls[0] || urls.includes(url));
    if (item) known.set(draft, { item, same: false });
  }
}

function findDuplicates(collection: Collection, drafts: Draft[], options: AddOptions): Duplicates {
  const known: Duplicates = new Map();
  if (collection.index.totals.live === 0) return known;
  for (const [path, atPath] of groupBy(drafts, (draft) => foldPath(pathOf(draft)))) {
    const items = collection.index.at(path).filter((item) => item.isLive);
    if (items.length > 0) pairAtPath(collection, atPath, items, known, options);
  }
  return known;
}

function replace(change: Change, collection: Collection, item: IndexItem, draft: Draft): void {
  const entry = collection.open(item);
  const { tags, category, icon, expires, favourite, archived } = entryOf(entry.id, entry.state, false);
  const merged: Draft = {
    ...draft,
    tags: [...tags, ...(draft.tags ?? [])],
    category: draft.category ?? category,
    icon: draft.icon ?? icon,
    expires: draft.expires ?? expires,
    favourite: draft.favourite || favourite,
    archived: draft.archived || archived,
  };
  change.write({ collection, entry }, editorFor(collection, entry).assign(merged).changes);
}

export interface AddOptions {
  onDuplicate: OnDuplicate;
  /** Checks and counts, and writes nothing. */
  dryRun: boolean;
  /** An entry without what depends on the importer that made it, so that an earlier import is not doubled. */
  comparable?(draft: Draft, isStored: boolean): Draft;
  /** Changes to other entries, which `undo` takes back along with the drafts. */
  edits?: Operation[];
  /** What `undo` calls it. */
  label?: string;
}

export function addDrafts(
  collection: Collection,
  drafts: Draft[],
  options: AddOptions,
  onProgress?: OnProgress,
): AddReport {
  const { onDuplicate, dryRun } = options;
  const known = findDuplicates(collection, drafts, options);
  const others = [...known].filter(([, { same }]) => !same);
  const report: AddReport = {
    added: drafts.length - known.size + (onDuplicate === "keep" ? others.length : 0),
    replaced: onDuplicate === "replace" ? others.length : 0,
    unchanged: known.size - others.length,
    duplicates: others.map(([draft]) => pathOf(draft)),
  };
  collection.index.checkRoomFor(report.added);
  const change = new Change([collection]);
  for (const [index, draft] of drafts.entries()) {
    if (index % 1000 === 999) onProgress?.({ stage: "Adding entries", done: index + 1, total: drafts.length });
    const duplicate = known.get(draft);
    try {
      if (dryRun) new Editor(undefined, () => "").assign(draft);
      else if (!duplicate || (!duplicate.same && onDuplicate === "keep")) change.create(draft);
      else if (!duplicate.same && onDuplicate === "replace") replace(change, collection, duplicate.item, draft);
    } catch (error) {
      if (!(error instanceof CofferError) || !["invalid", "limit"].includes(error.code)) throw error;
      throw new CofferError(error.code, `item ${index + 1} ("${pathOf(draft).slice(0, 80)}"): ${error.message}`);
    }
  }
  if (!dryRun) for (const edit of options.edits ?? []) change.apply(edit);
  if (!collection.hidden) change.finish(options.label ?? "import");
  return report;
}
