// A hidden space: entries under a key of their own, kept in the vault as records that it cannot open.
import { toHex, utf8 } from "../../crypto/bytes.ts";
import type { Key } from "../../crypto/key.ts";
import { open, seal } from "../../crypto/seal.ts";
import type { Contents } from "../contents.ts";
import { damaged, decodeJson, type Frame, packFrames, unpackFrames } from "../encoding.ts";
import { createSlot, isSlot, openSlot, type Slot, type UnlockedSlot } from "../keys/slot.ts";
import { DEFAULT_COSTS } from "../limits.ts";
import type { Vault } from "../vault.ts";

export function parseSpace(body: Uint8Array): Slot {
  const slot = decodeJson<unknown>("a hidden space", body);
  if (!isSlot(slot)) throw damaged("a hidden space");
  return slot;
}

/** `SPACE/ITEM`, from the name of an item's record. */
export const itemId = (name: string): string => name.slice(name.indexOf("/") + 1);

function slotsIn({ records }: Contents): Slot[] {
  return Array.from(records.group("space/"), ({ body }) => parseSpace(body));
}

/** Late edits count, or nothing would tell of one that came after the last entry was unhidden. */
export function hasHidden(contents: Contents): boolean {
  if (contents.collection.index.unlisted > 0) return true;
  // An erased item stays as an empty record, which wins over the item in every merge.
  return slotsIn(contents).some(({ id }) => {
    for (const { body } of contents.records.group(`hidden/${id}/`)) if (body.length > 0) return true;
    return false;
  });
}

export class Space {
  readonly slot: Slot;
  readonly #key: Key;

  private constructor(slot: Slot, unlockedSlot: UnlockedSlot) {
    this.slot = slot;
    // Nothing is boxed to a space, so of a slot's two random secrets it needs only one.
    this.#key = unlockedSlot.authSecret;
    unlockedSlot.secretKey.wipe();
  }

  /** Every space that the passphrase opens: two devices may each have made one with it. */
  static async open(vault: Vault, passphrase: string): Promise<Space[]> {
    const [id, slots] = vault.read((contents) => [contents.keyring.header.vault, slotsIn(contents)] as const);
    const spaces: Space[] = [];
    for (const slot of slots) {
      const unlockedSlot = await openSlot(id, slot, { passphrase });
      if (unlockedSlot) spaces.push(new Space(slot, unlockedSlot));
    }
    return spaces.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** A new space with the vault's own costs. The caller stores its slot. */
  static async create(vault: Vault, passphrase: string): Promise<Space> {
    const { header } = vault.keyring;
    const costs = header.slots.find(({ kind }) => kind === "passphrase")?.costs ?? DEFAULT_COSTS;
    const { slot, unlockedSlot } = await createSlot(header.vault, { passphrase }, costs, header.cipher);
    return new Space(slot, unlockedSlot);
  }

  get id(): string {
    return this.slot.id;
  }

  /** An id that every device with the key agrees on, and that says nothing to any other. */
  derive(purpose: "item" | "hide" | "unhide", text: string): string {
    return toHex(this.#key.subkey(`hidden-${purpose}`).mac(utf8(text)).subarray(0, 16));
  }

  /** The name of the vault's record that holds this revision or chunk. */
  itemName(name: string): string {
    return `${name.startsWith("chunk/") ? "hidden-chunk" : "hidden"}/${this.id}/${this.derive("item", name)}`;
  }

  seal(item: Frame): Frame {
    const name = this.itemName(item.name);
    return { name, body: seal(this.slot.cipher, this.#key.subkey("hidden-seal"), packFrames([item]), utf8(name)) };
  }

  /** Undefined for an item that has been erased. */
  unseal({ name, body }: Frame): Frame | undefined {
    if (body.length === 0) return undefined;
    const plaintext = open(this.slot.cipher, this.#key.subkey("hidden-seal"), body, utf8(name));
    const item = plaintext && unpackFrames(plaintext)[0];
    if (!item) throw damaged("a hidden record");
    return item;
  }

  wipe(): void {
    this.#key.wipe();
  }
}
