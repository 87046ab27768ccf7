// Hands a key to whoever holds a slot, without knowing that slot's passphrase.
import { toBase64, utf8 } from "../../crypto/bytes.ts";
import { KEY_LENGTH, Key } from "../../crypto/key.ts";
import { box, type Cipher, open, seal, unbox } from "../../crypto/seal.ts";
import { bytesOf, type UnlockedSlot } from "./slot.ts";

/** Known only inside the vault, so that nobody outside can make a box. */
export interface Recipient {
  id: string;
  publicKey: string;
  authSecret: Key;
}

export interface BoxLabel {
  vault: string;
  cipher: Cipher;
  purpose: "vault-key" | "sync-secret";
}

const context = ({ vault, purpose }: BoxLabel, slot: string) => utf8(`coffer/1/box ${vault} ${slot} ${purpose}`);

export function boxKey(label: BoxLabel, to: Recipient, key: Key): string {
  return toBase64(seal(label.cipher, to.authSecret, box(bytesOf(to.publicKey), key.reveal()), context(label, to.id)));
}

export function unboxKey(label: BoxLabel, unlockedSlot: UnlockedSlot, boxed: string): Key | undefined {
  const inner = open(label.cipher, unlockedSlot.authSecret, bytesOf(boxed), context(label, unlockedSlot.slot));
  const key = inner && unbox(unlockedSlot.secretKey, inner);
  return key?.length === KEY_LENGTH ? Key.take(key) : undefined;
}
