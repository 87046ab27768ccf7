// What a key holder and its clients say to each other. No message in either direction holds a key.
import type { Exposure } from "../api/request.ts";
import type { SessionEvent } from "../api/session-event.ts";
import type { WireError } from "../api/wire.ts";
import { type ConfigValues, SETTINGS } from "../host/config/settings.ts";
import type { Credentials, NewPassphrase, Passphrase, Progress } from "../vault/types.ts";
import type { NetworkSettings } from "./network-settings.ts";

/** Replaced by the build with the version and a hash of the sources. */
declare const COFFER_BUILD: string;

export const build = (): string => COFFER_BUILD;

/** The key holder speaks first. `build`, and the order `lock`, never change, so any version can end any other. */
export interface Greeting {
  build: string;
  pid: number;
  /** The real paths of the vaults that are unlocked. */
  vaults: string[];
}

/** How to reach a person, and what to tell them. Only a client that may prompt can send one. */
export interface Prompt {
  /** Completes "git asks to …". */
  purpose: string;
  /** The client's display and terminal, from `promptVariables`. */
  variables: Record<string, string>;
  keyFile?: Uint8Array;
}

export interface Opening {
  file: string;
  /** With `variables`, picks the settings that hold until the vault is locked. */
  name: string;
  variables: Record<string, string>;
  /** For the sync in the background. */
  network?: NetworkSettings;
}

export interface RequestOrder {
  op: "request";
  file: string;
  name: string;
  params?: unknown;
  /** For a request that gives away what the settings guard. */
  proof?: Passphrase;
  /** In place of `proof`. */
  prompt?: Prompt;
  /** Of a long-lived client: the requests of one action have the same number, and share a proof. */
  action?: number;
  /** What the client's own settings guard. It adds to the key holder's, and never takes from it. */
  guarded?: Exposure[];
  /** Does not postpone the idle lock. */
  passive?: boolean;
  network?: NetworkSettings;
}

export type Order =
  | { op: "hello"; client: string }
  /** With `credentials`, or with a `prompt` for them. */
  | (Opening & { op: "unlock"; credentials?: Credentials; prompt?: Prompt; acceptRollback?: boolean })
  | (Opening & { op: "create"; passphrase: NewPassphrase; allowWeak?: boolean })
  /** Without `file`, every vault. */
  | { op: "lock"; file?: string }
  | { op: "status" }
  | RequestOrder
  /** Fails unless a person agrees. */
  | { op: "consent"; file: string; prompt: Prompt }
  /** Has the vault's events sent to this client. Returns what its settings guard. */
  | { op: "watch"; file: string }
  /** A person is at work. */
  | { op: "use"; file: string }
  /** Whether another client has used the vault since this one did. */
  | { op: "isUsedElsewhere"; file: string };

/** Ends an order. */
export type Outcome = { error: WireError; needsProof?: boolean } | { result?: unknown };

/** Orders may overlap, so an order's `id` comes back with its progress and its outcome. */
export type Answer = { id?: number } & (
  | Outcome
  | { progress: Progress }
  | { warning: string }
  | { event: SessionEvent }
);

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

/** The variables in `env` that stand for settings. */
export function settingVariables(env: NodeJS.ProcessEnv): Record<string, string> {
  return Object.fromEntries(
    Object.values(SETTINGS).flatMap(({ variable }) => (variable && env[variable] ? [[variable, env[variable]]] : [])),
  );
}
