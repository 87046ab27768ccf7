// The remotes of a vault, and syncing with them.
import { syncWith } from "../../sync/exchange.ts";
import {
  addRemote,
  entriesAmong,
  findRemote,
  isOutdated,
  ledgerOf,
  type NamedRemote,
  placeOf,
  remoteAhead,
  remotesOf,
  removeRemote,
  unsentNames,
} from "../../sync/ledger.ts";
import type { Remote, RemoteAddress } from "../../sync/remote.ts";
import type { SyncChoices, SyncReport } from "../../sync/report.ts";
import type { Contents } from "../../vault/contents.ts";
import { isoTime } from "../../vault/entries/view.ts";
import { CofferError } from "../../vault/errors.ts";
import type { OnProgress } from "../../vault/types.ts";
import { keepingOutcome, lastSyncs } from "../last-syncs.ts";
import { request } from "../request.ts";
import type { ApiHost, Session } from "../session.ts";

export interface RemoteInfo {
  name: string;
  kind: RemoteAddress["kind"];
  /** The folder, or the server's address. */
  place: string;
  /** Entries with changes that this remote has yet to get. */
  unsent: number;
  /** Whether anything at all waits to be sent: entries, but also keys, hidden records or the first pack. */
  pending: boolean;
  /** When something last came or went. */
  exchanged?: string;
}

export async function openRemote(host: ApiHost, address: RemoteAddress): Promise<Remote> {
  if (address.kind === "server") return (await import("../../sync/server-remote.ts")).serverRemote(address);
  if (!host.openFolder) throw new CofferError("failed", "a folder cannot be reached from here");
  return host.openFolder(address.path);
}

export function describeRemote(contents: Contents, remote: NamedRemote): RemoteInfo {
  const ledger = ledgerOf(contents, remote);
  const names = unsentNames(contents, remote, ledger);
  return {
    name: remote.name,
    kind: remote.address.kind,
    place: placeOf(remote.address),
    unsent: ledger.files.length === 0 ? contents.collection.index.totals.live : entriesAmong(names),
    pending: names.size > 0 || isOutdated(contents, ledger),
    exchanged: ledger.exchanged === undefined ? undefined : isoTime(ledger.exchanged),
  };
}

/** A remote whose keys hold up the others goes first, so that the answer frees them in the same sync. */
function inTurn(contents: Contents): NamedRemote[] {
  const ahead = remoteAhead(contents);
  return [...(ahead ? [ahead] : []), ...remotesOf(contents).filter(({ id }) => id !== ahead?.id)];
}

async function syncAll(
  { vault, host }: Session,
  name: string | undefined,
  choices: SyncChoices,
  onProgress?: OnProgress,
): Promise<SyncReport[]> {
  const remotes = vault.read((contents) => (name === undefined ? inTurn(contents) : [findRemote(contents, name)]));
  async function once(remote: NamedRemote, answers: SyncChoices): Promise<SyncReport> {
    const { address } = remote;
    const exchange = (more?: SyncChoices) =>
      syncWith(vault, remote, () => openRemote(host, address), { ...answers, ...more }, onProgress);
    if (address.kind === "folder") return exchange();
    return (await import("../../sync/logins.ts")).syncThroughAccount(vault, address, exchange);
  }
  const done: [NamedRemote, SyncReport][] = [];
  for (const remote of remotes) done.push([remote, await once(remote, choices)]);
  // What came from a later remote goes on to the earlier ones now, not at the next sync.
  for (const [remote, report] of done.slice(0, -1)) {
    if (report.failure || report.stopped || !vault.read((contents) => describeRemote(contents, remote).pending))
      continue;
    const { sent, removed, failure } = await once(remote, {});
    for (const count of ["packs", "bytes", "entries"] as const) report.sent[count] += sent[count];
    report.sent.full ||= sent.full;
    Object.assign(report, { removed: report.removed + removed, failure });
  }
  return done.map(([, report]) => report);
}

/** The last sync of each session. Two at once would be safe, but would send everything twice. */
const running = new WeakMap<Session, Promise<unknown>>();

export const requests = {
  /** From the vault alone: no remote is asked. */
  remotes: request({
    run: ({ vault }) => vault.read((contents) => remotesOf(contents).map((remote) => describeRemote(contents, remote))),
  }),

  /** How the last sync with each remote ended, of those since the vault was unlocked. */
  lastSyncs: request({ run: (session) => lastSyncs(session) }),

  /** For a place that is a remote already, this renews its address and keeps what was seen and sent. */
  addRemote: request({
    takes: (s) => ({
      address: s.variant("kind", [
        s.object({ kind: s.literal("folder"), path: s.string() }),
        s.object({ kind: s.literal("server"), url: s.string(), vault: s.string(), token: s.string() }),
      ]),
      name: s.text,
    }),
    changes: true,
    run: ({ vault }, { address, name }) =>
      vault.write((contents) => describeRemote(contents, addRemote(contents, address, name))),
  }),

  /** Forgets it. Its packs stay where they are. */
  removeRemote: request({
    takes: (s) => ({ name: s.string() }),
    changes: true,
    run: ({ vault }, { name }) => vault.write((contents) => removeRemote(contents, name)),
  }),

  /** With the remote of that name, or with all. The other parameters are the `SyncChoices`. */
  sync: request({
    takes: (s) => ({
      ...s.keyChoices,
      remote: s.text,
      syncSecret: s.text,
      held: s.optional(s.picklist(["merge", "discard"])),
      full: s.flag,
    }),
    changes: true,
    usesNetwork: true,
    needsPassphrase: ({ keepSlots }) => keepSlots !== undefined,
    run(session, { remote, ...choices }, onProgress) {
      const start = () => keepingOutcome(session, remote, () => syncAll(session, remote, choices, onProgress));
      const result = (running.get(session) ?? Promise.resolve()).then(start, start);
      running.set(session, result);
      return result;
    },
  }),
};
