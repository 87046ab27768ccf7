import { basename, dirname } from "node:path";
import { Clock, Lease } from "../../agent/clock.ts";
import { guardedBy } from "../../agent/protocol.ts";
import { checkRequest } from "../../api/check-request.ts";
import { remoteApi } from "../../api/wire.ts";
import { idleLockTime } from "../../host/config/config.ts";
import type { LocalVault } from "../../host/local-vault.ts";
import { hasCode } from "../../vault/errors.ts";
import { CommandContext } from "../command-context.ts";
import type { Context } from "../context.ts";
import { askAgain, heldByAgent } from "../opening/agent.ts";
import { namedVault } from "../opening/location.ts";
import type { Session } from "../session.ts";

/** Keeps the agent's rules for the vaults that the shell holds itself: when it is off, or a passphrase was given. */
export class ShellVaults {
  readonly #session: Session;
  readonly #clock = new Clock();
  readonly #leases = new WeakMap<LocalVault, Lease>();
  /** The vaults whose passphrase was given again for the command that is running. */
  readonly #proven = new Set<string>();

  constructor(session: Session) {
    this.#session = session;
  }

  #context(vault = this.#session.defaults.vault): Context {
    return new CommandContext(this.#session, { ...this.#session.defaults, vault });
  }

  /** Call this after each command. The agent is asked anew for the next, as it may have locked or ended by then. */
  async settle(): Promise<void> {
    this.#proven.clear();
    for (const [file, vault] of this.#session.unlocked) {
      if ("agent" in vault) this.#session.close(file);
      else if (this.#leases.has(vault)) this.#leases.get(vault)?.touch();
      else await this.#adopt(file, vault);
    }
  }

  async #adopt(file: string, vault: LocalVault): Promise<void> {
    const current = this.#context();
    const context = (await namedVault(current)).file === file ? current : this.#context(nameOf(current, file));
    const [config, location] = [await context.config(), await namedVault(context)];
    const guarded = guardedBy(config.values);
    const api = remoteApi(async (name, params, onProgress) => {
      const { exposes, run } = await checkRequest(name, params);
      if (exposes && guarded.includes(exposes) && !this.#proven.has(file)) {
        await vault.api.confirm({ credentials: await askAgain(this.#context(location.name), location) });
        this.#proven.add(file);
      }
      return run(vault.api, onProgress);
    });
    const adopted = { api: guarded.length > 0 ? api : vault.api, close: vault.close };
    const idle = idleLockTime(config, await vault.api.settings().catch(() => ({})));
    this.#leases.set(adopted, new Lease(this.#clock, { idle, total: config.values["lock-after"] }));
    this.#session.unlocked.set(file, adopted);
  }

  /** Call this every second, so that a long command is not taken for sleep. */
  tick(): void {
    this.#clock.now();
  }

  /** Locks those whose time is up, or whose passphrase another process has changed. */
  async review(): Promise<void> {
    for (const [file, vault] of this.#session.unlocked) {
      const isShutOut = () =>
        vault.api.info().then(
          () => false,
          (error) => hasCode(error, "locked"),
        );
      if (!this.#leases.get(vault)?.hasEnded && !(await isShutOut())) continue;
      this.#session.close(file);
      this.#session.forgetPassphrase();
    }
  }

  /** Whether the vault in use is unlocked, here or in the agent. */
  async isUnlocked(context: Context): Promise<boolean> {
    const location = await namedVault(context);
    if (this.#session.unlocked.has(location.file)) return true;
    const held = await heldByAgent(context, location);
    held?.close();
    return held !== undefined;
  }
}

/** A vault's section in the config goes by its name, where it has one. */
function nameOf({ session }: Context, file: string): string {
  return dirname(file) === session.places.vaults ? basename(file, ".db") : file;
}
