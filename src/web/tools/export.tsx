import { useState } from "preact/hooks";
import { EXPORT_FORMATS, exportFormat } from "../../formats/export-formats.ts";
import type { OnProgress } from "../../vault/types.ts";
import { useNewPassphrase } from "../lock-screen/new-passphrase.tsx";
import { useVault } from "../session/context.ts";
import { Cancel, Dialog, Done } from "../ui/dialog.tsx";
import { download } from "../ui/files.ts";
import { Form } from "../ui/form.tsx";
import { useParts, useRequest } from "../ui/hooks.ts";
import { Checkbox, Select } from "../ui/inputs.tsx";
import { Notes, Notice } from "../ui/states.tsx";
import { count, today } from "../ui/text.ts";

const FORMATS = EXPORT_FORMATS.map(({ name, description }) => [name, description] as const);

export function ExportDialog({ folder }: { folder: string | undefined }) {
  const { api, name, hidden } = useVault();
  const [form, set] = useParts({
    format: "kdbx",
    onlyFolder: folder !== undefined,
    history: false,
    settings: false,
    withHidden: false,
  });
  const [outcome, setOutcome] = useState<{ entries: number; warnings: string[] }>();
  const next = useNewPassphrase("Passphrase for the file");
  const { plaintext, extension } = exportFormat(form.format);

  const request = {
    format: form.format,
    history: form.history,
    settings: form.settings && form.format === "json",
    folder: form.onlyFolder ? folder : undefined,
    hidden: form.withHidden ? hidden : undefined,
  };
  const check = useRequest(async () => ({ form, ...(await api.export({ ...request, dryRun: true })) }), [form]);
  const losses = check.value?.form === form ? check.value.warnings : undefined;

  async function run(onProgress: OnProgress) {
    const { bytes, entries, warnings } = await api.export(
      { ...request, ...(plaintext ? {} : next.read()) },
      onProgress,
    );
    download(`${name ?? "demo"}-${today()}.${extension}`, bytes);
    setOutcome({ entries, warnings });
  }

  return (
    <Dialog title="Export">
      {outcome ? (
        <div class="stack">
          <Notice tone="good">Exported {count(outcome.entries)}.</Notice>
          <Notes tone="warning" notes={outcome.warnings} />
          <Done />
        </div>
      ) : (
        <Form
          action={plaintext ? "Export unencrypted" : "Export"}
          danger={plaintext}
          waiting={losses === undefined && check.error === undefined}
          onSubmit={run}
          secondary={<Cancel />}
        >
          <Select label="Format" options={FORMATS} value={form.format} onChange={(format) => set({ format })} />
          {plaintext ? (
            <Notice tone="warning">
              Anyone who gets this file can read every password in it. Delete it once it has done its job.
            </Notice>
          ) : (
            next.inputs
          )}
          {folder !== undefined && (
            <Checkbox
              label={`Only the folder ${folder}`}
              value={form.onlyFolder}
              onChange={(onlyFolder) => set({ onlyFolder })}
            />
          )}
          <Checkbox label="Include earlier versions" value={form.history} onChange={(history) => set({ history })} />
          {form.format === "json" && (
            <Checkbox
              label="Include the vault's settings and templates"
              value={form.settings}
              onChange={(settings) => set({ settings })}
            />
          )}
          {hidden !== undefined && (
            <Checkbox
              label="Include the hidden entries that are open"
              value={form.withHidden}
              onChange={(withHidden) => set({ withHidden })}
            />
          )}
          <Notes tone="warning" notes={losses ?? []} />
        </Form>
      )}
    </Dialog>
  );
}
