import type { Scope } from "../api/session.ts";
import type { VaultApi } from "../api/vault-api.ts";
import type { Config } from "../host/config/config.ts";
import type { GlobalOptions } from "./options.ts";
import type { Session } from "./session.ts";
import type { Output } from "./terminal/output.ts";
import type { Terminal } from "./terminal/terminal.ts";

export interface VaultLocation {
  /** What the user calls it: its name, or its file as they gave it. */
  name: string;
  file: string;
}

/** Everything that one run of one command may use. */
export interface Context {
  readonly session: Session;
  readonly globals: GlobalOptions;
  readonly out: Output;
  readonly terminal: Terminal;
  /** This device's settings for the vault that was named. */
  config(): Promise<Config>;
  /** The vault to work on, which exists. A terminal is offered others, or a new one, when it does not. */
  location(): Promise<VaultLocation>;
  /** The unlocked vault. The session closes it. */
  openVault(): Promise<VaultApi>;
  /** Spread this into a request. With `--hidden` it reaches hidden entries until the command ends. */
  scope(options: { hidden?: boolean }): Promise<Scope>;
  /** Returns if `--yes` was given or the user agrees to `action`, such as "erase 3 entries". Throws otherwise. */
  confirm(action: string): Promise<void>;
  /** Runs `cleanup` when the command ends, however it ends. */
  defer(cleanup: () => unknown): void;
  /** Runs those now. */
  finish(): Promise<void>;
}
