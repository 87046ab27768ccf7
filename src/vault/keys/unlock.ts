import { cryptoReady } from "../../crypto/key.ts";
import type { Credentials } from "../types.ts";
import { Keyring, parseKeyring } from "./keyring.ts";
import { tryCredentials, type UnlockedSlot, wrongCredentials } from "./slot.ts";

export async function unlockKeyring(bytes: Uint8Array, credentials: Credentials): Promise<[Keyring, UnlockedSlot]> {
  await cryptoReady;
  const { vault, slots } = parseKeyring(bytes);
  const unlockedSlot = await tryCredentials(vault, slots, credentials);
  const keyring = unlockedSlot && Keyring.open(bytes, unlockedSlot);
  if (!keyring) throw wrongCredentials(slots, credentials);
  return [keyring, unlockedSlot];
}
