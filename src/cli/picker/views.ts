// The two ways of showing what a query matches. Neither touches the terminal.
import type { Summary } from "../../vault/entry.ts";
import { shortId } from "../../vault/path.ts";
import { entryLabel, safe } from "../terminal/text.ts";

export type Move = "up" | "down" | "deeper" | "back";

interface View {
  readonly keys: string;
  move(move: Move): void;
  /** What Enter picks, if that is clear. */
  chosen(): Summary | undefined;
  lines(room: number): string[];
}

const highlighted = (text: string) => `\x1b[7m> ${safe(text)}\x1b[27m`;

export class ListView implements View {
  readonly keys = "Up and Down move, Enter picks, Esc leaves";
  readonly #matches: readonly Summary[];
  #at = 0;

  constructor(matches: readonly Summary[]) {
    this.#matches = matches;
  }

  move(move: Move): void {
    const step = move === "down" || move === "deeper" ? 1 : -1;
    this.#at = Math.max(0, Math.min(this.#matches.length - 1, this.#at + step));
  }

  chosen(): Summary | undefined {
    return this.#matches[this.#at];
  }

  lines(room: number): string[] {
    const top = this.#at - (this.#at % room);
    const shown = this.#matches.slice(top, top + room);
    return shown.map((entry) =>
      entry === this.chosen() ? highlighted(entryLabel(entry)) : `  ${safe(entryLabel(entry))}`,
    );
  }
}

/** The last one tells apart accounts at one path. */
function segmentsOf({ folder, title, username, id }: Summary): string[] {
  const folders = folder === "" ? [] : folder.split("/").map((name) => `${name}/`);
  return [...folders, title, ` (${username === "" ? "" : `${username}, `}${shortId(id)})`];
}

/** Shows no name until asked, and then only as much of one path as was asked for. */
export class DiscreetView implements View {
  readonly keys = "Tab shows more, arrows change it, Enter picks, Esc leaves";
  readonly #matches: readonly Summary[];
  #shown: string[] = [];

  constructor(matches: readonly Summary[]) {
    this.#matches = matches;
  }

  #below(start: readonly string[]): Summary[] {
    if (start.length === 0) return [...this.#matches];
    return this.#matches.filter((entry) => segmentsOf(entry).slice(0, start.length).join("\0") === start.join("\0"));
  }

  #segmentsAfter(start: readonly string[]): string[] {
    return [...new Set(this.#below(start).flatMap((entry) => segmentsOf(entry)[start.length] ?? []))];
  }

  move(move: Move): void {
    if (move === "deeper") {
      this.#shown.push(...this.#segmentsAfter(this.#shown).slice(0, 1));
      return;
    }
    const last = this.#shown.pop();
    if (move === "back" || last === undefined) return;
    const others = this.#segmentsAfter(this.#shown);
    this.#shown.push(others.at((others.indexOf(last) + (move === "down" ? 1 : -1)) % others.length) ?? last);
  }

  chosen(): Summary | undefined {
    const left = this.#below(this.#shown);
    return left.length === 1 ? left[0] : undefined;
  }

  lines(): string[] {
    return this.#shown.length === 0 ? [] : [highlighted(this.#shown.join(""))];
  }
}
