import { useState } from "preact/hooks";
import { useVault } from "../session/context.ts";
import { Button } from "../ui/button.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { explain, sentence } from "../ui/text.ts";
import { useVaultCommands } from "./vault-commands.tsx";

/** What must stay in sight whichever pane is in front. */
export function Banners({ failure }: { failure: unknown }) {
  const { name, session, recovered, hidden, lock } = useVault();
  const { attempt } = useOverlays();
  const commands = useVaultCommands();
  const [dismissed, setDismissed] = useState(false);
  const dismiss = () => setDismissed(true);
  const banner = (tone: "info" | "warning", text: string, action?: string, run?: () => unknown) => (
    <p class={`banner ${tone}`}>
      {text}
      {run && (
        <Button kind="link" onClick={() => attempt(run)}>
          {action}
        </Button>
      )}
    </p>
  );
  const notices = dismissed ? [] : (session.notices ?? []);
  const setPassphrase = () => {
    dismiss();
    return commands.passphrase?.run();
  };
  return (
    <aside class="banners" aria-label="Notices">
      {name === undefined && banner("info", "Demo vault: made-up entries, nothing saved.", "Leave", lock)}
      {session.saving?.unsaved() &&
        banner("warning", "Changes are not saved to a file yet.", "Save now", commands.save?.run)}
      {hidden !== undefined && banner("info", "Hidden entries are on show.", "Close them", commands.hidden?.run)}
      {recovered &&
        !dismissed &&
        banner("warning", "You came in by the recovery code.", "Set a new passphrase", setPassphrase)}
      {notices.length > 0 && banner("warning", notices.map(sentence).join(" "), "Dismiss", dismiss)}
      {failure !== undefined && banner("warning", `The vault's settings cannot be read. ${explain(failure)}`)}
    </aside>
  );
}
