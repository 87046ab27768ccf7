import type { SyncReport } from "../sync/report.ts";
import type { VaultApi } from "./vault-api.ts";
import { errorToWire } from "./wire.ts";

const QUESTIONS: Record<NonNullable<SyncReport["needs"]>, string> = {
  passphrase: "needs the passphrase that was set on another device",
  "confirm-slots": "needs you to choose which passphrases and recovery codes remain",
  "sync-secret": "needs the new sync secret",
};

function problemOf({ remote, needs, failure }: SyncReport): string | undefined {
  if (failure) return `sync with ${remote} failed: ${failure.message}`;
  return needs && `sync with ${remote} ${QUESTIONS[needs]}; run "coffer sync"`;
}

function warningsOf(report: SyncReport): string[] {
  return problemOf(report) ? [] : report.warnings.map((warning) => `sync with ${report.remote}: ${warning}`);
}

/** Syncs one vault after it is unlocked, after each change, and at intervals. It answers no question itself. */
export class BackgroundSync {
  /** Counts the syncs that have ended, in whatever way. */
  rounds = 0;
  readonly #api: VaultApi;
  readonly #interval: number;
  /** The latest for each remote. */
  readonly #reports = new Map<string, SyncReport>();
  #failure: string | undefined;
  #due = 0;
  #changed = false;
  #running = false;

  /** An interval of 0 turns it off. */
  constructor(api: VaultApi, interval: number) {
    this.#api = api;
    this.#interval = interval;
  }

  /** What did not stop a sync, as sentences. */
  get warnings(): string[] {
    return [...this.#reports.values()].flatMap(warningsOf);
  }

  /** Those, and what did. */
  get notices(): string[] {
    return [this.#failure, ...Array.from(this.#reports.values(), problemOf), ...this.warnings].flatMap(
      (text) => text ?? [],
    );
  }

  /** Takes the outcome of any sync, so that one which the user made clears what it settled. */
  record(reports: SyncReport[]): void {
    this.rounds++;
    this.#failure = undefined;
    for (const report of reports) this.#reports.set(report.remote, report);
  }

  noteChange(): void {
    this.#changed = true;
  }

  async runIfDue(now: number): Promise<void> {
    const isTime = now >= this.#due;
    if (this.#interval === 0 || this.#running || !(isTime || this.#changed)) return;
    this.#running = true;
    this.#changed = false;
    if (isTime) this.#due = now + this.#interval;
    try {
      const remotes = await this.#api.remotes();
      for (const name of this.#reports.keys()) {
        if (!remotes.some((remote) => remote.name === name)) this.#reports.delete(name);
      }
      // A sync changes the vault itself, which must not call for another.
      if (remotes.some(({ pending }) => isTime || pending)) this.record(await this.#api.sync());
    } catch (error) {
      this.rounds++;
      this.#failure = `sync failed: ${errorToWire(error).message}`;
    } finally {
      this.#running = false;
    }
  }
}
