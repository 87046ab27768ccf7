// What the agent and its clients say to each other. No message in either direction holds a key.
import type { Exposure } from "../api/request.ts";
import type { WireError } from "../api/wire.ts";
import type { ConfigValues } from "../host/config/keys.ts";
import type { Credentials, Passphrase, Progress } from "../vault/types.ts";

/** Replaced by the build with the version and a hash of the sources. */
declare const COFFER_BUILD: string;

export const build = (): string => COFFER_BUILD;

/** The agent speaks first. `build`, and the order `lock`, never change, so any version can end any other. */
export interface Greeting {
  build: string;
  pid: number;
  /** The real paths of the vaults that are unlocked. */
  vaults: string[];
}

export type Order =
  | {
      op: "unlock";
      file: string;
      /** With `variables`, picks the settings that hold until the vault is locked. */
      name: string;
      variables: Record<string, string>;
      credentials: Credentials;
      acceptRollback?: boolean;
    }
  /** Without `file`, every vault. */
  | { op: "lock"; file?: string }
  | { op: "status" }
  | {
      op: "request";
      file: string;
      name: string;
      params?: unknown;
      /** For a request that gives away what the settings guard. */
      proof?: Passphrase;
      /** What the client's own settings guard. It adds to the agent's, and never takes from it. */
      guarded?: Exposure[];
      /** Does not postpone the idle lock. */
      passive?: boolean;
    };

/** Any number of `progress` and `warning` come before the one answer that ends an order. */
export type Answer =
  { progress: Progress } | { warning: string } | { error: WireError; needsProof?: boolean } | { result?: unknown };

export interface Locked {
  names: string[];
  /** Whether that was the last vault, so that the agent ends. */
  ends: boolean;
}

export interface VaultStatus {
  name: string;
  file: string;
  /** Milliseconds. Null is never. */
  unlockedFor: number;
  idleLockIn: number | null;
  lockIn: number | null;
  /** What the work in the background could not do, or has to ask, as sentences. */
  notices: string[];
}

/** What the settings give out only against the passphrase. An export reveals everything. */
export function guardedBy(values: ConfigValues): Exposure[] {
  if (values["ask-before-reveal"]) return ["reveal", "export"];
  return values["ask-before-export"] ? ["export"] : [];
}
