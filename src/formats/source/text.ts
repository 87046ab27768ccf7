// The one place where the bytes of a source become text.
import { fromUtf8 } from "../../crypto/bytes.ts";
import { CofferError } from "../../vault/errors.ts";
import { howToAnswer } from "../questions.ts";
import type { Choice } from "../types.ts";
import { guessCodePage } from "./code-page.ts";
import { decode, encodingNamed } from "./decoders.ts";

export interface Decoded {
  text: string;
  /** The code page, when nothing marked it and it was worked out from the letters. */
  guessed?: string;
  /** The ways to read it, where the guess is too weak for a secret to rest on. */
  choices?: Choice[];
}

const HINT = "name the encoding with --encoding, such as windows-1252, windows-1250, windows-1251, gbk or shift_jis";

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

function undecodable(bytes: Uint8Array, encoding: string, fault: string, choices: Choice[] = []): CofferError {
  const text = decode(bytes, encoding);
  const message = `line ${lineAt(text, text.indexOf("\ufffd"))} ${fault}`;
  return new CofferError(
    "invalid",
    message,
    choices.length > 0 ? { hint: howToAnswer(choices), choices } : { hint: HINT },
  );
}

function decodeAs(bytes: Uint8Array, name: string): string {
  const encoding = encodingNamed(name);
  if (!encoding) throw new CofferError("invalid", `"${name}" is not an encoding that Coffer knows`, { hint: HINT });
  try {
    return decode(bytes, encoding, true);
  } catch {
    throw undecodable(bytes, encoding, `is not valid ${encoding}`);
  }
}

/** How much of a file that is not valid UTF-8 is so, as after an edit in another program. */
function shareOfUtf8(bytes: Uint8Array): number {
  const runs = new TextDecoder().decode(bytes.subarray(0, 1 << 22)).match(/[^\0-\x7f]+/g) ?? [];
  return runs.filter((run) => !run.includes("\ufffd")).length / Math.max(runs.length, 1);
}

/** Text without its byte-order mark. `encoding` is the user's word, and is used where the file has no mark. */
export function decodeText(bytes: Uint8Array, encoding?: string): Decoded {
  const known = markedEncoding(bytes) ?? encoding;
  if (known !== undefined) return { text: decodeAs(bytes, known) };
  const text = fromUtf8(bytes);
  if (text !== undefined) return { text };
  const { likely, sure, isWeak } = guessCodePage(bytes);
  // Now and then two bytes of an East Asian code page are valid UTF-8 by chance.
  if (shareOfUtf8(bytes) >= (sure?.ranges ? 1 / 2 : 1 / 4)) {
    throw undecodable(bytes, "utf-8", "is not UTF-8, though other parts of the file are");
  }
  const choices = likely.map(({ encoding, name }) => ({ label: `read it as ${name}`, options: { encoding } }));
  if (sure) return { text: decodeAs(bytes, sure.encoding), guessed: sure.encoding, ...(isWeak && { choices }) };
  throw undecodable(bytes, "utf-8", "is not UTF-8, and it is unclear which encoding the file is in", choices);
}
