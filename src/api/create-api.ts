import type { Vault } from "../vault/vault.ts";
import { type ApiHost, Session } from "./session.ts";
import { type VaultApi, withRequest } from "./vault-api.ts";
import { remoteApi } from "./wire.ts";

/** Serves every request in this process, unchecked. `close` wipes the keys, and later requests fail with `locked`. */
export function createVaultApi(vault: Vault, host: ApiHost = {}): { api: VaultApi; close(): void } {
  const session = new Session(vault, host);
  const api = remoteApi((name, params = {}, onProgress = undefined) =>
    withRequest(name, (request) => request.run(session, params as never, onProgress)),
  );
  return { api, close: () => session.close() };
}
