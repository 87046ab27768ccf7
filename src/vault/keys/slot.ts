// A slot is one way into a vault. It guards a key pair, and the vault key is boxed to that pair.
import { argon2 } from "../../crypto/argon2.ts";
import { concat, fromBase64, toBase64, utf8 } from "../../crypto/bytes.ts";
import { hash, KEY_LENGTH, Key } from "../../crypto/key.ts";
import { randomBytes, randomId } from "../../crypto/random.ts";
import { type Cipher, open, seal } from "../../crypto/seal.ts";
import { parseCode } from "../code.ts";
import { isId, isObject } from "../encoding.ts";
import { CofferError } from "../errors.ts";
import { type Costs, costsProblem } from "../limits.ts";
import type { Credentials } from "../types.ts";

const SALT_LENGTH = 16;

/** The part of a slot that anyone with the file can read. */
export interface Slot {
  id: string;
  kind: "passphrase" | "recovery";
  keyFile: boolean;
  costs: Costs;
  cipher: Cipher;
  salt: string;
  secrets: string;
}

/** What opening a slot gives. It opens every later keyring that still has the slot. */
export class UnlockedSlot {
  readonly slot: string;
  readonly secretKey: Key;
  readonly authSecret: Key;

  constructor(slot: string, secretKey: Key, authSecret: Key) {
    this.slot = slot;
    this.secretKey = secretKey;
    this.authSecret = authSecret;
  }

  clone(): UnlockedSlot {
    return new UnlockedSlot(this.slot, this.secretKey.clone(), this.authSecret.clone());
  }

  wipe(): void {
    this.secretKey.wipe();
    this.authSecret.wipe();
  }
}

export function isCipher(value: unknown): value is Cipher {
  return value === "xchacha20" || value === "cascade";
}

/** Nothing has authenticated a slot when it is read, and its costs decide how much is allocated. */
export function isSlot(slot: unknown): slot is Slot {
  return (
    isObject(slot) &&
    isId(slot.id) &&
    (slot.kind === "passphrase" || slot.kind === "recovery") &&
    typeof slot.keyFile === "boolean" &&
    isObject(slot.costs) &&
    !costsProblem(slot.costs as unknown as Costs) &&
    isCipher(slot.cipher) &&
    typeof slot.salt === "string" &&
    fromBase64(slot.salt)?.length === SALT_LENGTH &&
    typeof slot.secrets === "string"
  );
}

export function bytesOf(base64: string): Uint8Array {
  return fromBase64(base64) ?? new Uint8Array(0);
}

function context(vault: string, { id, kind, keyFile, costs }: Omit<Slot, "secrets">): Uint8Array {
  return utf8(`coffer/1/slot ${vault} ${id} ${kind} ${keyFile} ${costs.memoryMiB} ${costs.passes} ${costs.lanes}`);
}

/** Argon2id's input for this slot, or undefined when the credentials are of another kind. */
function passwordFor(slot: Omit<Slot, "secrets">, credentials: Credentials): Uint8Array | undefined {
  if ("recoveryCode" in credentials) {
    return slot.kind === "recovery" ? parseCode("recovery", credentials.recoveryCode) : undefined;
  }
  if (slot.kind !== "passphrase" || credentials.passphrase === "") return undefined;
  const passphrase = utf8(credentials.passphrase.normalize("NFC"));
  if (!slot.keyFile) return passphrase;
  return credentials.keyFile && concat([hash(credentials.keyFile), passphrase]);
}

async function withSlotKey<T>(
  slot: Omit<Slot, "secrets">,
  credentials: Credentials,
  use: (key: Key) => T,
): Promise<T | undefined> {
  const password = passwordFor(slot, credentials);
  if (!password) return undefined;
  const { memoryMiB, passes, lanes } = slot.costs;
  const input = { password, salt: bytesOf(slot.salt), memoryKiB: memoryMiB * 1024, passes, lanes };
  const key = Key.take(await argon2({ variant: "id", ...input }));
  try {
    return use(key);
  } finally {
    password.fill(0);
    key.wipe();
  }
}

export async function createSlot(
  vault: string,
  credentials: Credentials,
  costs: Costs,
  cipher: Cipher,
): Promise<{ slot: Slot; unlockedSlot: UnlockedSlot }> {
  const problem = costsProblem(costs);
  if (problem) throw new CofferError("invalid", problem);
  const keyFile = "keyFile" in credentials ? credentials.keyFile : undefined;
  if (keyFile?.length === 0) throw new CofferError("invalid", "the key file is empty");
  const slot: Omit<Slot, "secrets"> = {
    id: randomId(),
    kind: "recoveryCode" in credentials ? "recovery" : "passphrase",
    keyFile: keyFile !== undefined,
    costs,
    cipher,
    salt: toBase64(randomBytes(SALT_LENGTH)),
  };
  const unlockedSlot = new UnlockedSlot(slot.id, Key.random(), Key.random());
  const secrets = concat([unlockedSlot.secretKey.reveal(), unlockedSlot.authSecret.reveal()]);
  const sealed = await withSlotKey(slot, credentials, (key) => seal(cipher, key, secrets, context(vault, slot)));
  secrets.fill(0);
  if (!sealed) throw new CofferError("invalid", "the passphrase is empty");
  return { slot: { ...slot, secrets: toBase64(sealed) }, unlockedSlot };
}

export async function openSlot(vault: string, slot: Slot, credentials: Credentials): Promise<UnlockedSlot | undefined> {
  const secrets = await withSlotKey(slot, credentials, (key) =>
    open(slot.cipher, key, bytesOf(slot.secrets), context(vault, slot)),
  );
  if (secrets?.length !== 2 * KEY_LENGTH) return undefined;
  return new UnlockedSlot(slot.id, Key.take(secrets.subarray(0, KEY_LENGTH)), Key.take(secrets.subarray(KEY_LENGTH)));
}

/** Every slot that the credentials open. Copies that were joined may each have made one for the same passphrase. */
export async function slotsOpenedBy<S extends Slot>(vault: string, slots: S[], credentials: Credentials): Promise<S[]> {
  const opened: S[] = [];
  for (const slot of slots) {
    const unlockedSlot = await openSlot(vault, slot, credentials);
    unlockedSlot?.wipe();
    if (unlockedSlot) opened.push(slot);
  }
  return opened;
}

/** Tries each slot in turn; undefined when none opens. */
export async function tryCredentials(
  vault: string,
  slots: readonly Slot[],
  credentials: Credentials,
): Promise<UnlockedSlot | undefined> {
  for (const slot of slots) {
    const unlockedSlot = await openSlot(vault, slot, credentials);
    if (unlockedSlot) return unlockedSlot;
  }
  return undefined;
}

export function wrongCredentials(slots: readonly Slot[], credentials: Credentials): CofferError {
  if ("recoveryCode" in credentials) {
    return new CofferError("wrong-passphrase", "this recovery code does not open the vault");
  }
  const passphrases = slots.filter((slot) => slot.kind === "passphrase");
  if (!passphrases.some((slot) => slot.keyFile)) return new CofferError("wrong-passphrase", "wrong passphrase");
  if (credentials.keyFile) return new CofferError("wrong-passphrase", "wrong passphrase or key file");
  return passphrases.every((slot) => slot.keyFile)
    ? new CofferError("locked", "this vault needs its key file as well", { hint: "give it with --key-file" })
    : new CofferError("wrong-passphrase", "wrong passphrase, or it needs its key file");
}
