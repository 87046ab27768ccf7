// What is held because someone who was shut out could have written it: showing it, and the user's word on it.
import type { Preview } from "../../vault/questions.ts";
import type { Context } from "../context.ts";
import { count } from "../terminal/text.ts";

const LINES_SHOWN = 20;
const VERBS = { added: "add", changed: "change", trashed: "trash", erased: "erase" };

export function showPreview(
  { out }: Context,
  what: string,
  { entries, added, changed, purged, other, erases }: Preview,
): void {
  const total = added + changed + purged;
  if (total + other === 0 && !erases) {
    out.note(`Merging ${what} would change nothing.`);
    return;
  }
  // Erasures first, so that no number of harmless changes can push one out of view.
  const shown = entries.toSorted((a, b) => Number(b.change === "erased") - Number(a.change === "erased"));
  const lines = shown.slice(0, LINES_SHOWN).map(({ path, change }) => `  ${VERBS[change].padEnd(6)}  ${path}`);
  out.notes([
    `Merging ${what} would add ${count(added, "entry")}, change ${changed}, and erase or hide ${purged}:`,
    ...lines,
    ...(total > lines.length ? [`  and ${total - lines.length} more`] : []),
    ...(other > 0 ? ["  and change settings, attachments or hidden entries"] : []),
    ...(erases && purged === 0
      ? ["  and erase earlier versions, hidden entries, or entries that have not arrived here"]
      : []),
  ]);
}

/** Whether a person is there, and has not answered in advance. */
export const canAsk = ({ terminal, globals }: Context): boolean => terminal.available && !globals.yes;

export const agreesToMerge = ({ terminal }: Context): Promise<boolean> =>
  terminal.agree("Someone who has been shut out could have made these changes. Merge them?");
