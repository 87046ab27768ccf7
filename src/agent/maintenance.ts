import type { VaultApi } from "../api/vault-api.ts";
import { errorToWire } from "../api/wire.ts";

const QUIET_MS = 60_000;
const INTERVAL_MS = 10 * 60_000;

/** The daily backup and any due rotation. They keep the agent busy, so they wait until nobody is using it. */
export class Maintenance {
  notices: string[] = [];
  readonly #api: VaultApi;
  readonly #quiet: number;
  #due = 0;

  constructor(api: VaultApi, idleLock: number) {
    this.#api = api;
    // With a short idle lock they would otherwise never get their turn.
    this.#quiet = Math.min(QUIET_MS, idleLock / 4 || QUIET_MS);
  }

  async runIfDue(now: number, idleFor: number): Promise<void> {
    if (now < this.#due || idleFor < this.#quiet) return;
    this.#due = now + INTERVAL_MS;
    try {
      await this.#api.maintain();
      this.notices = [];
    } catch (error) {
      this.notices = [`a backup or rotation failed: ${errorToWire(error).message}`];
    }
  }
}
