// The entry point of the page that `coffer serve` sends.
import type { Unlocked } from "../../api/serve-channel.ts";
import { CofferError } from "../../vault/errors.ts";
import type { VaultListing } from "../gateway.ts";
import { mountApp } from "../mount.tsx";
import { post, send } from "./serve-connection.ts";
import { servedSession } from "./serve-session.ts";
import { version } from "./version.ts";

const STORAGE_KEY = "coffer-session";

/** A browser may be set to refuse storage. Then only reloading fails. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

/** Trades the address's code, if it has one, and takes it out of the address bar and the history. */
async function sessionToken(): Promise<string | undefined> {
  const code = location.hash.slice(1);
  const kept = storage()?.getItem(STORAGE_KEY) ?? undefined;
  if (!code) return kept;
  history.replaceState(null, "", location.pathname);
  const headers = { "content-type": "application/json" };
  const response = await post("/v1/sessions", { headers, body: JSON.stringify({ code }) }).catch(() => undefined);
  if (!response?.ok) return kept;
  const { token } = await response.json();
  storage()?.setItem(STORAGE_KEY, token);
  return token;
}

const token = sessionToken();
// A fresh address that is pasted into this tab differs only in its fragment, so it loads nothing by itself.
addEventListener("hashchange", () => location.hash && location.reload());

async function ask<T>(name: string, params: object = {}): Promise<T> {
  const unauthorized = () =>
    new CofferError("failed", "this page's address has been used, or is too old", {
      hint: 'run "coffer serve" again for a fresh one',
    });
  return send<T>(name, params, { token: (await token) ?? "none", unauthorized });
}

let firstName: string | undefined;

mountApp({
  version,
  async vaults() {
    const offered = await ask<{ vaults: VaultListing[]; firstName: string }>("vaults");
    firstName = offered.firstName;
    return offered.vaults;
  },
  firstName: () => firstName,
  unlock: async (request) => servedSession(await ask<Unlocked>("unlock", request)),
  async create(request) {
    const unlocked = await ask<Required<Unlocked>>("create", request);
    return { session: servedSession(unlocked), recoveryCode: unlocked.recoveryCode };
  },
  demo: async (passphrase) => (await import("./worker-session.ts")).demoSession(passphrase),
});
