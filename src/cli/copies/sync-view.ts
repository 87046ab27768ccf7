// How remotes and the outcome of a sync are presented.
import type { RemoteInfo } from "../../api/requests/sync.ts";
import type { SyncReport } from "../../sync/report.ts";
import type { StatusSection } from "../status/sections.ts";
import { byteSize, count, localTime } from "../terminal/text.ts";

const KEY_NEWS = { same: "", older: "", adopted: "new keys", joined: "keys that were joined with ours" };

export function remoteState({ unsent, pending, exchanged }: RemoteInfo): string {
  if (exchanged === undefined) return "never synced";
  const waiting = unsent > 0 ? `changes to ${count(unsent, "entry")} not sent` : "changes not sent";
  return `${pending ? waiting : "nothing to send"}; last exchange ${localTime(exchanged)}`;
}

export const syncSection: StatusSection = async ({ api }) => {
  if (!api) return undefined;
  const remotes = await api.remotes();
  return {
    rows: remotes.map((remote) => ["Remote", `${remote.name} (${remote.place}): ${remoteState(remote)}`]),
    json: { remotes: remotes.map((remote) => ({ ...remote, exchanged: remote.exchanged ?? null })) },
  };
};

/** What came and went, or undefined when nothing did. */
export function movement({ received, sent, removed }: SyncReport): string | undefined {
  const came = [
    received.added > 0 && count(received.added, "new entry"),
    received.changed > 0 && `changes to ${count(received.changed, "entry")}`,
    received.purged > 0 && `the erasure of ${count(received.purged, "entry")}`,
    received.other > 0 && count(received.other, "other record"),
    KEY_NEWS[received.keys],
  ].filter(Boolean);
  const went = sent.full
    ? "the whole vault"
    : `changes${sent.entries > 0 ? ` to ${count(sent.entries, "entry")}` : ""}`;
  const parts = [
    came.length > 0 && `received ${came.join(", ")} (${byteSize(received.bytes)})`,
    sent.packs > 0 && `sent ${went} (${byteSize(sent.bytes)})`,
    removed > 0 && `removed ${count(removed, "older pack")}`,
  ];
  return parts.filter(Boolean).join("; ") || undefined;
}
