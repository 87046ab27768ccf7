import { useEffect, useState } from "preact/hooks";
import type { RemoteInfo } from "../../api/requests/sync.ts";
import { useVault } from "../session/context.ts";
import { type Answer, useRequest } from "../ui/hooks.ts";
import { Icon } from "../ui/icon.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import type { Command } from "./command.ts";

/** The vault's remotes, kept current while sync goes on in the background. */
export function useRemotes(): Answer<RemoteInfo[]> {
  const { api, session, revision } = useVault();
  const [news, setNews] = useState(0);
  useEffect(() => session.subscribe(({ kind }) => kind === "status" && setNews((before) => before + 1)), [session]);
  return useRequest(() => api.remotes(), [revision, news]);
}

export function SyncStatus({ command }: { command: Command | undefined }) {
  const { attempt } = useOverlays();
  const remotes = useRemotes().value ?? [];
  if (!command || remotes.length === 0) return null;
  const unsent = Math.max(...remotes.map((remote) => remote.unsent));
  return (
    <button type="button" class="place" onClick={() => attempt(command.run)}>
      <Icon name="sync" />
      {remotes.some(({ pending }) => pending) ? "Changes to send" : "Everything is sent"}
      {unsent > 0 && <span class="tally">{unsent.toLocaleString()}</span>}
    </button>
  );
}
