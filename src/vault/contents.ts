import { randomId } from "../crypto/random.ts";
import { encodeJson } from "./encoding.ts";
import { Collection } from "./entries/collection.ts";
import type { IndexCache } from "./entries/entry-index.ts";
import { hasChanges } from "./entries/history.ts";
import type { Keyring } from "./keys/keyring.ts";
import type { Head } from "./records/head.ts";
import { putJson } from "./records/records.ts";
import type { SealedRecords } from "./records/sealed-records.ts";

/** The body of a `journal/` record: what one transaction added that other copies need. */
export interface JournalPage {
  /** The remote that it came from, which need not hear it again. */
  origin?: string;
  /** Names of records, and `marker/ID` for an entry's purge marker. */
  names: string[];
}

/** The body of an `event/` record. It names no entry, because it outlives hiding and purging. */
export interface VaultEvent {
  time: number;
  action: string;
}

/** A vault as one transaction sees it. */
export class Contents {
  readonly keyring: Keyring;
  /** As it was when the transaction began. */
  readonly head: Head;
  readonly records: SealedRecords;
  readonly collection: Collection;
  readonly warn: ((message: string) => void) | undefined;
  /** Set while merging from a remote. */
  origin: string | undefined;
  /** The values that this transaction has erased, as `ErasedId`s. */
  readonly erased = new Set<string>();
  /** By origin. */
  readonly #news = new Map<string | undefined, Set<string>>();
  #erased = false;

  constructor(
    keyring: Keyring,
    head: Head,
    records: SealedRecords,
    cache: IndexCache,
    warn?: (message: string) => void,
  ) {
    this.keyring = keyring;
    this.head = head;
    this.records = records;
    this.warn = warn;
    this.collection = new Collection(records, {
      hidden: false,
      cache,
      warn,
      listener: {
        added: (entry, revision) => this.#announce(`revision/${entry}/${revision.id}`),
        addedChunk: (name) => this.#announce(name),
        erased: (entry, revisions, blobs) => {
          this.#announce(`marker/${entry}`);
          this.noteErasure(
            [...revisions.filter(hasChanges).map(({ id }) => id), ...blobs].map((id) => `${entry}/${id}`),
          );
        },
      },
    });
  }

  #announce(name: string): void {
    if (this.records.meta.journal === undefined) return;
    this.#news.set(this.origin, (this.#news.get(this.origin) ?? new Set<string>()).add(name));
  }

  /** For what this device writes itself in the middle of a merge, which the remote of `origin` must hear too. */
  asOwn<T>(work: () => T): T {
    const { origin } = this;
    this.origin = undefined;
    try {
      return work();
    } finally {
      this.origin = origin;
    }
  }

  /** Stores a record that travels to other copies as it is. */
  share(name: string, body: Uint8Array): void {
    this.records.put(name, body);
    this.#announce(name);
  }

  logEvent(action: string): void {
    const event: VaultEvent = { time: Date.now(), action };
    this.share(`event/${randomId()}`, encodeJson(event));
  }

  /** Marks every pack made so far as holding something that should be gone. */
  noteErasure(ids: string[] = []): void {
    for (const id of ids) this.erased.add(id);
    if (!this.#erased) this.records.meta.erasures = (this.records.meta.erasures ?? 0) + 1;
    this.#erased = true;
  }

  get hasErased(): boolean {
    return this.#erased;
  }

  /** Writes out what was gathered in memory. */
  finish(): void {
    const { records } = this;
    this.collection.index.save();
    if (records.meta.journal === undefined) return;
    for (const [origin, names] of this.#news) {
      putJson(records, `journal/${++records.meta.journal}`, { origin, names: [...names] } satisfies JournalPage);
    }
  }
}
