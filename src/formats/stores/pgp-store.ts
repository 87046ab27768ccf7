// What pass and sala share: a folder of files that gpg decrypts, one for each secret.
import { fromUtf8, utf8 } from "../../crypto/bytes.ts";
import type { Draft } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { checkSize, LIMITS } from "../../vault/limits.ts";
import { splitPath } from "../../vault/path.ts";
import type { OnProgress } from "../../vault/types.ts";
import { type Item, makeDraft } from "../items/draft.ts";
import type { Skipped } from "../types.ts";

export function needsCommandLine(store: string): CofferError {
  return new CofferError("invalid", `${store} can be read only by the command line`, { hint: 'run "coffer import"' });
}

/** `parse` gets a secret that is text. One that is not, or that is too long for a field, becomes an attachment. */
export function draftOfSecret(path: string, bytes: Uint8Array, parse: (text: string) => Item): Draft {
  const place = splitPath(path);
  const text = bytes.includes(0) ? undefined : fromUtf8(bytes);
  const draft = text === undefined ? undefined : makeDraft({ ...place, ...parse(text) });
  if (draft?.fields.every(({ value }) => utf8(value).length <= LIMITS.fieldValue)) return draft;
  return makeDraft({ ...place, attachments: [{ name: place.title, bytes }] });
}

/** One file that cannot be decrypted is reported. If none can be, the first reason is thrown. */
export async function decryptEach(
  paths: string[],
  decrypt: (path: string) => Promise<Uint8Array>,
  onProgress?: OnProgress,
): Promise<{ secrets: [path: string, bytes: Uint8Array][]; failed: Skipped[] }> {
  const secrets: [string, Uint8Array][] = [];
  const failed: Skipped[] = [];
  let firstError: CofferError | undefined;
  let size = 0;
  for (const [done, path] of paths.entries()) {
    onProgress?.({ stage: "Decrypting", done, total: paths.length });
    try {
      const bytes = await decrypt(path);
      secrets.push([path, bytes]);
      size += bytes.length;
    } catch (error) {
      // A wrong passphrase ends the import at once: a smart card allows only three tries.
      if (!hasCode(error, "invalid")) throw error;
      firstError ??= new CofferError("invalid", `${path}: ${error.message}`, error.details);
      failed.push({ item: path, reason: error.message });
    }
    checkSize("the store, decrypted,", size, LIMITS.unpackedArchive);
  }
  if (firstError && secrets.length === 0) throw firstError;
  return { secrets, failed };
}
