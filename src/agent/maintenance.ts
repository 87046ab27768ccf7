import type { VaultApi } from "../api/vault-api.ts";
import { errorToWire } from "../api/wire.ts";
import type { LockTimer } from "./clock.ts";

const QUIET_MS = 60_000;
const INTERVAL_MS = 10 * 60_000;

/** The daily backup and any due rotation. They keep the key holder busy, so they wait until nobody is using it. */
export class Maintenance {
  notices: string[] = [];
  readonly #api: VaultApi;
  #due = 0;

  constructor(api: VaultApi) {
    this.#api = api;
  }

  async runIfDue(now: number, { idleFor, limits }: LockTimer): Promise<void> {
    // With a short idle lock they would otherwise never get their turn.
    if (now < this.#due || idleFor < Math.min(QUIET_MS, limits.idle / 4 || QUIET_MS)) return;
    this.#due = now + INTERVAL_MS;
    try {
      await this.#api.maintain();
      this.notices = [];
    } catch (error) {
      this.notices = [`a backup or rotation failed: ${errorToWire(error).message}`];
    }
  }
}
