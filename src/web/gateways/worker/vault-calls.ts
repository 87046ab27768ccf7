// The one vault that a worker holds.
import { BackgroundSync } from "../../../api/background-sync.ts";
import { checkRequest } from "../../../api/check-request.ts";
import { createVaultApi } from "../../../api/create-api.ts";
import { checkPassphrase } from "../../../api/passphrase-rule.ts";
import type { SessionEvent } from "../../../api/session-event.ts";
import type { VaultApi } from "../../../api/vault-api.ts";
import { Watch } from "../../../api/watch.ts";
import { cryptoReady } from "../../../crypto/key.ts";
import { CofferError } from "../../../vault/errors.ts";
import { createVault } from "../../../vault/keys/changes.ts";
import { parseKeyring } from "../../../vault/keys/keyring.ts";
import { keyringOf, restore } from "../../../vault/packs/backup.ts";
import { Pack } from "../../../vault/packs/pack.ts";
import type { Credentials, NewPassphrase, OnProgress } from "../../../vault/types.ts";
import { Vault } from "../../../vault/vault.ts";
import { applyChanges, type StoreChanges } from "../store-changes.ts";
import { MirroredStore } from "./mirrored-store.ts";

const TICK_MS = 500;

export type WorkerEvent = SessionEvent | { kind: "committed"; changes: StoreChanges };

export interface Holding {
  /** In milliseconds. Without it the vault syncs only on request. */
  syncInterval?: number;
}

const emit = (event: WorkerEvent) => postMessage({ event });

export const store = new MirroredStore();
let held: { api: VaultApi; watch: Watch } | undefined;

export function unlocked(): NonNullable<typeof held> {
  if (!held) throw new CofferError("locked", "the vault is locked");
  return held;
}

export function startMirroring(): void {
  store.onCommit = (changes) => emit({ kind: "committed", changes });
}

export async function hold(vault: Vault, { syncInterval = 0 }: Holding): Promise<void> {
  const { api } = createVaultApi(vault);
  const sync = new BackgroundSync(api, syncInterval);
  const watch = new Watch(api, sync, emit);
  await watch.look();
  held = { api, watch };
  setInterval(async () => {
    await watch.look();
    await sync.runIfDue(Date.now());
  }, TICK_MS);
}

export const vaultCalls = {
  /** Fails unless the bytes are a whole vault. */
  async inspect(pack: Uint8Array) {
    await cryptoReady;
    return { needsKeyFile: parseKeyring(keyringOf(new Pack(pack))).slots.some((slot) => slot.keyFile) };
  },

  async create(request: NewPassphrase & Holding & { allowWeak?: boolean }) {
    await checkPassphrase(request.passphrase, request.allowWeak);
    startMirroring();
    const { vault, recoveryCode } = await createVault(store, request);
    await hold(vault, request);
    return { recoveryCode };
  },

  async openPack({ pack, credentials }: { pack: Uint8Array; credentials: Credentials }) {
    await cryptoReady;
    startMirroring();
    await hold(await restore(store, pack, credentials), {});
  },

  /** Carries on from the page's mirror of an earlier worker's store. */
  async reopen(request: Holding & { contents: StoreChanges; credentials: Credentials }) {
    applyChanges(store, request.contents);
    startMirroring();
    const onWarning = (message: string) => emit({ kind: "warning", message });
    await hold(await Vault.unlock(store, request.credentials, { onWarning }), request);
  },

  async request({ name, params }: { name: string; params: unknown }, onProgress: OnProgress) {
    return unlocked().watch.run(await checkRequest(name, params), onProgress);
  },
};
