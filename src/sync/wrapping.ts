// What lies on a remote: packs and handovers, each wrapped under a sync secret.
import { concat, utf8 } from "../crypto/bytes.ts";
import type { Key } from "../crypto/key.ts";
import { randomId } from "../crypto/random.ts";
import type { Cipher } from "../crypto/seal.ts";
import { checkFormat, damaged, decodeJson, encodeJson, FORMAT, isId, isObject } from "../vault/encoding.ts";
import { boxKey } from "../vault/keys/key-box.ts";
import { fingerprint, type Keyring } from "../vault/keys/keyring.ts";
import { isCipher } from "../vault/keys/slot.ts";
import { Pack } from "../vault/packs/pack.ts";
import { startsWith, unwrap, wrap } from "../vault/packs/stream.ts";
import type { Vault } from "../vault/vault.ts";

const MAGIC = "COFFERSY";
const HANDOVER_MAGIC = "COFFERHO";

/**
 * Gives a new sync secret to the slots that remain, under an old one. It holds no slot and no record,
 * so whoever was removed learns only that the secret has changed.
 */
export interface Handover {
  id: string;
  cipher: Cipher;
  /** The fingerprint of the new secret. */
  secret: string;
  /** By slot id. */
  boxes: Record<string, unknown>;
}

export interface WrappedFile {
  id: string;
  bytes: Uint8Array;
}

export function wrapPack(keyring: Keyring, pack: Uint8Array): WrappedFile {
  return { id: new Pack(pack).id, bytes: wrap(MAGIC, keyring.syncSecret, pack) };
}

/** One for each earlier sync secret. */
export function wrapHandovers(keyring: Keyring): WrappedFile[] {
  const { syncSecret, secrets } = keyring;
  const { vault, cipher } = keyring.header;
  return secrets.syncSecrets.slice(1).map((earlier) => {
    const boxes = secrets.members.map((member) => [
      member.id,
      boxKey({ vault, cipher, purpose: "sync-secret" }, member, syncSecret),
    ]);
    const handover: Handover = {
      id: randomId(),
      cipher,
      secret: fingerprint(syncSecret),
      boxes: Object.fromEntries(boxes),
    };
    return { id: handover.id, bytes: wrap(MAGIC, earlier, concat([utf8(HANDOVER_MAGIC), encodeJson(handover)])) };
  });
}

/** Undefined when it was wrapped under another secret. */
export function unwrapFile(secret: Key, wrapped: Uint8Array): Pack | Handover | undefined {
  const bytes = unwrap(MAGIC, secret, wrapped);
  if (!bytes) return undefined;
  if (!startsWith(bytes, HANDOVER_MAGIC)) return new Pack(bytes);
  const handover = decodeJson<unknown>("the pack", bytes.subarray(HANDOVER_MAGIC.length));
  if (isObject(handover)) {
    const { format = FORMAT, id, cipher, secret, boxes } = handover;
    checkFormat("the pack", format);
    if (isId(id) && isCipher(cipher) && isId(secret) && isObject(boxes)) return { id, cipher, secret, boxes };
  }
  throw damaged("the pack");
}

/** Anyone who once had a slot can forge this. It is only tried on packs, whose keyrings are then judged as usual. */
export function secretIn({ cipher, boxes }: Handover, vault: Vault): Key | undefined {
  const box = boxes[vault.slot];
  const label = { vault: vault.keyring.header.vault, cipher, purpose: "sync-secret" } as const;
  return typeof box === "string" ? vault.openBox(label, box) : undefined;
}
