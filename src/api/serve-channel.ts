// What the app and `coffer serve` say to each other. Both come from one build, so this may change freely.
import type { Json, Progress } from "../vault/types.ts";
import type { SessionEvent } from "./session-event.ts";

export const CHANNEL_PATH = "/internal";

export interface Unlocked {
  /** Reaches the unlocked vault. The page keeps it in memory only. */
  token: string;
  overrides: Record<string, Json>;
  /** The config's `clipboard-timeout`. */
  clipboardMs: number;
  asksBeforeReveal: boolean;
  notices: string[];
  /** For a new vault. */
  recoveryCode?: string;
  /** After a passphrase was given: a page token whose time for this vault starts now. */
  pageToken?: string;
}

export interface News {
  events: SessionEvent[];
  /** Of the requests under way that came with a ticket. */
  progress: [ticket: number, progress: Progress][];
}

/** What the key holder asks a person, for a client that has no terminal. */
export interface Question {
  wants: "passphrase" | "consent";
  /** Names who is asking, and for what. */
  text: string;
  /** What was wrong with the last answer. */
  problem?: string;
}

/** Consent is given with an empty passphrase. */
export type Reply = { passphrase: string } | "refused";
