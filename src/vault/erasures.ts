// Which erasures were made in this copy of the vault. Only those may be taken out of its backups at once.
import type { Contents } from "./contents.ts";
import { getLocal, setLocal } from "./local.ts";

/** `ENTRY/ID` for a revision or a blob, and `SPACE/ITEM` for a hidden item. */
export type ErasedId = string;

export interface ErasedHere {
  erased: ErasedId[];
  /** What `unhide` left behind. Nothing was locked away by that, so it goes only along with the next erasure. */
  moved: ErasedId[];
}

export function erasedHere(contents: Pick<Contents, "records">): ErasedHere {
  return getLocal<ErasedHere>(contents, "erased-here") ?? { erased: [], moved: [] };
}

export function addErasedHere(contents: Contents, more: Partial<ErasedHere>): void {
  const { erased, moved } = erasedHere(contents);
  const union = (a: ErasedId[], b: ErasedId[] = []) => [...new Set([...a, ...b])];
  const next = more.erased?.length
    ? { erased: union([...erased, ...moved], more.erased), moved: union([], more.moved) }
    : { erased, moved: union(moved, more.moved) };
  setLocal(contents, "erased-here", next);
}

/** Claims what this transaction has erased. Returns whether older backups will also lose entries that were unhidden. */
export function claimErasures(contents: Contents): boolean {
  const { moved } = erasedHere(contents);
  addErasedHere(contents, { erased: [...contents.erased] });
  return moved.length > 0;
}
