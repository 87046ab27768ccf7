import type { Files, VaultListing } from "../gateway.ts";
import { type AppState, useAppState } from "../session/context.ts";
import { useWindowEvent } from "../ui/hooks.ts";
import { useOverlays } from "../ui/overlays.tsx";

/** Leads to the lock screen of a pack that is being opened. */
export async function goToPack(app: AppState, opening: Promise<VaultListing | undefined>): Promise<void> {
  const listing = await opening;
  if (!listing) return;
  await app.reload();
  app.switchTo(listing.name);
}

/** Opens a file that is dropped or pasted anywhere on the page. */
export function useReceivedPacks(files: Files | undefined): void {
  const app = useAppState();
  const { attempt } = useOverlays();
  function receive(event: Event, transfer: DataTransfer | null) {
    const forKeyFile = event.target instanceof HTMLInputElement && event.target.type === "file";
    if (!files || !transfer?.files.length || forKeyFile) return;
    event.preventDefault();
    attempt(() => goToPack(app, files.receive(transfer)));
  }
  useWindowEvent("drop", (event) => receive(event, event.dataTransfer));
  useWindowEvent("paste", (event) => receive(event as ClipboardEvent, (event as ClipboardEvent).clipboardData));
}
