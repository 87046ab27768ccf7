// The key holder's prompts, where it has no other way to show one than an open page.
import type { Question, Reply } from "../api/serve-channel.ts";

/** The timers of a tab in the background may be a minute late. */
const PAGE_SILENCE_MS = 70_000;

export class Questions {
  /** When each page last asked for questions. */
  readonly #pages = new Map<string, number>();
  readonly #open = new Map<number, { question: Question; file: string; settle(reply?: Reply): void }>();
  #lastId = 0;

  /** Undefined at once if no page is open. */
  async ask(question: Question, file: string, signal: AbortSignal): Promise<Reply | undefined> {
    for (const [page, seen] of this.#pages) if (Date.now() - seen > PAGE_SILENCE_MS) this.#pages.delete(page);
    if (this.#pages.size === 0 || signal.aborted) return undefined;
    const id = ++this.#lastId;
    return new Promise<Reply | undefined>((settle) => {
      this.#open.set(id, { question, file, settle });
      signal.addEventListener("abort", () => settle(undefined));
    }).finally(() => this.#open.delete(id));
  }

  /** The oldest that is open. */
  next(page: string): (Question & { id: number }) | undefined {
    this.#pages.set(page, Date.now());
    const [first] = this.#open;
    return first && { ...first[1].question, id: first[0] };
  }

  /** A passphrase proves itself. Consent counts only from a page that may use that vault. */
  answer(id: number, reply: Reply, mayUse: (file: string) => boolean): void {
    const open = this.#open.get(id);
    open?.settle(open.question.wants === "consent" && !mayUse(open.file) ? "refused" : reply);
  }

  leave(page: string): void {
    this.#pages.delete(page);
  }
}
