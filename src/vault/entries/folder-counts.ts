import { toHex, utf8 } from "../../crypto/bytes.ts";
import { hash } from "../../crypto/key.ts";
import { hasCode } from "../errors.ts";
import { getJson, putJson, type Records } from "../records/records.ts";

type Counts = Record<string, number>;

const recordOf = (key: string) => `folders/${key.slice(0, 2)}`;

/**
 * How many live entries lie in or below each folder. A folder is only a prefix of paths, so without
 * these it would take every item to tell whether a name is one. All paths here are folded.
 */
export class FolderCounts {
  readonly #records: Records;
  readonly #salt: () => string;
  /** What is not saved yet, by the innermost folder, so that an import hashes each folder once. */
  readonly #steps = new Map<string, number>();

  constructor(records: Records, salt: () => string) {
    this.#records = records;
    this.#salt = salt;
  }

  #keyOf(folder: string): string {
    return toHex(hash(utf8(this.#salt() + folder)).subarray(0, 8));
  }

  /** Undefined where the record is damaged. */
  #read(name: string): Counts | undefined {
    try {
      return getJson<Counts>(this.#records, name) ?? {};
    } catch (error) {
      if (!hasCode(error, "damaged")) throw error;
      return undefined;
    }
  }

  #unsaved(): Map<string, number> {
    const steps = new Map<string, number>();
    for (const [folder, step] of this.#steps) {
      for (let end = folder.length; end > 0; end = folder.lastIndexOf("/", end - 1)) {
        const outer = folder.slice(0, end);
        steps.set(outer, (steps.get(outer) ?? 0) + step);
      }
    }
    return steps;
  }

  count(path: string, step: 1 | -1): void {
    const folder = path.slice(0, Math.max(0, path.lastIndexOf("/")));
    this.#steps.set(folder, (this.#steps.get(folder) ?? 0) + step);
  }

  /** Undefined where damage leaves it open. */
  has(folder: string): boolean | undefined {
    const key = this.#keyOf(folder);
    const counts = this.#read(recordOf(key));
    return counts && (counts[key] ?? 0) + (this.#unsaved().get(folder) ?? 0) > 0;
  }

  save(): void {
    const changed = new Map<string, Counts>();
    for (const [folder, step] of this.#unsaved()) {
      if (step === 0) continue;
      const key = this.#keyOf(folder);
      const counts = changed.get(recordOf(key)) ?? this.#read(recordOf(key));
      // A damaged record stays as it is, for a repair to replace, and holds up no write.
      if (!counts) continue;
      const count = (counts[key] ?? 0) + step;
      if (count > 0) counts[key] = count;
      else delete counts[key];
      changed.set(recordOf(key), counts);
    }
    for (const [name, counts] of changed) {
      if (Object.keys(counts).length > 0) putJson(this.#records, name, counts);
      else this.#records.remove(name);
    }
    this.#steps.clear();
  }
}
