// Lets the ordinary code for entries work on a hidden space, by laying the space out in memory.
import type { Contents } from "../contents.ts";
import { damaged, decodeForeignJson, encodeJson, type Frame, isId } from "../encoding.ts";
import { blobsIn, chunkNames } from "../entries/blobs.ts";
import { Collection } from "../entries/collection.ts";
import { IndexCache } from "../entries/entry-index.ts";
import { isRevision, NO_HISTORY, type Revision } from "../entries/history.ts";
import { addToGroup } from "../grouping.ts";
import type { Meta, Records } from "../records/records.ts";
import { itemId, type Space } from "./space.ts";

const isChunk = (name: string) => name.startsWith("chunk/");

/** Chunks go straight to the vault, so that attachments are read only when they are asked for. */
class HiddenRecords implements Records {
  readonly meta: Meta = {};
  readonly #derived = new Map<string, Uint8Array>();
  readonly #contents: Contents;
  readonly #space: Space;

  constructor(contents: Contents, space: Space) {
    this.#contents = contents;
    this.#space = space;
  }

  /** Stores an item in the vault, unless it is there already or has been erased. An empty one is stored as erased. */
  store(item: Frame): void {
    const { name, body } = this.#space.seal(item);
    if (!this.#contents.records.stamp(name)) this.#contents.share(name, item.body.length > 0 ? body : item.body);
  }

  erase(name: string): void {
    const item = this.#space.itemName(name);
    if (!this.#contents.records.get(item)?.length) return;
    this.#contents.share(item, new Uint8Array(0));
    this.#contents.noteErasure([itemId(item)]);
  }

  /** Whether these chunks were erased, rather than being here or on their way. Reads the last, which is the smallest. */
  isErased(chunks: string[]): boolean {
    const last = chunks.at(-1);
    return last !== undefined && this.#contents.records.get(this.#space.itemName(last))?.length === 0;
  }

  get(name: string): Uint8Array | undefined {
    if (!isChunk(name)) return this.#derived.get(name);
    const item = this.#space.itemName(name);
    const body = this.#contents.records.get(item);
    return body && this.#space.unseal({ name: item, body })?.body;
  }

  stamp(name: string): string | undefined {
    if (isChunk(name)) return this.#contents.records.stamp(this.#space.itemName(name));
    return this.#derived.has(name) ? name : undefined;
  }

  put(name: string, body: Uint8Array): void {
    if (isChunk(name)) this.store({ name, body });
    else this.#derived.set(name, body);
  }

  remove(name: string): void {
    if (isChunk(name)) this.erase(name);
    else this.#derived.delete(name);
  }

  group(group: string): Frame[] {
    return this.scan().filter(({ name }) => name.startsWith(group));
  }

  scan(): Frame[] {
    return Array.from(this.#derived, ([name, body]) => ({ name, body }));
  }
}

/** Costs time in proportion to the space, and lasts for one transaction. */
export function hiddenCollection(contents: Contents, space: Space): Collection {
  const entries = new Map<string, Revision[]>();
  for (const record of contents.records.group(`hidden/${space.id}/`)) {
    const item = space.unseal(record);
    if (!item) continue;
    const [, id = ""] = item.name.split("/");
    // It was merged unopened, so this is the first chance to check it.
    const revision = decodeForeignJson("a hidden record", item.body);
    if (!isId(id) || !isRevision(revision)) throw damaged("a hidden record");
    addToGroup(entries, id, revision);
  }

  const records = new HiddenRecords(contents, space);
  let laidOut = false;
  const collection = new Collection(records, {
    hidden: true,
    cache: new IndexCache(),
    listener: {
      added(entry, revision) {
        if (laidOut) records.store({ name: `revision/${entry}/${revision.id}`, body: encodeJson(revision) });
      },
      addedChunk() {},
      erased(entry, revisions) {
        for (const { id } of laidOut ? revisions : []) records.erase(`revision/${entry}/${id}`);
      },
    },
  });
  for (const [id, revisions] of entries) {
    const erased = blobsIn(revisions)
      .filter((blob) => records.isErased(chunkNames(id, blob)))
      .map(({ blob }) => blob);
    collection.adopt(id, { ...NO_HISTORY, revisions, erased });
  }
  laidOut = true;
  return collection;
}
