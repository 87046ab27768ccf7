import type { OnProgress } from "../../vault/types.ts";
import type { Hints } from "../hints.ts";
import { isTerminal, STDERR, STDOUT, writeAll } from "./stdio.ts";
import { safe, safeLines, width } from "./text.ts";

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, blue: 34, cyan: 36 };

export type Style = keyof typeof STYLES;

/** One very long cell should not push every other row's columns off the screen. */
const WIDEST_COLUMN = 60;
const PROGRESS_DELAY_MS = 300;
const PROGRESS_INTERVAL_MS = 100;
const PROGRESS_BAR = 24;

/** Data goes to stdout; messages and progress go to stderr. */
export class Output {
  /** Those of the command that is running. */
  hints: Hints | undefined;
  readonly #terminals = new Map<number, boolean>();
  #progressDue: number | undefined;
  #progressWidth = 0;

  #isTerminal(fd: number): boolean {
    const answer = this.#terminals.get(fd) ?? isTerminal(fd);
    this.#terminals.set(fd, answer);
    return answer;
  }

  /** Whether a person reads stdout. */
  get isTerminal(): boolean {
    return this.#isTerminal(STDOUT);
  }

  /** Colours text that is already safe, where that is wanted. */
  paint(style: Style | undefined, text: string, fd: number = STDOUT): string {
    if (!style || !this.#isTerminal(fd) || process.env.NO_COLOR || process.env.TERM === "dumb") return text;
    return `\x1b[${STYLES[style]}m${text}\x1b[0m`;
  }

  /** Exactly these bytes. */
  data(data: string | Uint8Array): void {
    this.endProgress();
    writeAll(STDOUT, data);
  }

  /** Exactly this text and a newline. Pass stored text through `safe` first. */
  line(text = ""): void {
    this.data(`${text}\n`);
  }

  /** What `safeLines` escapes, it escapes in JSON's own way. */
  json(value: unknown): void {
    this.line(safeLines(JSON.stringify(value, undefined, 2)));
  }

  /** Lines up rows, making each cell safe. `styles` are by column. */
  table(rows: string[][], styles: (Style | undefined)[] = []): void {
    const cells = rows.map((row) => row.map(safe));
    const widths: number[] = [];
    for (const row of cells) {
      row.forEach((cell, column) => {
        widths[column] = Math.max(widths[column] ?? 0, Math.min(width(cell), WIDEST_COLUMN));
      });
    }
    const lines = cells.map((row) => {
      const last = row.findLastIndex((cell) => cell !== "");
      const padded = row.slice(0, last + 1).map((cell, column) => {
        const gap = column === last ? 0 : Math.max(0, (widths[column] ?? 0) - width(cell)) + 2;
        return this.paint(styles[column], cell) + " ".repeat(gap);
      });
      return `${padded.join("")}\n`;
    });
    this.data(lines.join(""));
  }

  /** Our own text with its hints completed, for stdout. Notes get this by themselves. */
  hinted(text: string): string {
    return this.hints?.complete(text) ?? text;
  }

  /** One line for the user, made safe. */
  note(message: string, style?: Style): void {
    this.notes([message], style);
  }

  notes(lines: string[], style?: Style): void {
    this.endProgress();
    this.#tell(lines.map((line) => `${this.paint(style, safe(this.hinted(line)), STDERR)}\n`).join(""));
  }

  warn(message: string): void {
    this.note(`warning: ${message}`, "yellow");
  }

  #tell(text: string): void {
    try {
      writeAll(STDERR, text);
    } catch {
      // Nobody is listening, and a message that goes unread must not fail the command.
    }
  }

  /** Hand this to a request. It draws a bar on a terminal once the work has taken a while. */
  readonly progress: OnProgress = ({ stage, done, total }) => {
    const now = performance.now();
    this.#progressDue ??= now + PROGRESS_DELAY_MS;
    if (now < this.#progressDue || !this.#isTerminal(STDERR)) return;
    this.#progressDue = now + PROGRESS_INTERVAL_MS;
    const share = Math.min(1, done / total);
    const bar = "#".repeat(total > 0 ? share * PROGRESS_BAR : 0).padEnd(PROGRESS_BAR, "-");
    const line = `${safe(stage)} ${total > 0 ? `[${bar}] ${Math.floor(share * 100)}%` : done || "..."}`;
    this.passing(line);
  };

  /** A line on a terminal that the next output replaces. */
  passing(line: string): void {
    this.#tell(`\r${line.padEnd(this.#progressWidth)}`);
    this.#progressWidth = line.length;
  }

  /** Any other output does this by itself. */
  endProgress(): void {
    if (this.#progressWidth > 0) this.#tell(`\r${" ".repeat(this.#progressWidth)}\r`);
    this.#progressWidth = 0;
    this.#progressDue = undefined;
  }
}
