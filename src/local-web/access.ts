// Who may do what. A code buys a session token, which opens no vault; a passphrase then buys a vault token.
import type { Unlocked } from "../api/serve-channel.ts";
import { realPlace } from "../host/device-memory.ts";
import { HttpError } from "../http/error.ts";
import { bearerToken, type Guard } from "../http/route.ts";
import type { Location } from "./offer.ts";
import { OpenVault } from "./open-vault.ts";
import { Tokens } from "./tokens.ts";
import type { Opening } from "./vault-process.ts";

const CODE_LIFETIME_MS = 10 * 60_000;
/** How long a locked vault's token is told why. */
const REMEMBER_LOCK_MS = 60 * 60_000;

const BEARER =
  "Listing and unlocking vaults take the session token from POST /v1/sessions. " +
  "All else takes the vault token from POST /v1/unlock.";

export interface Invitation {
  /** With the code in its fragment, which a browser sends to no server. */
  address: string;
  /** Leads to `address`, once, and only for a program of the same user. It is safe in a command line. */
  detour: string;
}

/** One browser tab, or one integration. */
export interface Visitor {
  first: Location;
}

export class Access {
  readonly origin: string;
  readonly detours = new Tokens<string>(CODE_LIFETIME_MS);
  readonly #env: NodeJS.ProcessEnv;
  readonly #codes = new Tokens<Visitor>(CODE_LIFETIME_MS);
  readonly #visitors = new Tokens<Visitor>();
  readonly #vaults = new Tokens<OpenVault>();
  readonly #running = new Map<OpenVault, Location>();
  #opening: Promise<unknown> = Promise.resolve();

  readonly visitor: Guard<Visitor> = {
    bearer: BEARER,
    admit: (context) => {
      const visitor = this.#visitors.find(bearerToken(context));
      if (visitor) return visitor;
      throw new HttpError(401, "unauthorized", 'a session token is needed; "coffer serve" prints an address for one');
    },
  };

  readonly vault: Guard<OpenVault> = {
    bearer: BEARER,
    admit: (context) => {
      const vault = this.#vaults.find(bearerToken(context));
      if (vault && !vault.lockedBecause) return vault;
      throw new HttpError(401, "locked", `the vault ${vault ? `was ${vault.lockedBecause}` : "is locked"}`);
    },
  };

  constructor(origin: string, env: NodeJS.ProcessEnv) {
    this.origin = origin;
    this.#env = env;
  }

  invite(first: Location): Invitation {
    const address = `${this.origin}/#${this.#codes.issue({ first })}`;
    return { address, detour: `${this.origin}/open/${this.detours.issue(address)}` };
  }

  trade(code: string): string {
    const visitor = this.#codes.take(code);
    if (!visitor) throw new HttpError(401, "unauthorized", "this address has been used, or is too old");
    return this.#visitors.issue(visitor);
  }

  /** One at a time, because each takes a process and Argon2's memory. */
  open(opening: Opening): Promise<Unlocked> {
    const result = this.#opening.then(() => this.#open(opening));
    this.#opening = result.catch(() => {});
    return result;
  }

  async #open(opening: Opening): Promise<Unlocked> {
    const vault = new OpenVault(this.#env);
    const token = this.#vaults.issue(vault);
    this.#running.set(vault, { name: opening.name, file: opening.file });
    void vault.ended.then(() => {
      this.#running.delete(vault);
      setTimeout(() => this.#vaults.take(token), REMEMBER_LOCK_MS).unref();
    });
    try {
      return { ...(await vault.holder.call("open", opening)), token };
    } catch (error) {
      await vault.lock();
      throw error;
    }
  }

  /** Locks one vault, or all, for everyone. Returns the names of those that were open. */
  async lock(reason: string, file?: string): Promise<string[]> {
    const chosen = [...this.#running].filter(([, open]) => !file || realPlace(open.file) === realPlace(file));
    await Promise.all(chosen.map(([vault]) => vault.lock(reason)));
    return chosen.map(([, { name }]) => name);
  }
}
