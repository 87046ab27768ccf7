// Finding a vault's present keyring when its file is to be replaced. Keys never go back: a keyring will do only if it
// descends from the one last seen in that place, and from the one that the file is under.
import { hasCode } from "../vault/errors.ts";
import type { Keyring } from "../vault/keys/keyring.ts";
import { KeyringOpener } from "../vault/keys/opener.ts";
import type { SeenHead } from "../vault/records/rollback-memory.ts";
import type { Credentials } from "../vault/types.ts";
import { SPARE_KEYRING } from "../vault/vault.ts";
import { headerOf, type OldFile, OldRecords, unlessDamaged } from "./old-file.ts";

/** What this device has of a vault in one place. */
export interface Place {
  file?: OldFile;
  seen?(vault: string): SeenHead | undefined;
  /** Full packs, the newest first. It may be called more than once. */
  backups(): Iterable<Backup>;
}

export interface Backup {
  bytes: Uint8Array;
  /** What to call it in a message. */
  name: string;
  /** `own`: this device recorded writing it. `named`: the user gave it. `borrowed`: it is another copy's. */
  standing?: "own" | "named" | "borrowed";
}

export const isWhole = (keyring: Keyring): boolean => unlessDamaged(() => keyring.syncSecret) !== undefined;

export class KeySearch {
  readonly opener: KeyringOpener;
  /** Every keyring that opened and is whole, whether or not it will do. */
  readonly whole: Keyring[] = [];
  /** The file's own, which may have no more than its vault key. */
  own: Keyring | undefined;
  /** Whether the credentials open one of the file's slots, and its box is what fails. */
  ownIsDamaged = false;
  readonly #file: OldFile | undefined;
  readonly #seen: Place["seen"];
  #vault: string | undefined;

  constructor({ file, seen }: Omit<Place, "backups">, credentials: (Credentials | undefined)[], vault?: string) {
    this.opener = new KeyringOpener(credentials);
    this.#file = file;
    this.#seen = seen;
    this.#vault = vault;
  }

  /** Undefined unless it opens, is whole, and is of the vault in question. */
  async open(bytes: Uint8Array | undefined): Promise<Keyring | undefined> {
    const header = headerOf(bytes);
    if (!bytes || !header || (this.#vault && header.vault !== this.#vault)) return undefined;
    const isOwn = bytes === this.#file?.keyring;
    const keyring = await this.opener.open(bytes).catch((error: unknown) => {
      if (!hasCode(error, "damaged")) throw error;
      this.ownIsDamaged ||= isOwn;
      return undefined;
    });
    if (!keyring) return undefined;
    this.#vault = header.vault;
    if (isOwn) this.own = keyring;
    if (!isWhole(keyring)) return undefined;
    this.whole.push(keyring);
    return keyring;
  }

  /** The file's rows, as far as its own vault key opens them. */
  ownRecords(): OldRecords | undefined {
    const { own } = this;
    return own && this.#file && OldRecords.under(this.#file, own.header.vault, [own]);
  }

  isPresent(keyring: Keyring): boolean {
    const [file, { vault }] = [this.#file, keyring.header];
    const seen = this.#seen?.(vault);
    if (seen && !keyring.generation(seen.key)) return false;
    const claimed = headerOf(file?.keyring);
    if (!file || claimed?.vault !== vault || keyring.generation(claimed.key)) return true;
    return OldRecords.in(file, keyring) !== undefined;
  }

  /** The first that will do: of the file's own keyring, the spare inside it, and then these. */
  async find(others: Iterable<Uint8Array | undefined> | AsyncIterable<Uint8Array>): Promise<Keyring | undefined> {
    const attempt = async (bytes: Uint8Array | undefined) => {
      const keyring = await this.open(bytes);
      return keyring && this.isPresent(keyring) ? keyring : undefined;
    };
    let found = await attempt(this.#file?.keyring);
    found ??= await attempt(this.ownRecords()?.local().get(SPARE_KEYRING));
    if (found) return found;
    for await (const bytes of others) {
      found = await attempt(bytes);
      if (found) return found;
    }
    return undefined;
  }
}
