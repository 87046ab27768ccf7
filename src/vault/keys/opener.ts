import type { Key } from "../../crypto/key.ts";
import type { Credentials } from "../types.ts";
import { Keyring, parseKeyring, slotLine } from "./keyring.ts";
import { hasSlot } from "./lineage.ts";
import { openSlot, type UnlockedSlot } from "./slot.ts";

/** Opens several keyrings of one vault with what the user gave, deriving no key twice. It owns all that it opens. */
export class KeyringOpener {
  readonly keyrings: Keyring[] = [];
  readonly #credentials: Credentials[];
  /** By slot line. */
  readonly #tried = new Map<string, UnlockedSlot | undefined>();

  constructor(credentials: (Credentials | undefined)[]) {
    this.#credentials = credentials.filter((given) => given !== undefined);
  }

  /** The slots that the credentials have opened so far. */
  get unlockedSlots(): UnlockedSlot[] {
    return [...this.#tried.values()].filter((unlockedSlot) => unlockedSlot !== undefined);
  }

  /** Undefined when the credentials open none of its slots. Its sealed part is not looked at. */
  async open(bytes: Uint8Array): Promise<Keyring | undefined> {
    const { vault, slots } = parseKeyring(bytes);
    const isOpen = (slot: (typeof slots)[number]) => Number(this.#tried.get(slotLine(slot)) !== undefined);
    for (const slot of slots.toSorted((a, b) => isOpen(b) - isOpen(a))) {
      const line = slotLine(slot);
      for (const credentials of this.#tried.has(line) ? [] : this.#credentials) {
        this.#tried.set(line, this.#tried.get(line) ?? (await openSlot(vault, slot, credentials)));
      }
      const unlockedSlot = this.#tried.get(line);
      if (unlockedSlot) return this.keep(Keyring.open(bytes, unlockedSlot));
    }
    return undefined;
  }

  keep(keyring: Keyring | undefined): Keyring | undefined {
    if (keyring) this.keyrings.push(keyring);
    return keyring;
  }

  /** A copy, with a life of its own. */
  slotFor(keyring: Keyring): UnlockedSlot | undefined {
    return this.unlockedSlots.find(({ slot }) => hasSlot(keyring, slot))?.clone();
  }

  wipe(): void {
    for (const held of [...this.keyrings, ...this.unlockedSlots]) held.wipe();
  }
}

/** The vault key with this fingerprint, from the first of these whole keyrings that has had it. */
export function keyAmong(keyrings: Keyring[], id: string): Key | undefined {
  return keyrings.find((keyring) => keyring.generation(id))?.generation(id)?.key;
}
