import { damaged, decodeJson, type Frame } from "../encoding.ts";
import { CofferError, hasCode } from "../errors.ts";
import { shortId } from "../path.ts";
import { getJson, putJson, type Records } from "../records/records.ts";
import { blobsIn, chunkNames, eraseBlob, writeBlob } from "./blobs.ts";
import { EntryIndex, type IndexCache } from "./entry-index.ts";
import { compareRevisions, type History, isRevision, mergeHistories, NO_HISTORY, type Revision } from "./history.ts";
import { IndexItem } from "./index-item.ts";
import { stillNeeded, takingOver } from "./stand-ins.ts";
import { advance, type Changes, continues, fold, isTrashed, nextRevision, type State } from "./state.ts";

/** The vault's settings are the parts of one entry, so they merge like any other. It is not in the index. */
export const SETTINGS_ID = "0".repeat(32);

/** The body of an `entry/` record. */
interface EntryRecord {
  /** Most entries are never edited. Their one revision is kept here, which halves the rows of a vault. */
  only?: Revision;
  /** Otherwise each revision has a record, and this spares a read the work of folding them. */
  state?: State;
  erased?: string[];
  hiddenIn?: string[];
  /** For revisions that a repair could not save. */
  standIns?: Revision[];
}

/** An entry as a transaction found it. `state` is undefined when it is new or purged. */
export interface Loaded {
  id: string;
  record: EntryRecord;
  state: State | undefined;
}

export type Existing = Loaded & { state: State };

/** Hears of everything that other copies of the vault will need to learn. */
export interface CollectionListener {
  added(entry: string, revision: Revision): void;
  addedChunk(name: string): void;
  /** The entry's purge marker has grown, and these of its revisions have gone, with these blobs. */
  erased(entry: string, revisions: Revision[], blobs: string[]): void;
}

export interface CollectionOptions {
  hidden: boolean;
  cache: IndexCache;
  listener?: CollectionListener;
  warn?(message: string): void;
}

export function exists(entry: Loaded): entry is Existing {
  return entry.state !== undefined;
}

export function loadedFrom({ name, body }: Frame): Loaded {
  return loaded(name.slice("entry/".length), decodeJson<EntryRecord>("an entry", body));
}

function loaded(id: string, record: EntryRecord): Loaded {
  return { id, record, state: record.only ? advance(undefined, record.only) : record.state };
}

/** What the cached state must be. */
export function stateOf(history: History, standIns: Revision[] = []): State | undefined {
  return fold({ ...history, revisions: [...history.revisions, ...standIns] });
}

/** Entries and their index: the vault's own, or those of one hidden space. */
export class Collection {
  readonly records: Records;
  readonly index: EntryIndex;
  readonly hidden: boolean;
  readonly #listener: CollectionListener | undefined;

  constructor(records: Records, { hidden, cache, listener, warn }: CollectionOptions) {
    this.records = records;
    this.hidden = hidden;
    this.#listener = listener;
    this.index = new EntryIndex(records, {
      hidden,
      cache,
      rebuild: (damage, shardNames) => {
        const items = Array.from(this.scan(shardNames), (entry) => this.indexItemOf(entry) ?? []).flat();
        warn?.(`${damage.message}; the entries were read without it, and a repair will mend it`);
        return items;
      },
    });
  }

  load(id: string): Loaded {
    return loaded(id, getJson<EntryRecord>(this.records, `entry/${id}`) ?? {});
  }

  /** The entry behind an index item. Damage is reported by its path. */
  open(item: IndexItem): Existing {
    try {
      const entry = this.load(item.id);
      if (exists(entry)) return entry;
    } catch (error) {
      if (!hasCode(error, "damaged")) throw error;
      throw damaged(`the entry "${item.path}"`, `is damaged: ${error.message}`);
    }
    throw damaged(`the entry "${item.path}"`, "is missing");
  }

  withIdPrefix(prefix: string): Loaded[] {
    return Array.from(this.records.group(`entry/${shortId(prefix)}`), loadedFrom).filter(({ id }) =>
      id.startsWith(prefix),
    );
  }

  *scan(except?: string[]): Generator<Loaded> {
    for (const record of this.records.scan(except)) if (record.name.startsWith("entry/")) yield loadedFrom(record);
  }

  indexItemOf({ id, record, state }: Loaded): IndexItem | undefined {
    if (!state || id === SETTINGS_ID) return undefined;
    return record.hiddenIn?.length ? IndexItem.unlisted(id) : IndexItem.of(id, state, this.hidden);
  }

  revision({ id, record }: Loaded, revision: string): Revision | undefined {
    if (record.only) return record.only.id === revision ? record.only : undefined;
    return getJson<Revision>(this.records, `revision/${id}/${revision}`);
  }

  /** Oldest first. Every revision is a head or an ancestor of one. */
  history(entry: Loaded): History {
    const revisions: Revision[] = [];
    const wanted = new Set(entry.state?.heads.map((head) => head.id));
    for (const { parents } of entry.record.standIns ?? []) for (const parent of parents) wanted.add(parent);
    for (const id of wanted) {
      const revision = this.revision(entry, id);
      if (revision) revisions.push(revision);
      for (const parent of revision?.parents ?? []) wanted.add(parent);
    }
    const { erased = [], hiddenIn = [] } = entry.record;
    return { revisions: revisions.sort(compareRevisions), erased, hiddenIn };
  }

