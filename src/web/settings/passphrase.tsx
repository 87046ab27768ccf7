import { useState } from "preact/hooks";
import type { KeyChange } from "../../api/requests/keys.ts";
import type { OnProgress } from "../../vault/types.ts";
import { readKeyFile } from "../lock-screen/credentials.tsx";
import { useNewPassphrase } from "../lock-screen/new-passphrase.tsx";
import { useBackupsNotice } from "../session/backups-notice.tsx";
import { useVault } from "../session/context.ts";
import { Cancel, Dialog, Done } from "../ui/dialog.tsx";
import { Form } from "../ui/form.tsx";
import { FileInput } from "../ui/inputs.tsx";
import { Notes, Notice } from "../ui/states.tsx";
import { useProof } from "./proof.ts";

export function PassphraseDialog() {
  const { api, refresh } = useVault();
  const proof = useProof("Current passphrase");
  const next = useNewPassphrase("New passphrase");
  const [newKeyFile, setNewKeyFile] = useState<File>();
  const [outcome, setOutcome] = useState<KeyChange>();
  const backups = useBackupsNotice("passphrase");

  async function change(onProgress: OnProgress) {
    await backups.told();
    const { passphrase, allowWeak } = next.read();
    const credentials = await proof.read();
    const keyFile = await readKeyFile(newKeyFile);
    setOutcome(
      await api
        .changePassphrase({ credentials, next: { passphrase, keyFile }, keepKeyFile: true, allowWeak }, onProgress)
        .finally(refresh),
    );
  }

  return (
    <Dialog title="Change the passphrase">
      {outcome ? (
        <div class="stack">
          <Notice tone="good">
            The passphrase is changed, and everything is sealed again under a new key. Your recovery code still works.
            Copies that you made yourself still open with the old passphrase.
          </Notice>
          <Notes notes={outcome.notes} />
          <Done />
        </div>
      ) : (
        <Form
          action="Change it"
          onSubmit={change}
          secondary={
            <>
              {proof.toggle}
              <Cancel />
            </>
          }
        >
          {backups.notice}
          {proof.inputs}
          {next.inputs}
          <details>
            <summary>Use a new key file</summary>
            <FileInput
              label="New key file"
              hint="Otherwise the one that you gave above stays, if any."
              onChange={setNewKeyFile}
            />
          </details>
        </Form>
      )}
    </Dialog>
  );
}
