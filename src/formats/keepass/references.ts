// Field references, such as {REF:P@I:<uuid>} for another entry's password, are replaced by what they stand for.
import { checkSize, LIMITS } from "../../vault/limits.ts";
import type { KeePassString, KeePassEntry as WholeEntry } from "./database.ts";

/** A row of a CSV file has this much too. */
type KeePassEntry = Pick<WholeEntry, "uuid" | "strings">;

const PLACEHOLDER = /\{(?:REF:([TUPANI])@([TUPANIO]):([^{}]+)|(TITLE|USERNAME|PASSWORD|URL|NOTES)|S:([^{}]+))\}/gi;

const KEYS: Record<string, string> = { T: "Title", U: "UserName", P: "Password", A: "URL", N: "Notes" };
const STANDARD_KEYS = Object.values(KEYS);

/** KeePass gives up at this depth too. */
const DEEPEST = 12;
/** A search for part of a value reads every entry, so a file is allowed only so many comparisons. */
const MOST_COMPARISONS = 20_000_000;

export function hasReference(text: string): boolean {
  return /\{REF:\w@\w:/i.test(text);
}

export function hasPlaceholder(text: string): boolean {
  return text.search(PLACEHOLDER) >= 0;
}

function searchedValues(entry: KeePassEntry, code: string): string[] {
  if (code === "I") return [entry.uuid];
  const keys = code === "O" ? [...entry.strings.keys()].filter((key) => !STANDARD_KEYS.includes(key)) : [KEYS[code]];
  return keys.map((key) => entry.strings.get(key ?? "")?.value.toLowerCase() ?? "");
}

export class References {
  readonly #entries: KeePassEntry[];
  readonly #indexes = new Map<string, Map<string, KeePassEntry>>();
  /** Holds undefined for a string that is being resolved, which is how a circle shows. */
  readonly #resolved = new Map<KeePassString, KeePassString | undefined>();
  #comparisons = 0;
  #inserted = 0;

  constructor(entries: KeePassEntry[]) {
    this.#entries = entries;
  }

  /** A reference that leads nowhere stays as it is. A value that draws on a concealed one is concealed. */
  resolve(entry: KeePassEntry, key: string, depth = 0): KeePassString | undefined {
    const stored = entry.strings.get(key);
    if (!stored) return { value: "", concealed: false };
    if (!hasPlaceholder(stored.value)) return stored;
    if (this.#resolved.has(stored) || depth > DEEPEST) return this.#resolved.get(stored);
    this.#resolved.set(stored, undefined);

    let { concealed } = stored;
    const value = stored.value.replace(PLACEHOLDER, (placeholder, ...groups: (string | undefined)[]) => {
      const target = this.#target(entry, key, groups);
      if (!target) return placeholder;
      if (target.key === undefined) return target.entry.uuid.toUpperCase();
      const found = this.resolve(target.entry, target.key, depth + 1);
      const secret = target.key === "Password" || (found?.concealed === true && target.key !== "Title");
      // A title cannot be concealed.
      if (!found || (secret && key === "Title")) return placeholder;
      concealed ||= secret;
      this.#inserted += found.value.length;
      checkSize("the text that field references stand for", this.#inserted, LIMITS.importFile);
      return found.value;
    });
    const resolved = { value, concealed };
    this.#resolved.set(stored, resolved);
    return resolved;
  }

  /** Without a key, the entry's id is meant. */
  #target(
    entry: KeePassEntry,
    key: string,
    [wanted, searched, text, own, custom]: (string | undefined)[],
  ): { entry: KeePassEntry; key: string | undefined } | undefined {
    if (wanted && searched && text) {
      const found = this.#find(searched.toUpperCase(), text.toLowerCase());
      return found && { entry: found, key: KEYS[wanted.toUpperCase()] };
    }
    // In notes and addresses, an entry's own placeholders are templates for auto-type and commands.
    if (key !== "UserName" && key !== "Password") return undefined;
    const ownKey = custom ?? STANDARD_KEYS.find((known) => known.toUpperCase() === own?.toUpperCase());
    return ownKey !== undefined && entry.strings.has(ownKey) ? { entry, key: ownKey } : undefined;
  }

  /** KeePassXC looks for the whole value, and KeePass for any part of it. */
  #find(code: string, text: string): KeePassEntry | undefined {
    let index = this.#indexes.get(code);
    if (!index) {
      index = new Map();
      for (const entry of this.#entries) {
        for (const value of searchedValues(entry, code)) if (!index.has(value)) index.set(value, entry);
      }
      this.#indexes.set(code, index);
    }
    if (index.has(text) || code === "I") return index.get(text);
    for (const [value, entry] of index) {
      this.#comparisons += 1 + value.length / 64;
      if (this.#comparisons > MOST_COMPARISONS) break;
      if (value.includes(text) && !hasPlaceholder(value)) return entry;
    }
    return undefined;
  }
}
