import { useEffect, useState } from "preact/hooks";
import type { RemoteInfo } from "../../api/requests/sync.ts";
import type { SyncReport } from "../../sync/report.ts";
import { useVault } from "../session/context.ts";
import { type Answer, useRequest } from "../ui/hooks.ts";
import { Icon } from "../ui/icon.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { sentence } from "../ui/text.ts";
import type { Command } from "./command.ts";

export type RemoteState = RemoteInfo & { last: SyncReport | undefined };

/** The vault's remotes, kept current while sync goes on in the background. */
export function useRemotes(): Answer<RemoteState[]> {
  const { api, session, revision } = useVault();
  const [news, setNews] = useState(0);
  useEffect(() => session.subscribe(({ kind }) => kind === "status" && setNews((before) => before + 1)), [session]);
  return useRequest(async () => {
    const [remotes, reports] = await Promise.all([api.remotes(), api.lastSyncs()]);
    return remotes.map((info) => ({ ...info, last: reports.find(({ remote }) => remote === info.name) }));
  }, [revision, news]);
}

const QUESTIONS: Record<NonNullable<SyncReport["needs"]>, { reason: string; remedy: string }> = {
  passphrase: { reason: "the passphrase was changed on another device", remedy: "Enter the new passphrase" },
  "confirm-slots": { reason: "the ways into the vault were changed in two places", remedy: "Choose which stay" },
  "sync-secret": { reason: "the sync secret was replaced on another device", remedy: "Enter the new sync secret" },
};

export interface SyncTrouble {
  /** For the sidebar. */
  label: string;
  /** What keeps this device's changes from going out, and the label of the button that leads to mending it. */
  obstacle?: { text: string; remedy: string };
}

/** Undefined only for a sync that went through with nothing left over. */
export function troubleOf(report: SyncReport | undefined): SyncTrouble | undefined {
  if (!report) return undefined;
  const { remote, failure, needs, stopped, held, unreadable } = report;
  if (failure) {
    const text = sentence(`sync with ${remote} failed: ${failure.message}`);
    return { label: "Sync failed", obstacle: { text, remedy: "Try again" } };
  }
  if (needs || stopped) {
    const { reason, remedy } = needs
      ? QUESTIONS[needs]
      : { reason: "the keys have changed elsewhere", remedy: "Open Sync" };
    return { label: "Sync has stopped", obstacle: { text: `Sync with ${remote} has stopped: ${reason}.`, remedy } };
  }
  if (held + unreadable === 0) return undefined;
  return { label: "Sync is incomplete" };
}

export function SyncStatus({ command }: { command: Command | undefined }) {
  const { attempt } = useOverlays();
  const { value: remotes = [], error } = useRemotes();
  if (!command || (remotes.length === 0 && error === undefined)) return null;
  const unsent = Math.max(...remotes.map((remote) => remote.unsent));
  const troubles = remotes.flatMap(({ last }) => troubleOf(last) ?? []);
  const trouble =
    error === undefined ? (troubles.find(({ obstacle }) => obstacle) ?? troubles[0])?.label : "Sync failed";
  return (
    <button type="button" class={trouble ? "place troubled" : "place"} onClick={() => attempt(command.run)}>
      <Icon name={trouble ? "warning" : "sync"} />
      {trouble ?? (remotes.some(({ pending }) => pending) ? "Changes to send" : "Everything is sent")}
      {unsent > 0 && <span class="tally">{unsent.toLocaleString()}</span>}
    </button>
  );
}
