import { useState } from "preact/hooks";
import { useNewPassphrase } from "../lock-screen/new-passphrase.tsx";
import { useBackupsNotice } from "../session/backups-notice.tsx";
import { useVault } from "../session/context.ts";
import { FormDialog } from "../ui/dialog.tsx";
import { SecretInput, Segments } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { Notice } from "../ui/states.tsx";
import { count } from "../ui/text.ts";

export function OpenHiddenDialog() {
  const { api, setHidden } = useVault();
  const [passphrase, setPassphrase] = useState("");
  return (
    <FormDialog
      title="Open hidden entries"
      action="Open"
      onSubmit={async () => setHidden((await api.openHidden({ passphrase })).token)}
    >
      <SecretInput
        label="Hidden passphrase"
        hint="The entries that it guards join the list until you close them or lock the vault."
        value={passphrase}
        onChange={setPassphrase}
        required
        autofocus
      />
    </FormDialog>
  );
}

const DIRECTIONS = [
  ["hide", "Hide"],
  ["unhide", "Unhide"],
] as const;

/** `path` is a folder or an entry's id. A folder may hold both kinds, so there the user says which way. */
export function HideDialog({ path, label, unhiding }: { path: string; label: string; unhiding?: boolean }) {
  const { api, hidden, refresh } = useVault();
  const { notify, report } = useOverlays();
  const [direction, setDirection] = useState<"hide" | "unhide">(unhiding ? "unhide" : "hide");
  const [passphrase, setPassphrase] = useState("");
  const next = useNewPassphrase("Hidden passphrase", true);
  const backups = useBackupsNotice("hide");

  async function hide() {
    await backups.told();
    const { entries, notes } = await api.hide({ path, ...next.read() }).finally(refresh);
    report(`Hid ${count(entries)}`, notes);
  }

  async function unhide() {
    const { entries } = await api.unhide({ path, passphrase }).finally(refresh);
    notify(`No longer hidden: ${count(entries)}`);
  }

  const verb = direction === "hide" ? "Hide" : "Unhide";
  return (
    <FormDialog title={`${verb} “${label}”`} action={verb} onSubmit={direction === "hide" ? hide : unhide}>
      {unhiding === undefined && hidden !== undefined && (
        <Segments label="Direction" options={DIRECTIONS} value={direction} onChange={setDirection} />
      )}
      {direction === "hide" ? (
        <>
          <Notice tone="warning">
            It will show only when this second passphrase is given. The recovery code cannot bring it back if you forget
            that.
          </Notice>
          {backups.notice}
          {next.inputs}
        </>
      ) : (
        <SecretInput label="Hidden passphrase" value={passphrase} onChange={setPassphrase} required autofocus />
      )}
    </FormDialog>
  );
}
