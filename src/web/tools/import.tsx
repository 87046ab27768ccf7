import { useState } from "preact/hooks";
import type { CodeJoin } from "../../api/import-codes.ts";
import type { ImportReport } from "../../api/requests/transfer.ts";
import type { ImportOptions, SourceFile } from "../../formats/types.ts";
import { hasCode } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import type { OnDuplicate, OnProgress } from "../../vault/types.ts";
import { readKeyFile } from "../lock-screen/credentials.tsx";
import { tidyFolder } from "../panes/facets.ts";
import { useVault } from "../session/context.ts";
import { Button } from "../ui/button.tsx";
import { Cancel, Dialog, Done } from "../ui/dialog.tsx";
import { readFile } from "../ui/files.ts";
import { Form } from "../ui/form.tsx";
import { useParts } from "../ui/hooks.ts";
import { FileInput, SecretInput, Select, TextInput } from "../ui/inputs.tsx";
import { Notice } from "../ui/states.tsx";
import { count } from "../ui/text.ts";
import { CodeChoices, certainJoins } from "./import-codes.tsx";
import { ImportNotes, ImportPreview } from "./import-report.tsx";

type Source = ImportOptions & { file: SourceFile; into?: string };

const ON_DUPLICATE = [
  ["keep", "Keep both"],
  ["skip", "Keep the vault's"],
  ["replace", "Take the file's"],
] as const;

/** Reads `title=Site, password=3`. */
function readColumns(text: string): Record<string, string> | undefined {
  if (text.trim() === "") return undefined;
  const pairs = text.split(",").map((pair) => pair.split("=").map((side) => side.trim()));
  if (pairs.some((pair) => pair.length !== 2)) throw new Error("name the columns like this: title=Site, password=3");
  return Object.fromEntries(pairs);
}

export function ImportDialog() {
  const { api, refresh } = useVault();
  const [form, set] = useParts({
    file: undefined as File | undefined,
    keyFile: undefined as File | undefined,
    // Undefined until the file turns out to be encrypted: an empty passphrase differs from none.
    passphrase: undefined as string | undefined,
    into: "",
    encoding: "",
    columns: "",
  });
  const [previewed, setPreviewed] = useState<{ source: Source; report: ImportReport }>();
  const [onDuplicate, setOnDuplicate] = useState<OnDuplicate>("keep");
  const [chosenJoins, setJoins] = useState<CodeJoin[]>();
  const joinCodes = chosenJoins ?? certainJoins(previewed?.report.codes);
  const [outcome, setOutcome] = useState<ImportReport>();

  async function preview(onProgress: OnProgress) {
    if (!form.file) throw new Error("choose a file");
    const source: Source = {
      file: await readFile(form.file, LIMITS.importFile),
      into: tidyFolder(form.into) || undefined,
      passphrase: form.passphrase,
      keyFile: await readKeyFile(form.keyFile),
      encoding: form.encoding || undefined,
      columns: readColumns(form.columns),
    };
    setJoins(undefined);
    try {
      setPreviewed({ source, report: await api.importFile({ ...source, dryRun: true }, onProgress) });
    } catch (error) {
      if (!hasCode(error, "locked") || form.passphrase !== undefined) throw error;
      set({ passphrase: "" });
    }
  }

  if (outcome) {
    return (
      <Dialog title="Import">
        <div class="stack">
          <Notice tone="good">
            Added {count(outcome.added)}
            {outcome.replaced > 0 && ` and replaced ${outcome.replaced}`}
            {outcome.joined && `, and a code to ${count(outcome.joined.length, "login")}`}.
          </Notice>
          {outcome.plaintext && (
            <Notice tone="warning">
              Anyone can read {form.file?.name}. Delete it, now that its entries are in the vault.
            </Notice>
          )}
          <ImportNotes report={outcome} />
          <Done />
        </div>
      </Dialog>
    );
  }
  if (previewed) {
    const run = async (onProgress: OnProgress) =>
      setOutcome(await api.importFile({ ...previewed.source, onDuplicate, joinCodes }, onProgress).finally(refresh));
    const { duplicates } = previewed.report;
    return (
      <Dialog title="Import">
        <Form
          key="preview"
          action="Import"
          onSubmit={run}
          secondary={
            <Button onClick={() => setPreviewed(undefined)} autofocus>
              Back
            </Button>
          }
        >
          <ImportPreview report={previewed.report} />
          {duplicates.length > 0 && (
            <Select
              label={`The vault holds ${count(duplicates.length, "account")} of these with other values`}
              options={ON_DUPLICATE}
              value={onDuplicate}
              onChange={setOnDuplicate}
            />
          )}
          <CodeChoices offers={previewed.report.codes} joins={joinCodes} onChange={setJoins} />
          <ImportNotes report={previewed.report} />
        </Form>
      </Dialog>
    );
  }
  return (
    <Dialog title="Import">
      <Form key="source" action="Preview" onSubmit={preview} secondary={<Cancel />}>
        <FileInput
          label="File"
          hint="An export from a browser, Bitwarden, 1Password, KeePass, LastPass or another manager. You see what it holds before anything is added."
          onChange={(file) => set({ file, passphrase: undefined })}
          autofocus
        />
        {form.passphrase !== undefined && (
          <>
            <Notice>This file is encrypted.</Notice>
            <SecretInput
              label="The file's passphrase"
              value={form.passphrase}
              onChange={(passphrase) => set({ passphrase })}
            />
            <FileInput label="Its key file, if it has one" onChange={(keyFile) => set({ keyFile })} />
          </>
        )}
        <TextInput
          label="Into the folder"
          hint="Optional. The file's own folders go below it."
          value={form.into}
          onChange={(into) => set({ into })}
        />
        <details>
          <summary>For a spreadsheet of your own</summary>
          <div class="stack">
            <TextInput
              label="Columns"
              placeholder="title=Site, username=2, password=3"
              value={form.columns}
              onChange={(columns) => set({ columns })}
            />
            <TextInput
              label="Text encoding"
              placeholder="Detected, or for example windows-1252"
              value={form.encoding}
              onChange={(encoding) => set({ encoding })}
            />
          </div>
        </details>
      </Form>
    </Dialog>
  );
}
