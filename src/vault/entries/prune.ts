// Erasing the bytes of attachments that only earlier versions of an entry have.
import { blobsIn, chunkNames, isMissing } from "./blobs.ts";
import type { Collection, Existing } from "./collection.ts";
import { NO_HISTORY } from "./history.ts";

export function oldAttachments(collection: Collection, entry: Existing): ReturnType<typeof blobsIn> {
  const { revisions, erased } = collection.history(entry);
  const writes = Object.entries(entry.state.parts).flatMap(([part, writes]) =>
    writes.map(({ value }) => ({ changes: { [part]: value } })),
  );
  const needed = new Set([...erased, ...blobsIn(writes).map(({ blob }) => blob)]);
  return blobsIn(revisions).filter(({ blob }) => !needed.has(blob));
}

export function pruneAttachments(collection: Collection, entry: Existing): void {
  const old = oldAttachments(collection, entry);
  // A hidden space has no list of what is erased, only an empty record for each chunk.
  const unmarked = old.filter((blob) => collection.hidden && isMissing(collection.records, entry.id, blob));
  for (const name of unmarked.flatMap((blob) => chunkNames(entry.id, blob)))
    collection.putChunk(name, new Uint8Array(0));
  collection.absorb(entry, { ...NO_HISTORY, erased: old.map(({ blob }) => blob) });
}
