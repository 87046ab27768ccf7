// The wording that reports of imports and exports share.
import { KINDS, kindOf } from "../kinds/kinds.ts";
import type { Draft } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import { addToGroup } from "../vault/grouping.ts";
import { joinPath } from "../vault/path.ts";

const NAMED = 5;

export const IN_TRASH = "it is in the trash";

export function unknownFormat(name = "the file"): CofferError {
  const hint = "see the formats in `coffer import --help`, and name one with --format";
  return new CofferError("invalid", `${name} is not an export or a store that Coffer recognises`, { hint });
}

/** The first few of `names`, and how many more there are. */
export function some(names: string[]): string {
  const more = names.length > NAMED ? ` and ${names.length - NAMED} more` : "";
  return names.slice(0, NAMED).join(", ") + more;
}

/** One sentence that ends in the first few of `names`, or none if there are none. */
export function listWarning(opening: string, names: string[]): string[] {
  return names.length > 0 ? [`${opening}: ${some(names)}.`] : [];
}

export function someLines(lines: number[]): string {
  return `${lines.length === 1 ? "line" : "lines"} ${some(lines.map(String))}`;
}

export function pathOf({ folder = "", title }: Draft): string {
  return joinPath(folder, title);
}

export function someEntries(entries: Draft[]): string {
  return `${entries.length} ${entries.length === 1 ? "entry" : "entries"}: ${some(entries.map(pathOf))}`;
}

/** Every manager tells a login from a note by what it holds, so those two categories are never lost. */
export function hasCategory({ category }: Draft): boolean {
  return kindOf(category) !== KINDS.login && kindOf(category) !== KINDS.note;
}

const PARTS = {
  folders: (entry) => entry.folder,
  tags: (entry) => entry.tags?.length,
  categories: hasCategory,
  icons: (entry) => entry.icon,
  "expiry dates": (entry) => entry.expires,
  "favourite marks": (entry) => entry.favourite,
  "archived marks": (entry) => entry.archived,
  attachments: (entry) => entry.attachments?.length,
  history: (entry) => entry.history?.length,
} satisfies Record<string, (entry: Draft) => unknown>;

/** A sentence for each thing that a format cannot carry and that some entry has. */
export function losses(
  entries: Draft[],
  parts: (keyof typeof PARTS)[],
  others: Record<string, (entry: Draft) => unknown> = {},
): string[] {
  return [...Object.entries(others), ...parts.map((part) => [part, PARTS[part]] as const)].flatMap(([what, has]) => {
    const affected = entries.filter(has);
    return affected.length > 0 ? [`This format cannot carry ${what} (${someEntries(affected)}).`] : [];
  });
}

/** Takes a sentence, without its full stop, about the entry that is being written. */
export type Note = (caveat: string) => void;

/** What a writer finds as it goes, gathered into one sentence for all the entries that it applies to. */
export class Caveats {
  readonly #affected = new Map<string, Draft[]>();

  about(entry: Draft): Note {
    return (caveat) => {
      if (this.#affected.get(caveat)?.at(-1) !== entry) addToGroup(this.#affected, caveat, entry);
    };
  }

  sentences(): string[] {
    return Array.from(this.#affected, ([caveat, entries]) => `${caveat} (${someEntries(entries)}).`);
  }
}
