// A command line as words, quoted as in a POSIX shell. Nothing is expanded but a leading "~/".
import { homedir } from "node:os";

export interface Line {
  /** The words that a space has ended. */
  words: string[];
  /** The word that the line ends in, unless it ends in a space. */
  last?: string;
  /** Where `last` begins in the line. */
  start: number;
  /** The quotation mark that is still open. */
  quote?: string;
}

/** On Windows a backslash belongs to a file's path. */
const ESCAPES = process.platform !== "win32";

export function splitLine(text: string): Line {
  const words: string[] = [];
  let last: string | undefined;
  let quote: string | undefined;
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    const [character, next] = [text.charAt(at), text.charAt(at + 1)];
    if (character === "\\" && ESCAPES && (!quote || (quote === '"' && /["\\$`]/.test(next)))) {
      last = (last ?? "") + text.charAt(++at);
    } else if (quote ? character === quote : character === '"' || character === "'") {
      quote = quote ? undefined : character;
      last ??= "";
    } else if (!quote && /[ \t\n]/.test(character)) {
      if (last !== undefined) words.push(last);
      last = undefined;
      start = at + 1;
    } else {
      last = last === undefined && character === "~" && next === "/" ? homedir() : (last ?? "") + character;
    }
  }
  return { words, last, start, quote };
}

/** `text` as it must be typed after an open `quote`, or after none, here and in bash. */
export function quoted(text: string, quote?: string): string {
  if (quote === "'") return text.replaceAll("'", `'"'"'`);
  if (!ESCAPES) return text.replace(/"/g, quote ? `"'"'"` : `'"'`).replace(/[ ']/g, quote ? "$&" : '"$&"');
  if (quote) return text.replace(/["\\$`]/g, "\\$&").replaceAll("!", '"\\!"');
  return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&");
}

/** `text` as one word of a command line that is shown to the user. cmd.exe knows only double quotes. */
export function shellWord(text: string): string {
  if (!ESCAPES) return /^[\p{L}\p{N}_+:./\\-]+$/u.test(text) ? text : `"${text.replaceAll('"', '""')}"`;
  return /^[\p{L}\p{N}_@%+:,./-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
