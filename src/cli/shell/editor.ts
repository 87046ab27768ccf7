import { createInterface, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import type { Keyboard } from "../terminal/line-reader.ts";
import { width } from "../terminal/text.ts";
import { quoted, splitLine } from "../terminal/words.ts";

const KEYS = { tab: "\t", interrupt: "\x03", suspend: "\x1a" };
const HISTORY_SIZE = 500;
const MOST_LISTED = 100;

/** The words that `typed` can become after `words`. */
type Complete = (words: string[], typed: string) => Promise<string[]>;

function commonStart([first = "", ...others]: string[]): string {
  let characters = [...first];
  for (const word of others) {
    while (!word.startsWith(characters.join(""))) characters = characters.slice(0, -1);
  }
  return characters.join("");
}

function inColumns(words: string[]): string {
  const shown = words.slice(0, MOST_LISTED);
  const cell = Math.max(...shown.map(width)) + 2;
  const perRow = Math.max(1, Math.floor(process.stdout.columns / cell));
  const cells = shown.map((word, at) => word + ((at + 1) % perRow === 0 ? "\n" : " ".repeat(cell - width(word))));
  const more = words.length > shown.length ? `\nand ${words.length - shown.length} more` : "";
  return `${cells.join("").trimEnd()}${more}\n`;
}

/** The shell's prompt: Node's line editing, fed from the keyboard that hidden prompts read too. */
export class LineEditor {
  readonly #complete: Complete;
  /** Newest first. It is never written anywhere. */
  readonly #history: string[] = [];
  #editing: Interface | undefined;

  constructor(complete: Complete) {
    this.#complete = complete;
  }

  /** A line, which Ctrl-C makes empty; undefined after Ctrl-D. */
  async read(keyboard: Keyboard, prompt: string): Promise<string | undefined> {
    const input = new PassThrough();
    const options = { input, output: process.stdout, terminal: true, prompt };
    const editing = createInterface({ ...options, history: this.#history, historySize: HISTORY_SIZE });
    const outcome: { line?: string; closed?: true } = {};
    editing.on("line", (line) => Object.assign(outcome, { line }));
    editing.on("close", () => Object.assign(outcome, { closed: true }));
    this.#editing = editing;
    editing.prompt();
    try {
      while (outcome.line === undefined && !outcome.closed) {
        const key = await keyboard.nextKey();
        if (key === KEYS.interrupt) {
          editing.write(null, { name: "end" });
          keyboard.show("^C\n");
          return "";
        }
        if (key === KEYS.tab) await this.#completeIn(editing, keyboard);
        else if (key !== KEYS.suspend) input.emit("data", key);
      }
      if (outcome.closed) keyboard.show("\n");
      return outcome.line;
    } finally {
      this.#editing = undefined;
      editing.close();
    }
  }

  async #completeIn(editing: Interface, keyboard: Keyboard): Promise<void> {
    const before = editing.line.slice(0, editing.cursor);
    const { words, last = "", quote, start } = splitLine(before);
    const found = await this.#complete(words, last);
    if (found.length === 0) return;
    const common = commonStart(found);
    if (found.length > 1 && common.length <= last.length) {
      keyboard.show(`\n${inColumns(found)}${"\n".repeat(editing.getCursorPos().rows)}`);
      return editing.prompt(true);
    }
    const ending = found.length === 1 && !common.endsWith("/") ? `${quote ?? ""} ` : "";
    if (common.startsWith(last)) return editing.write(quoted(common.slice(last.length), quote) + ending);
    // The case differs, so the word is typed anew.
    for (const _ of before.slice(start)) editing.write(null, { name: "backspace" });
    editing.write((quote ?? "") + quoted(common, quote) + ending);
  }

  /** Forgets the history and a line that is half typed, shows `text`, and prompts anew. */
  reset(text: string, prompt: string): void {
    this.#history.length = 0;
    this.#editing?.write(null, { name: "end" });
    this.#editing?.write(null, { ctrl: true, name: "u" });
    process.stdout.write(text);
    this.#editing?.setPrompt(prompt);
    this.#editing?.prompt();
  }
}
