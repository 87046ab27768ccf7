// What a key holder and its clients say to each other. No message in either direction holds a key.
import type { Reply } from "../api/calls.ts";
import type { Exposure } from "../api/request.ts";
import { type ConfigValues, SETTINGS } from "../host/config/settings.ts";

export type { Opening, Order, Prompt, RequestOrder } from "./orders.ts";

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

/** Orders may overlap, so an order's `id` comes back with its progress and with the answer that ends it. */
export type Answer = (Reply & { needsProof?: boolean }) | { warning: string };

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
