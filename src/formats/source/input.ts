import { type Draft, isConcealed } from "../../vault/entry.ts";
import { unanswered } from "../questions.ts";
import { someEntries, unknownFormat } from "../report.ts";
import type { ImportContext, Imported, SourceFile, SourceFolder } from "../types.ts";
import { asObject, type JsonObject, parseJson } from "./json.ts";
import { type Decoded, decodeText, peekText } from "./text.ts";

/** A comment or a code fence above the object still marks JSON, so that the error can name it. */
const JSON_START = /^((\/\/|```).*[\r\n]+)*\{\s*("|$)/;

/** A file being imported. Detection and the reader share its text and JSON, which are worked out once. */
export class Input implements SourceFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The first 4 KiB as text, without leading space. For detection only. */
  readonly head: string;
  readonly #encoding: string | undefined;
  #decoded: Decoded | undefined;
  #json: JsonObject | undefined;

  constructor({ name, bytes }: SourceFile, encoding?: string) {
    this.name = name;
    this.bytes = bytes;
    this.head = peekText(bytes);
    this.#encoding = encoding;
  }

  get text(): string {
    // Otherwise a picture or a database would be taken for text in some unclear encoding.
    if (this.head.replace(/[\t-\r -\uffff]/g, "").length > 8 + this.head.length / 20) throw unknownFormat(this.name);
    this.#decoded ??= decodeText(this.bytes, this.#encoding);
    return this.#decoded.text;
  }

  /** Where `text` had to guess the code page: says so, and which of `entries` have a secret that rests on it. On a weak guess none may. */
  encodingWarnings(entries: Draft[]): string[] {
    const { guessed, choices } = this.#decoded ?? {};
    if (!guessed) return [];
    const warning = `${this.name} is not UTF-8 and was read as ${guessed}. If letters look wrong, undo the import and repeat it with --encoding.`;
    const affected = entries.filter(({ fields }) =>
      fields.some(({ type, value }) => isConcealed(type) && /[^\0-\x7f]/.test(value)),
    );
    if (affected.length === 0) return [warning];
    if (choices) {
      const text = `it is unclear which encoding ${this.name} is in, and a password depends on that`;
      throw unanswered({ text, choices });
    }
    return [warning, `A password depends on that encoding in ${someEntries(affected)}.`];
  }

  /** The top-level object. It is empty for a file that does not start as one; broken JSON throws. */
  get json(): JsonObject {
    this.#json ??= JSON_START.test(this.head) ? asObject(parseJson(this.text)) : {};
    return this.#json;
  }
}

/** What a reader found. `format` is for one that tells several formats apart. */
export type Contents = Pick<Imported, "plaintext" | "entries"> & Partial<Imported>;

export type Reader<Source extends Input | SourceFolder> = (
  source: Source,
  context: ImportContext,
) => Contents | Promise<Contents>;

/** What a format's file exports, for its line in `import-formats.ts`. */
export interface Format<Source extends Input | SourceFolder> {
  detect(source: Source): boolean;
  read: Reader<Source>;
}
