// Attachments' bytes, in chunks that belong to one entry.
import { toHex } from "../../crypto/bytes.ts";
import { hash } from "../../crypto/key.ts";
import { randomId } from "../../crypto/random.ts";
import { damaged } from "../encoding.ts";
import { CofferError } from "../errors.ts";
import { MIB } from "../limits.ts";
import type { Records } from "../records/records.ts";
import type { Revision } from "./history.ts";
import { ATTACHMENT, type StoredAttachment } from "./parts.ts";

/** Short of a mebibyte by enough that a frame's name does not push it into the next padded size. */
const CHUNK = MIB - 1024;

type Changing = Pick<Revision, "changes">;
type Blob = Pick<StoredAttachment, "blob" | "size">;

export function contentHash(bytes: Uint8Array): string {
  const digests = [];
  for (let at = 0; at < bytes.length; at += CHUNK) digests.push(...hash(bytes.subarray(at, at + CHUNK)));
  return toHex(hash(Uint8Array.from(digests)));
}

export function chunkNames(entry: string, { blob, size }: Blob): string[] {
  return Array.from({ length: Math.ceil(size / CHUNK) }, (_, index) => `chunk/${entry}/${blob}/${index}`);
}

/** Every blob that these revisions name, once each. */
export function blobsIn(revisions: readonly Changing[]): Blob[] {
  const blobs = new Map<string, Blob>();
  for (const { changes } of revisions) {
    for (const part in changes) {
      const attachment = part.startsWith(ATTACHMENT) && (changes[part] as StoredAttachment | null);
      if (attachment) blobs.set(attachment.blob, attachment);
    }
  }
  return [...blobs.values()];
}

/** Whether some of its bytes have neither arrived nor been erased. The tree proves that, so it is no damage. */
export function isMissing(records: Records, entry: string, blob: Blob): boolean {
  return chunkNames(entry, blob).some((name) => !records.stamp(name));
}

export function writeBlob(entry: string, bytes: Uint8Array, put: (name: string, chunk: Uint8Array) => void): string {
  const blob = randomId();
  for (const [index, name] of chunkNames(entry, { blob, size: bytes.length }).entries()) {
    put(name, bytes.subarray(index * CHUNK, (index + 1) * CHUNK));
  }
  return blob;
}

export function readBlob(records: Records, entry: string, attachment: StoredAttachment): Uint8Array {
  const bytes = new Uint8Array(attachment.size);
  for (const [index, name] of chunkNames(entry, attachment).entries()) {
    const chunk = records.get(name);
    if (!chunk) {
      throw new CofferError("damaged", `the attachment "${attachment.name}" is missing on this device`, {
        hint: '"coffer sync" brings it if another device has it, and "coffer merge" if a backup does',
      });
    }
    if (chunk.length !== Math.min(CHUNK, bytes.length - index * CHUNK)) {
      throw damaged(`the attachment "${attachment.name}"`, "is incomplete");
    }
    bytes.set(chunk, index * CHUNK);
  }
  return bytes;
}

/** Removes whatever is stored under this id, which a purge marker may have given without a size. */
export function eraseBlob(records: Records, entry: string, blob: string): void {
  for (let index = 0; records.stamp(`chunk/${entry}/${blob}/${index}`); index++) {
    records.remove(`chunk/${entry}/${blob}/${index}`);
  }
}