  #save(before: Loaded, added: Revision[], state: State | undefined, more: EntryRecord): Loaded {
    const { id } = before;
    const { only: inline, state: _, ...kept } = before.record;
    const record: EntryRecord = { ...kept, ...more };
    const [first] = added;
    if (!before.state && added.length === 1 && first?.parents.length === 0 && !record.erased) record.only = first;
    else {
      record.state = state;
      const movedOut = inline && !record.erased?.includes(inline.id) ? [inline] : [];
      for (const revision of [...movedOut, ...added]) putJson(this.records, `revision/${id}/${revision.id}`, revision);
    }
    putJson(this.records, `entry/${id}`, record);
    const after = { id, record, state };
    this.index.replace(this.indexItemOf(before), this.indexItemOf(after));
    for (const revision of added) this.#listener?.added(id, revision);
    return after;
  }

  /** Adds a revision. Its cost does not depend on how many the entry has. */
  commit(entry: Loaded, changes: Changes, { trashed = false, time = Date.now() } = {}): Existing {
    const revision = nextRevision(entry.state, changes, time, trashed);
    // A revision stays for good, and other copies would refuse every pack that holds a malformed one.
    if (!isRevision(revision)) throw new CofferError("invalid", "the change holds a value of the wrong type");
    const { erased, standIns } = entry.record;
    const state = advance(entry.state, revision, erased);
    if (!standIns) return { ...this.#save(entry, [revision], state, {}), state };
    const whole = takingOver(revision, entry.state, standIns);
    const folded = stateOf(this.history(entry), [whole]) ?? state;
    return { ...this.#save(entry, [whole], folded, { standIns: undefined }), state: folded };
  }

  keepStandIns(entry: Loaded, standIns: Revision[]): void {
    this.#save(entry, [], stateOf(this.history(entry), standIns), { standIns });
  }

  /** Makes an ordinary edit of what its stand-ins hold, if it has any. */
  commitStandIns(entry: Loaded): Loaded {
    return entry.state && entry.record.standIns ? this.commit(entry, {}, { trashed: isTrashed(entry.state) }) : entry;
  }

  /** The usual news from a sync, which costs as little as the edits did: they follow one by one from what is here. */
  #fastForward(entry: Loaded, { revisions, erased, hiddenIn }: History): Loaded | undefined {
    let { state } = entry;
    // A purge marker or a stand-in bears on the state in ways that only a fold works out.
    if (entry.record.erased || entry.record.standIns || erased.length + hiddenIn.length > 0) return undefined;
    if (revisions.length === 0) return undefined;
    for (const revision of revisions) {
      if (!state || !continues(state, revision)) return undefined;
      state = advance(state, revision);
    }
    return this.#save(entry, revisions, state, {});
  }

  /** Merges in what another copy knows of an entry. Returns undefined when none of it is news. */
  absorb(entry: Loaded, incoming: History): Loaded | undefined {
    const forwarded = this.#fastForward(entry, incoming);
    if (forwarded) return forwarded;
    const ours = this.history(entry);
    const merged = mergeHistories(ours, incoming);
    const [had, hadErased] = [new Set(ours.revisions), new Set(ours.erased)];
    const added = merged.revisions.filter((revision) => !had.has(revision));
    const erased = merged.erased.filter((id) => !hadErased.has(id));
    const marked = erased.length > 0 || merged.hiddenIn.length > ours.hiddenIn.length;
    if (added.length === 0 && !marked) return undefined;
    const standIns = stillNeeded(entry.record.standIns, merged);
    if (marked) this.#erase(entry, ours.revisions, new Set(erased));
    const marker = marked && { erased: merged.erased, hiddenIn: merged.hiddenIn };
    return this.#save(entry, added, stateOf(merged, standIns), { ...marker, standIns });
  }

  #erase({ id: entry, record }: Loaded, revisions: Revision[], erased: Set<string>): void {
    const blobs = blobsIn([...revisions, ...(record.standIns ?? [])]).filter(({ blob }) => erased.has(blob));
    for (const id of erased) {
      this.records.remove(`revision/${entry}/${id}`);
      eraseBlob(this.records, entry, id);
    }
    // A repair may have left gaps between the chunks.
    for (const name of blobs.flatMap((blob) => chunkNames(entry, blob))) this.records.remove(name);
    this.#listener?.erased(
      entry,
      revisions.filter(({ id }) => erased.has(id)),
      blobs.map(({ blob }) => blob),
    );
  }

  /** Lays out the whole history of an entry that is new to this collection. Unlike `absorb`, it erases nothing. */
  adopt(id: string, history: History): void {
    this.#save(
      loaded(id, {}),
      history.revisions,
      fold(history),
      history.erased.length > 0 ? { erased: history.erased } : {},
    );
  }

  /** Erases all that is known of an entry but the `spared`, and leaves the marker that makes other copies do the same. */
  purge(entry: Loaded, hiddenIn: string[] = [], spared: Revision[] = []): void {
    const idsIn = (revisions: Revision[]) => [
      ...revisions.map(({ id }) => id),
      ...blobsIn(revisions).map(({ blob }) => blob),
    ];
    const kept = new Set(idsIn(spared));
    const all = idsIn([...this.history(entry).revisions, ...(entry.record.standIns ?? [])]);
    const erased = all.filter((id) => !kept.has(id));
    this.absorb(entry, { ...NO_HISTORY, erased, hiddenIn });
  }

  putChunk(name: string, chunk: Uint8Array): void {
    this.records.put(name, chunk);
    this.#listener?.addedChunk(name);
  }

  /** Stores an attachment's bytes, and returns the id to name them by. */
  putBlob(entry: string, bytes: Uint8Array): string {
    return writeBlob(entry, bytes, (name, chunk) => this.putChunk(name, chunk));
  }
}
