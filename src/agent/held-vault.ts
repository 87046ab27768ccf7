import { statSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { BackgroundSync } from "../api/background-sync.ts";
import type { Exposure } from "../api/request.ts";
import type { VaultApi } from "../api/vault-api.ts";
import { type Config, idleLockTime } from "../host/config/config.ts";
import { type LocalVault, serveLocally } from "../host/local-vault.ts";
import { hasCode } from "../vault/errors.ts";
import type { Vault } from "../vault/vault.ts";
import { type Clock, Lease } from "./clock.ts";
import { Maintenance } from "./maintenance.ts";
import { guardedBy, type VaultStatus } from "./protocol.ts";

/** About ten milliseconds of work, which is as long as a command waits for it. */
const SHARDS_PER_TURN = 8;

function fileStamp(file: string): string {
  try {
    const { ino, size, ctimeNs } = statSync(file, { bigint: true });
    return `${ino} ${size} ${ctimeNs}`;
  } catch {
    return "";
  }
}

interface Parts {
  vault: Vault;
  file: string;
  config: Config;
  clock: Clock;
  onWarning(message: string): void;
}

/** A vault while the agent keeps it unlocked, and the work that is done for it in the background. */
export class HeldVault {
  readonly name: string;
  readonly api: VaultApi;
  readonly lease: Lease;
  readonly sync: BackgroundSync;
  readonly guarded: Set<Exposure>;
  readonly #parts: Parts;
  readonly #local: LocalVault;
  readonly #maintenance: Maintenance;
  #stamp: string | undefined;
  #cold = true;

  private constructor(parts: Parts, local: LocalVault, idle: number) {
    const { values } = parts.config;
    this.#parts = parts;
    this.#local = local;
    this.name = values["default-vault"];
    this.api = local.api;
    this.lease = new Lease(parts.clock, { idle, total: values["lock-after"] });
    this.sync = new BackgroundSync(local.api, values["sync-interval"]);
    this.#maintenance = new Maintenance(local.api, idle);
    this.guarded = new Set(guardedBy(values));
  }

  static async hold(parts: Parts): Promise<HeldVault> {
    const local = serveLocally(parts.vault, parts.file, { onWarning: parts.onWarning });
    // Damaged settings must not keep the entries shut.
    const settings = await local.api.settings().catch(() => ({}));
    return new HeldVault(parts, local, idleLockTime(parts.config, settings));
  }

  get status(): VaultStatus {
    return {
      name: this.name,
      file: this.#parts.file,
      ...this.lease.times,
      notices: [...this.sync.notices, ...this.#maintenance.notices],
    };
  }

  /** False once its time is up, its file has gone, or its passphrase was changed or removed. */
  mayStay(): boolean {
    if (this.lease.hasEnded) return false;
    const stamp = fileStamp(this.#parts.file);
    if (stamp === this.#stamp) return true;
    this.#stamp = stamp;
    this.#cold = true;
    this.sync.noteChange();
    try {
      this.#parts.vault.read(() => undefined);
      return true;
    } catch (error) {
      // Any other fault is for the next request to report.
      return stamp !== "" && !hasCode(error, "locked");
    }
  }

  /** Starts whatever is due, and waits for none of it. */
  work(): void {
    // A search would meet the same fault, and report it.
    if (this.#cold) this.#warmUp().catch(() => {});
    const now = this.#parts.clock.now();
    void this.sync.runIfDue(now);
    void this.#maintenance.runIfDue(now, this.lease.idleFor);
  }

  /** Reads the index ahead of the first search. */
  async #warmUp(): Promise<void> {
    this.#cold = false;
    for (let next = 0, shards = 1; next < shards; ) {
      await nextTurn();
      if (this.#cold) return;
      this.#parts.vault.read(({ collection: { index } }) => {
        shards = index.totals.shards;
        const end = Math.min(shards, next + SHARDS_PER_TURN);
        for (; next < end; next++) for (const card of index.shard(next)) void card.foldedText;
      });
    }
    // The second search of an unchanged index prepares it for all later ones.
    for (const text of ["\0", "\0"]) await nextTurn().then(() => this.api.list({ text }));
  }

  close(): void {
    this.#local.close();
  }
}
