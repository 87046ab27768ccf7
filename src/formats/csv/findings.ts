import { addToGroup } from "../../vault/grouping.ts";
import type { Topic } from "../questions.ts";
import { listWarning } from "../report.ts";
import type { ImportOptions, Question, Skipped } from "../types.ts";

/** What the user has said about a table, and what its report will say. */
export class Findings {
  readonly options: ImportOptions;
  readonly skipped: Skipped[] = [];
  readonly questions: Question[] = [];
  readonly #statements: string[] = [];
  readonly #lists = new Map<string, string[]>();

  constructor(options: ImportOptions) {
    this.options = options;
  }

  assumed(topic: Topic): string | undefined {
    return this.options.assume?.[topic];
  }

  say(sentence: string): void {
    this.#statements.push(sentence);
  }

  /** Adds `name` to the list that ends the sentence which starts with `opening`. */
  list(opening: string, name: string): void {
    addToGroup(this.#lists, opening, name);
  }

  get warnings(): string[] {
    return [...this.#statements, ...[...this.#lists].flatMap(([opening, names]) => listWarning(opening, names))];
  }
}
