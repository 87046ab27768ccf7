import type { SyncReport } from "../sync/report.ts";
import { hasCode } from "../vault/errors.ts";
import type { OnProgress, Query } from "../vault/types.ts";
import type { BackgroundSync } from "./background-sync.ts";
import type { CheckedRequest } from "./check-request.ts";
import type { SessionEvent } from "./session-event.ts";
import type { RequestName, VaultApi } from "./vault-api.ts";

/** Whoever makes one of these knows that the contents have changed. */
const EDITS: RequestName[] = ["set", "change"];
/** As if typed. Among web addresses these find many, fewer and none. */
const REHEARSAL = ["/", "//", "///", ".", ".n", ".n."];

/** Runs one client's requests, and tells it what happened to the vault apart from them. */
export class Watch {
  readonly #api: VaultApi;
  readonly #sync: BackgroundSync;
  readonly #emit: (event: SessionEvent) => void;
  #version: string | undefined;
  #told: string[] = [];
  #syncs = 0;
  /** A listing that the first keystroke of a search may follow. */
  #listed: Query | undefined;

  constructor(api: VaultApi, sync: BackgroundSync, emit: (event: SessionEvent) => void) {
    this.#api = api;
    this.#sync = sync;
    this.#emit = emit;
  }

  async run(request: CheckedRequest, onProgress: OnProgress): Promise<unknown> {
    const result = await request.run(this.#api, onProgress);
    if (request.name === "sync") this.#sync.record(result as SyncReport[]);
    if (this.#version === undefined) return result;
    if (EDITS.includes(request.name)) {
      this.#version = await this.#readVersion();
      this.#sync.noteChange();
    }
    if (request.name === "list") this.#listed = request.params;
    if (request.name === "sync") this.#told = [...this.#told, ...this.#sync.warnings];
    return result;
  }

  /** For a client that wants events: call this once at first, then every second or so. Each of `notices` is told once. */
  async look(notices: string[] = []): Promise<void> {
    const warnings = [...this.#sync.warnings, ...notices];
    for (const message of warnings) if (!this.#told.includes(message)) this.#emit({ kind: "warning", message });
    this.#told = warnings;
    if (this.#syncs !== this.#sync.rounds) this.#emit({ kind: "status" });
    this.#syncs = this.#sync.rounds;
    await this.#warmUp();
    const [before, now] = [this.#version, await this.#readVersion()];
    this.#version = now;
    if (now === before) return;
    this.#sync.noteChange();
    if (before !== undefined) this.#emit({ kind: "changed" });
  }

  /** Leaves ready what the first keystroke needs: the texts laid out, and the code that scans them compiled. */
  async #warmUp(): Promise<void> {
    const listed = this.#listed;
    this.#listed = undefined;
    if (!listed || listed.text) return;
    for (const text of REHEARSAL) {
      await this.#api.list({ text, sort: listed.sort, titlesFirst: true, limit: 1 }).catch(() => {});
    }
  }

  /** A fault counts as a change: the app then asks again, and shows it. */
  async #readVersion(): Promise<string> {
    try {
      return (await this.#api.info()).version;
    } catch (error) {
      if (hasCode(error, "locked")) this.#emit({ kind: "locked", reason: error.message });
      return "";
    }
  }
}
