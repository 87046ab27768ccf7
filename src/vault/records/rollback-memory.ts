import { CofferError } from "../errors.ts";
import type { Keyring } from "../keys/keyring.ts";
import type { Head } from "./head.ts";

export interface SeenHead {
  vault: string;
  counter: number;
  head: string;
  /** The fingerprint of the vault key. */
  key: string;
}

/**
 * A device's memory of one vault in one place, kept outside it. An older copy of a whole file is
 * sound in itself, so only this can tell that it has been put back.
 */
export interface RollbackMemory {
  recall(vault: string): SeenHead | undefined;
  remember(latest: SeenHead): void;
}

export function seenHeadOf(keyring: Keyring, head: Head): SeenHead {
  return { vault: keyring.header.vault, counter: head.counter, head: head.id, key: keyring.id };
}

/** Whether the keyring lacks a change of keys that was seen here, and so may let in someone who was shut out. */
export function hasOlderKeys(seen: SeenHead, keyring: Keyring): boolean {
  return seen.key !== keyring.id && !keyring.generation(seen.key);
}

export function checkNotRolledBack(seen: SeenHead | undefined, keyring: Keyring, head: Head): void {
  if (!seen || (seen.head === head.id && seen.key === keyring.id)) return;
  if (head.counter <= seen.counter) {
    throw new CofferError("rolled-back", "this vault file has gone back: it is older than the one last seen here");
  }
  if (hasOlderKeys(seen, keyring)) {
    throw new CofferError("rolled-back", "this vault file's keys do not descend from those last seen here");
  }
}
