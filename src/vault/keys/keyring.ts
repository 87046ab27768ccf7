// The keyring: the slots in the clear, and, sealed under the vault key, all that is known about them.
import { concat, toBase64, toHex, utf8 } from "../../crypto/bytes.ts";
import { KEY_LENGTH, Key, secretsEqual } from "../../crypto/key.ts";
import { type Cipher, open, publicKeyOf, seal } from "../../crypto/seal.ts";
import {
  checkFormat,
  damaged,
  decodeForeignJson,
  encodeJson,
  FORMAT,
  isId,
  isListOf,
  isObject,
  packFrames,
  unpackFrames,
} from "../encoding.ts";
import { isTime } from "../entries/parts.ts";
import { CofferError } from "../errors.ts";
import { boxKey, type Recipient, unboxKey } from "./key-box.ts";
import { bytesOf, isCipher, isSlot, type Slot, type UnlockedSlot } from "./slot.ts";

/** A wrong passphrase is tried against every slot, so their number bounds its cost. */
const MAX_SLOTS = 32;

type BoxedSlot = Slot & { box: string };

export interface KeyringHeader {
  format: number;
  vault: string;
  cipher: Cipher;
  /** The fingerprint of the vault key. */
  key: string;
  slots: BoxedSlot[];
  sealed: string;
}

export interface Member extends Recipient {
  label: string;
  created: number;
}

/** One vault key, present or past. Every change to a keyring makes a new one. */
export interface Generation {
  /** The key's fingerprint. */
  id: string;
  key: Key;
  parents: string[];
  created: number;
  /** Whether it shut someone out, by changing or removing a slot. */
  revokes: boolean;
}

export interface KeyringSecrets {
  /** One for each slot. */
  members: Member[];
  /** The ids of slots that were changed or removed. */
  retired: string[];
  /** The present one first. */
  generations: Generation[];
  /** The present one first. */
  syncSecrets: Key[];
}

export type KeyringPlan = KeyringSecrets & { vault: string; cipher: Cipher; slots: Slot[] };

export function fingerprint(key: Key): string {
  return toHex(key.subkey("fingerprint").reveal().subarray(0, 16));
}

function isBoxedSlot(slot: unknown): slot is BoxedSlot {
  return isSlot(slot) && "box" in slot && typeof slot.box === "string";
}

export function parseKeyring(bytes: Uint8Array | undefined): KeyringHeader {
  const header = bytes && decodeForeignJson("the keyring", bytes);
  if (!isObject(header)) throw damaged("the keyring");
  checkFormat("the vault", header.format);
  const { vault, cipher, key, slots, sealed } = header;
  const hasSlots = isListOf(slots, isBoxedSlot) && slots.length > 0 && slots.length <= MAX_SLOTS;
  if (hasSlots && isId(vault) && isCipher(cipher) && isId(key) && typeof sealed === "string") {
    return { format: FORMAT, vault, cipher, key, slots, sealed };
  }
  throw damaged("the keyring");
}

/** All that a passphrase needs of its slot. */
export function slotLine({ id, kind, keyFile, costs, cipher, salt, secrets }: Slot): string {
  return [id, kind, keyFile, costs.memoryMiB, costs.passes, costs.lanes, cipher, salt, secrets].join(" ");
}

/** The sealed part authenticates the slots, so a keyring can be trusted apart from any head or pack. */
function context({ vault, slots }: Pick<KeyringHeader, "vault" | "slots">): Uint8Array {
  const lines = slots.map((slot) => `${slotLine(slot)} ${slot.box}`);
  return utf8([`coffer/1/keyring ${vault}`, ...lines].join("\n"));
}

function isMemberFor(slot: Slot, member: Member | undefined): boolean {
  if (member?.id !== slot.id || typeof member.label !== "string" || !isTime(member.created)) return false;
  return typeof member.publicKey === "string" && bytesOf(member.publicKey).length === KEY_LENGTH;
}

/** Fingerprints are public. Only holding the key behind one proves descent from it. */
function provesDescent(generations: Generation[]): boolean {
  const held = new Set(generations.map(({ id }) => id));
  return generations.every(
    ({ id, key, parents, created }) =>
      id === fingerprint(key) && isTime(created) && isListOf(parents, isId) && parents.every((id) => held.has(id)),
  );
}

/** A keyring with its vault key. */
export class Keyring {
  readonly bytes: Uint8Array;
  readonly header: KeyringHeader;
  readonly key: Key;
  #secrets: KeyringSecrets | undefined;
  #held: Key[] = [];

  private constructor(bytes: Uint8Array, header: KeyringHeader, key: Key) {
    this.bytes = bytes;
    this.header = header;
    this.key = key;
  }

  /** Undefined when the keyring does not have that slot. */
  static open(bytes: Uint8Array, unlockedSlot: UnlockedSlot): Keyring | undefined {
    const header = parseKeyring(bytes);
    const slot = header.slots.find(({ id }) => id === unlockedSlot.slot);
    if (!slot) return undefined;
    const key = unboxKey({ vault: header.vault, cipher: header.cipher, purpose: "vault-key" }, unlockedSlot, slot.box);
    if (!key || fingerprint(key) !== header.key) throw damaged("the keyring");
    return new Keyring(bytes, header, key);
  }

