import { useEffect, useState } from "preact/hooks";
import { type Entry, type Field, isConcealed } from "../../vault/entry.ts";
import type { Query } from "../../vault/types.ts";
import { labelIn, MASK, readableValue } from "../entry/display.ts";
import { useVault } from "../session/context.ts";
import { Cancel, Dialog } from "../ui/dialog.tsx";
import { Form } from "../ui/form.tsx";
import { useWindowEvent } from "../ui/hooks.ts";
import { Checkbox } from "../ui/inputs.tsx";
import { useClose } from "../ui/overlays.tsx";
import { Paper } from "../ui/paper.tsx";
import { Notice } from "../ui/states.tsx";
import { count, day } from "../ui/text.ts";
import { wholeEntries } from "./whole-entries.ts";

export function PrintDialog({ query, heading }: { query: Query; heading: string }) {
  const vault = useVault();
  const [withSecrets, setWithSecrets] = useState(false);
  const [sheet, setSheet] = useState<{ entries: Entry[]; withSecrets: boolean }>();
  useEffect(() => void (sheet && print()), [sheet]);
  useWindowEvent("afterprint", useClose());
  const prepare = async () => setSheet({ entries: await wholeEntries(vault, query, withSecrets), withSecrets });
  return (
    <Dialog title="Print this list">
      <Form action="Print" onSubmit={prepare} secondary={<Cancel />}>
        <p>Prints the entries now listed, each with its fields.</p>
        <Checkbox label="Include passwords and other concealed values" value={withSecrets} onChange={setWithSecrets} />
        {withSecrets && (
          <Notice tone="warning">Printers and their queues may keep a copy. Use one that you trust.</Notice>
        )}
      </Form>
      {sheet && (
        <Paper>
          <h1>{heading}</h1>
          <p class="paper-note">
            {vault.name ?? "Demo vault"} · {count(sheet.entries.length)} · {day(new Date().toISOString())}
            {sheet.withSecrets && " · Holds secrets: keep it locked away"}
          </p>
          {sheet.entries.map((entry) => (
            <PrintedEntry key={entry.id} entry={entry} withSecrets={sheet.withSecrets} />
          ))}
        </Paper>
      )}
    </Dialog>
  );
}

function PrintedEntry({ entry, withSecrets }: { entry: Entry; withSecrets: boolean }) {
  function printed(field: Field): string {
    if (field.type === "binary") return "(binary)";
    return isConcealed(field.type) && !withSecrets ? MASK : readableValue(field);
  }
  return (
    <section>
      <header>
        <h2>{entry.title}</h2>
        <p class="paper-note">{[entry.folder, ...entry.tags].filter(Boolean).join(" · ")}</p>
      </header>
      <dl>
        {entry.fields.map((field) => (
          <div key={field.id}>
            <dt>{labelIn(entry, field)}</dt>
            <dd class={isConcealed(field.type) ? "code" : undefined}>{printed(field)}</dd>
          </div>
        ))}
      </dl>
    </section>
  );
}
