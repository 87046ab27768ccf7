// Entries as YAML that people edit: one document for each, and every value is text.
import type { Entry } from "../../vault/entry.ts";
import { compareEntry, draftOf, type TextChange } from "./compare.ts";
import { parseEntryText, slip } from "./parse.ts";
import { renderEntry, shownIds } from "./render.ts";

export { renderOutline } from "./render.ts";
export type { TextChange };

/** The entries must have been read with `reveal`. */
export function renderEntries(entries: readonly Entry[]): string {
  return [...shownIds(entries)].map(([id, entry]) => renderEntry(entry, id)).join("---\n");
}

/**
 * What was done to the text of `renderEntries(before)`. The operations name only what changed, so they leave alone
 * whatever else has changed since. A slip is an `invalid` error that gives its line and quotes nothing.
 */
export function changesInText(before: readonly Entry[], text: string): TextChange[] {
  const shown = shownIds(before);
  const unseen = new Map(shown);
  const changes: TextChange[] = [];
  for (const written of parseEntryText(text)) {
    if (written.id === undefined) {
      changes.push({ path: written.path, parts: [], operation: { op: "create", entry: draftOf(written) } });
      continue;
    }
    const entry = unseen.get(written.id);
    if (!entry) {
      const problem = shown.has(written.id) ? "two entries have the same id" : "this entry's id was changed";
      throw slip(written.line, `${problem}; a new entry has no id line`);
    }
    unseen.delete(written.id);
    const change = compareEntry(entry, written);
    if (change) changes.push(change);
  }
  for (const { id, path } of unseen.values()) changes.push({ path, parts: [], operation: { op: "trash", id } });
  return changes;
}
