// A new copy of a vault, from nothing but a remote, the sync secret and a passphrase.
import { cryptoReady, Key } from "../crypto/key.ts";
import { parseCode } from "../vault/code.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import type { Keyring } from "../vault/keys/keyring.ts";
import type { WayIn } from "../vault/keys/slot.ts";
import { unlockKeyring } from "../vault/keys/unlock.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { Store } from "../vault/store.ts";
import type { Credentials, OnProgress } from "../vault/types.ts";
import { Vault } from "../vault/vault.ts";
import { download, syncWith } from "./exchange.ts";
import { type Arrival, unwrapArrival } from "./intake.ts";
import { addRemote, ledgerOf, updateLedger } from "./ledger.ts";
import type { Remote, RemoteAddress } from "./remote.ts";
import type { SyncReport } from "./report.ts";

export interface CloneRequest {
  address: RemoteAddress;
  syncSecret: string;
  credentials: Credentials;
  onProgress?: OnProgress;
}

function incomplete(): CofferError {
  const hint = "if it is still being copied, wait; otherwise run 'coffer sync --full' on another device";
  return new CofferError("damaged", "the remote holds no complete copy of the vault", { hint });
}

function nothingToClone(arrivals: Arrival[]): CofferError {
  const fault = arrivals.find((arrival) => arrival.fault)?.fault;
  if (arrivals.length === 0)
    return new CofferError("not-found", "the remote holds no vault", { hint: "sync the first device" });
  if (arrivals.some(({ content }) => content && !(content instanceof Pack))) {
    return new CofferError("wrong-passphrase", "this sync secret has been replaced", {
      hint: "use the newest recovery kit",
    });
  }
  if (fault?.code === "newer-format") return fault;
  if (fault || arrivals.some(({ content }) => content)) return incomplete();
  return new CofferError("wrong-passphrase", "the sync secret opens nothing on this remote");
}

/** Of the keyrings that the credentials open, the one with the longest line behind it. */
async function newestKeyring(arrivals: Arrival[], credentials: Credentials): Promise<[Keyring, WayIn]> {
  const keyrings = new Map(
    arrivals.flatMap(({ content }) =>
      content instanceof Pack && content.keyring ? [[content.key, content.keyring]] : [],
    ),
  );
  const opened: [Keyring, WayIn][] = [];
  let refusal = nothingToClone(arrivals);
  for (const bytes of keyrings.values()) {
    try {
      opened.push(await unlockKeyring(bytes, credentials));
    } catch (error) {
      if (!hasCode(error, "wrong-passphrase", "locked", "damaged")) throw error;
      refusal = error;
    }
  }
  const [newest, ...others] = opened.sort(([a], [b]) => b.secrets.generations.length - a.secrets.generations.length);
  for (const unused of others.flat()) unused.wipe();
  if (!newest) throw refusal;
  return newest;
}

export async function cloneVault(
  store: Store,
  remote: Remote,
  { address, syncSecret, credentials, onProgress }: CloneRequest,
): Promise<{ vault: Vault; report: SyncReport }> {
  await cryptoReady;
  const secret = Key.take(parseCode("sync", syncSecret));
  const arrivals = await download(remote, await remote.list(), onProgress);
  const fetched = new Map(arrivals.map(({ file, wrapped }) => [file.name, wrapped]));
  for (const arrival of arrivals) unwrapArrival(arrival, new Map([["", secret]]));
  secret.wipe();

  const vault = Vault.initialise(store, ...(await newestKeyring(arrivals.splice(0), credentials)));
  try {
    const named = vault.write((contents) => {
      const added = addRemote(contents, address);
      // An empty vault has nothing that the remote lacks.
      updateLedger(contents, added, (ledger) => Object.assign(ledger, { refill: false }));
      return added;
    });
    const once: Remote = {
      list: () => remote.list(),
      get: async (name) => fetched.get(name) ?? remote.get(name),
      // Until it has merged a full pack, this vault must not pass itself off as the whole.
      put: (name, bytes) => (hasFullPack() ? remote.put(name, bytes) : Promise.reject(incomplete())),
      delete: (name) => remote.delete(name),
    };
    const hasFullPack = () =>
      vault.read((contents) => ledgerOf(contents, named)).files.some(({ kind }) => kind === "full");
    const report = await syncWith(vault, named, async () => once, {}, onProgress);
    if (!hasFullPack()) throw report.failure ? new CofferError("failed", report.failure.message) : incomplete();
    return { vault, report };
  } catch (error) {
    vault.close();
    throw error;
  }
}
