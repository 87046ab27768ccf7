import { useState } from "preact/hooks";
import type { CodeJoin } from "../../api/import-codes.ts";
import type { ImportReport } from "../../api/requests/transfer.ts";
import { withColumn } from "../../formats/column-choices.ts";
import { questionIn, warningFor, withAnswer } from "../../formats/questions.ts";
import type { Answer, ImportOptions, Question, SourceFile } from "../../formats/types.ts";
import { hasCode } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import type { OnDuplicate, OnProgress } from "../../vault/types.ts";
import { readKeyFile } from "../lock-screen/credentials.tsx";
import { tidyFolder } from "../panes/facets.ts";
import { useVault } from "../session/context.ts";
import { Button } from "../ui/button.tsx";
import { Cancel, Dialog, Done } from "../ui/dialog.tsx";
import { readFile } from "../ui/files.ts";
import { Form, useWork } from "../ui/form.tsx";
import { useParts } from "../ui/hooks.ts";
import { Checkbox, FileInput, SecretInput, Select, TextInput } from "../ui/inputs.tsx";
import { Failure, Notice } from "../ui/states.tsx";
import { count } from "../ui/text.ts";
import { useUnsaved } from "../ui/unsaved.tsx";
import { ImportColumns, ImportQuestion, OpenQuestions } from "./import-choices.tsx";
import { CodeChoices, certainJoins } from "./import-codes.tsx";
import { type ChosenFolder, FolderInput, readFolder } from "./import-folder.tsx";
import { ImportNotes, ImportPreview } from "./import-report.tsx";

type Source = ImportOptions & Answer & { file: SourceFile; into?: string };

/** How far the reading of a file has come: to a preview, or to a question that must be answered first. */
type Reading = { source: Source; report: ImportReport; question?: undefined } | { source: Source; question: Question };

const ON_DUPLICATE = [
  ["keep", "Keep both"],
  ["skip", "Keep the vault's"],
  ["replace", "Take the file's"],
] as const;

export function ImportDialog() {
  const { api, refresh } = useVault();
  const [form, set] = useParts({
    isFolder: false,
    file: undefined as File | ChosenFolder | undefined,
    keyFile: undefined as File | undefined,
    // Undefined until the file turns out to be encrypted: an empty passphrase differs from none.
    passphrase: undefined as string | undefined,
    into: "",
    encoding: "",
  });
  const [reading, setReading] = useState<Reading>();
  const change = useWork();
  const [withSettings, setWithSettings] = useState(false);
  const [onDuplicate, setOnDuplicate] = useState<OnDuplicate>("keep");
  const [chosenJoins, setJoins] = useState<CodeJoin[]>();
  const [outcome, setOutcome] = useState<ImportReport>();
  // The steps after the first have no text boxes, but closing them would lose what was typed or chosen.
  useUnsaved({
    isChanged: () => {
      const { passphrase, into, encoding, columns, assume } = reading?.source ?? {};
      return !outcome && Boolean(passphrase || into || encoding || columns || assume);
    },
  });

  async function read(source: Source, onProgress: OnProgress) {
    setJoins(undefined);
    try {
      setReading({ source, report: await api.importFile({ ...source, dryRun: true }, onProgress) });
    } catch (error) {
      const question = questionIn(error);
      if (!question) throw error;
      setReading({ source, question });
    }
  }

  async function preview(onProgress: OnProgress) {
    if (!form.file) throw new Error(form.isFolder ? "choose a folder" : "choose a file");
    const source: Source = {
      file: await ("files" in form.file ? readFolder(form.file) : readFile(form.file, LIMITS.importFile)),
      into: tidyFolder(form.into) || undefined,
      passphrase: form.passphrase,
      keyFile: await readKeyFile(form.keyFile),
      encoding: form.encoding || undefined,
    };
    try {
      await read(source, onProgress);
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
  const back = (
    <Button onClick={() => setReading(undefined)} autofocus={!reading?.question}>
      Back
    </Button>
  );
  if (reading?.question) {
    const { source, question } = reading;
    const answer = (options: Answer, onProgress: OnProgress) => read(withAnswer(source, options), onProgress);
    return (
      <Dialog title="Import">
        <ImportQuestion key={question.text} question={question} onAnswer={answer} secondary={back} />
      </Dialog>
    );
  }
  if (reading) {
    const { source, report } = reading;
    const { duplicates, columns = [], questions = [] } = report;
    const joinCodes = chosenJoins ?? certainJoins(report.codes);
    const readAgain = (changed: Source) => change.run((onProgress) => read(changed, onProgress));
    const run = async (onProgress: OnProgress) => {
      // What is imported must be what was shown.
      if (!change.busy)
        setOutcome(
          await api.importFile({ ...source, onDuplicate, joinCodes, withSettings }, onProgress).finally(refresh),
        );
    };
    return (
      <Dialog title="Import">
        <Form key="preview" action="Import" onSubmit={run} secondary={back}>
          <ImportPreview report={report} />
          <ImportColumns
            columns={columns}
            isOpen={report.format === "csv"}
            isBusy={change.busy}
            onChange={(number, role) => readAgain(withColumn(source, columns, number, role))}
          />
          <Failure error={change.error} />
          <OpenQuestions questions={questions} onAnswer={(answer) => readAgain(withAnswer(source, answer))} />
          {duplicates.length > 0 && (
            <Select
              label={`The vault holds ${count(duplicates.length, "account")} of these with other values`}
              options={ON_DUPLICATE}
              value={onDuplicate}
              onChange={setOnDuplicate}
            />
          )}
          {report.format === "json" && (
            <Checkbox
              label="Also take the vault's settings, if the file has them"
              value={withSettings}
              onChange={setWithSettings}
            />
          )}
          <CodeChoices offers={report.codes} joins={joinCodes} onChange={setJoins} />
          <ImportNotes
            report={{
              ...report,
              warnings: report.warnings.filter((warning) => !questions.map(warningFor).includes(warning)),
            }}
          />
        </Form>
      </Dialog>
    );
  }
  return (
    <Dialog title="Import">
      <Form key="source" action="Preview" onSubmit={preview} secondary={<Cancel />}>
        {form.isFolder ? (
          <FolderInput onChange={(file) => set({ file, passphrase: undefined })} />
        ) : (
          <FileInput
            label="File"
            hint="An export from a browser, another manager or an authenticator, or a picture of a QR code. You see what it holds before anything is added."
            onChange={(file) => set({ file, passphrase: undefined })}
            autofocus
          />
        )}
        <Checkbox
          label="Import a whole folder"
          value={form.isFolder}
          onChange={(isFolder) => set({ isFolder, file: undefined, passphrase: undefined })}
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
          <summary>If letters come out wrong</summary>
          <TextInput
            label="Text encoding"
            placeholder="Detected, or for example windows-1252"
            value={form.encoding}
            onChange={(encoding) => set({ encoding })}
          />
        </details>
      </Form>
    </Dialog>
  );
}