  /** Another keyring of this one's line, opened by the vault key that this one remembers for it. */
  earlier(bytes: Uint8Array): Keyring | undefined {
    const header = parseKeyring(bytes);
    const key = this.generation(header.key)?.key;
    return key && new Keyring(bytes, header, key.clone());
  }

  clone(): Keyring {
    return new Keyring(this.bytes, this.header, this.key.clone());
  }

  /** Makes the keyring that `plan` describes, under a new vault key that descends from `parents`. */
  static create(plan: KeyringPlan, parents: string[], revokes: boolean): Keyring {
    const { vault, cipher, slots: _, ...secrets } = plan;
    if (plan.slots.length > MAX_SLOTS) throw new CofferError("limit", `a vault has at most ${MAX_SLOTS} keys`);
    const key = Key.random();
    const slots = plan.members.flatMap((member) =>
      plan.slots
        .filter(({ id }) => id === member.id)
        .map((slot) => ({ ...slot, box: boxKey({ vault, cipher, purpose: "vault-key" }, member, key) })),
    );
    const generations = [{ id: fingerprint(key), key, parents, created: Date.now(), revokes }, ...plan.generations];
    // In the JSON each key is a position in a list of raw keys, so that none becomes a string.
    const raw: Uint8Array[] = [];
    const json = JSON.stringify({ ...secrets, generations }, (_name, value: unknown) =>
      value instanceof Key ? raw.push(value.reveal()) - 1 : value,
    );
    const keys = concat(raw);
    const plaintext = packFrames([
      { name: "keyring", body: utf8(json) },
      { name: "keys", body: keys },
    ]);
    const sealed = toBase64(seal(cipher, key.subkey("keyring"), plaintext, context({ vault, slots })));
    keys.fill(0);
    plaintext.fill(0);
    const header = { format: FORMAT, vault, cipher, key: fingerprint(key), slots, sealed };
    return new Keyring(encodeJson(header), header, key);
  }

  get id(): string {
    return this.header.key;
  }

  /** Opened on first use: reading and writing entries needs the vault key alone. */
  get secrets(): KeyringSecrets {
    this.#secrets ??= this.#openSecrets();
    return this.#secrets;
  }

  /** What a successor starts from. Its keys are this keyring's, and die with it. */
  get plan(): KeyringPlan {
    const { vault, cipher, slots } = this.header;
    return { ...this.secrets, vault, cipher, slots };
  }

  #openSecrets(): KeyringSecrets {
    const { header } = this;
    const plaintext = open(header.cipher, this.key.subkey("keyring"), bytesOf(header.sealed), context(header));
    const [json, keys] = plaintext ? unpackFrames(plaintext) : [];
    if (!json || !keys) throw damaged("the keyring");
    for (let at = 0; at + KEY_LENGTH <= keys.body.length; at += KEY_LENGTH) {
      this.#held.push(Key.take(keys.body.subarray(at, at + KEY_LENGTH)));
    }
    const keyAt = (position: unknown): Key => {
      const key = typeof position === "number" && this.#held[position];
      if (!key) throw damaged("the keyring");
      return key;
    };
    const withKeys = <T>(list: unknown, property: string): T[] => {
      if (!isListOf(list, isObject)) throw damaged("the keyring");
      return list.map((item) => ({ ...item, [property]: keyAt(item[property]) }) as T);
    };
    const stored = decodeForeignJson("the keyring", json.body);
    if (!isObject(stored) || !isListOf(stored.retired, isId) || !Array.isArray(stored.syncSecrets)) {
      throw damaged("the keyring");
    }
    const generations = withKeys<Generation>(stored.generations, "key");
    if (!provesDescent(generations) || generations[0]?.id !== this.id) throw damaged("the keyring");
    const members = withKeys<Member>(stored.members, "authSecret");
    const { slots } = header;
    const matched = new Set(members.map(({ id }) => id)).size === slots.length && members.length === slots.length;
    const whole = matched && slots.every((slot, index) => isMemberFor(slot, members[index]));
    if (!whole || stored.syncSecrets.length === 0) throw damaged("the keyring");
    return { ...stored, retired: stored.retired, members, generations, syncSecrets: stored.syncSecrets.map(keyAt) };
  }

  /** The present or an earlier vault key, by its fingerprint. */
  generation(id: string): Generation | undefined {
    return this.secrets.generations.find((generation) => generation.id === id);
  }

  /** Whether later keys will be boxed to this very slot. Any member could have listed another public key for it. */
  lists({ slot, secretKey, authSecret }: UnlockedSlot): boolean {
    const member = this.secrets.members.find(({ id }) => id === slot);
    return (
      member?.publicKey === toBase64(publicKeyOf(secretKey)) &&
      secretsEqual(member.authSecret.reveal(), authSecret.reveal())
    );
  }

  get syncSecret(): Key {
    const [secret] = this.secrets.syncSecrets;
    if (!secret) throw damaged("the keyring");
    return secret;
  }

  wipe(): void {
    for (const key of [this.key, ...this.#held]) key.wipe();
  }
}
