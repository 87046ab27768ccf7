// The one place where the bytes of a source become text.
import { fromUtf8 } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { decodeAll, guessCodePage } from "./code-page.ts";

export interface Decoded {
  text: string;
  /** The code page, when nothing marked it and it was worked out from the letters. */
  guessed?: string;
}

const HINT = "name the encoding with --encoding, such as windows-1252, windows-1250, windows-1251, gbk or shift_jis";

/** Names in common use that the Encoding Standard lacks, without hyphens. */
const ALIASES = new Map([
  ["utf16", "utf-16le"],
  ["utf16le", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["latin1", "windows-1252"],
  ["macroman", "macintosh"],
  ["cp874", "windows-874"],
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
]);

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) line++;
  return line;
}

/** The encoding that a byte-order mark, or the zero bytes of UTF-16 without one, give away. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third, fourth] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if ((first === 0xff && second === 0xfe) || (first && second === 0 && third && fourth === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second && third === 0 && fourth)) return "utf-16be";
  return undefined;
}

/** The start of a file, good enough to tell its format by. It never fails. */
export function peekText(bytes: Uint8Array): string {
  return new TextDecoder(markedEncoding(bytes) ?? "utf-8").decode(bytes.subarray(0, 4096)).trimStart();
}

function strictDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(ALIASES.get(encoding.toLowerCase().replace(/[-_]/g, "")) ?? encoding, { fatal: true });
  } catch {
    throw new CofferError("invalid", `"${encoding}" is not an encoding that Coffer knows`, { hint: HINT });
  }
}

function undecodable(bytes: Uint8Array, encoding: string, fault: string): CofferError {
  const text = decodeAll(new TextDecoder(encoding), bytes);
  return new CofferError("invalid", `line ${lineAt(text, text.indexOf("\ufffd"))} ${fault}`, { hint: HINT });
}

function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = strictDecoder(encoding);
  try {
    return decodeAll(decoder, bytes);
  } catch {
    throw undecodable(bytes, decoder.encoding, `is not valid ${decoder.encoding}`);
  }
}

/** Whether a file that is not valid UTF-8 is so in large part, as after an edit in another program. */
function isPartlyUtf8(bytes: Uint8Array): boolean {
  const runs = new TextDecoder().decode(bytes.subarray(0, 1 << 22)).match(/[^\0-\x7f]+/g) ?? [];
  const valid = runs.filter((run) => !run.includes("\ufffd")).length;
  return valid > 0 && valid >= runs.length / 4;
}

/** Text without its byte-order mark. `encoding` is the user's word, and is used where the file has no mark. */
export function decodeText(bytes: Uint8Array, encoding?: string): Decoded {
  const known = markedEncoding(bytes) ?? encoding;
  if (known !== undefined) return { text: decodeAs(bytes, known) };
  const text = fromUtf8(bytes);
  if (text !== undefined) return { text };
  if (isPartlyUtf8(bytes)) throw undecodable(bytes, "utf-8", "is not UTF-8, though other parts of the file are");
  const guessed = guessCodePage(bytes);
  if (!guessed) throw undecodable(bytes, "utf-8", "is not UTF-8, and it is unclear which encoding the file is in");
  return { text: decodeAs(bytes, guessed), guessed };
}
