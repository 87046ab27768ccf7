import { loadConfig } from "../host/config/config.ts";
import { CONFIG_KEYS } from "../host/config/keys.ts";
import { unlockFile } from "../host/local-vault.ts";
import { CofferError } from "../vault/errors.ts";
import { Clock } from "./clock.ts";
import { isWatched } from "./hardening.ts";
import { HeldVault } from "./held-vault.ts";
import type { Locked, Order, VaultStatus } from "./protocol.ts";

/** Gives `env` the config's variables as a client has them. No other variable can be set this way. */
function withSettings(env: NodeJS.ProcessEnv, variables: Record<string, string>): NodeJS.ProcessEnv {
  for (const { variable } of Object.values(CONFIG_KEYS)) if (variable) env[variable] = variables[variable] ?? "";
  return env;
}

/** The vaults that are unlocked, and the rules for when each is locked again. */
export class KeyHolder {
  /** Hears of what the vault warns of. Requests run in one step, so this is whoever made the latest. */
  onWarning: (message: string) => void = () => {};
  readonly #vaults = new Map<string, HeldVault>();
  readonly #clock = new Clock();
  readonly #onEmpty: () => void;
  #unlocking = 0;
  /** Counts the orders to lock everything, which an unlock that is under way must not outlive. */
  #sweeps = 0;

  constructor(onEmpty: () => void) {
    this.#onEmpty = onEmpty;
  }

  get isEmpty(): boolean {
    return this.#vaults.size === 0 && this.#unlocking === 0;
  }

  /** Locks what is due. Nothing is answered before this: a timer may fire late, as after a sleep. */
  review(): void {
    this.#clock.now();
    if (isWatched("main")) this.lock();
    for (const [file, held] of this.#vaults) if (!held.mayStay()) this.lock(file);
  }

  work(): void {
    for (const held of this.#vaults.values()) held.work();
  }

  get files(): string[] {
    return [...this.#vaults.keys()];
  }

  get status(): VaultStatus[] {
    return Array.from(this.#vaults.values(), (held) => held.status);
  }

  held(file: string): HeldVault {
    const held = this.#vaults.get(file);
    if (!held) throw new CofferError("locked", "the vault has been locked meanwhile");
    return held;
  }

  async unlock({ file, name, variables, credentials, acceptRollback }: Order & { op: "unlock" }): Promise<VaultStatus> {
    const sweeps = this.#sweeps;
    this.#unlocking++;
    try {
      const onWarning = (message: string) => this.onWarning(message);
      const config = await loadConfig({ env: withSettings({ ...process.env }, variables), vault: name });
      const vault = await unlockFile(file, credentials, { acceptRollback, onWarning });
      // Backups read the config for themselves.
      withSettings(process.env, variables);
      const held = await HeldVault.hold({ vault, file, config, clock: this.#clock, onWarning });
      this.#vaults.get(file)?.close();
      this.#vaults.set(file, held);
    } finally {
      this.#unlocking--;
    }
    if (sweeps !== this.#sweeps) this.lock(file);
    this.review();
    return this.held(file).status;
  }

  /** Without `file`, every vault. */
  lock(file?: string): Locked {
    const names = [];
    if (file === undefined) this.#sweeps++;
    for (const [open, held] of this.#vaults) {
      if (file !== undefined && file !== open) continue;
      this.#vaults.delete(open);
      held.close();
      names.push(held.name);
    }
    const ends = file === undefined || this.isEmpty;
    if (ends) this.#onEmpty();
    return { names, ends };
  }
}
