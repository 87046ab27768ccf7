import { useState } from "preact/hooks";
import { Button, IconButton } from "../ui/button.tsx";
import { copy } from "../ui/clipboard.ts";
import { download } from "../ui/files.ts";
import { Form } from "../ui/form.tsx";
import { useWindowEvent } from "../ui/hooks.ts";
import { Checkbox } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { Paper } from "../ui/paper.tsx";

interface Props {
  label: string;
  secret: string;
  /** The same on a sheet, to download or print. */
  file: { name: string; text: string };
  onDone(): unknown;
}

/** A secret that nobody can show again. */
export function ShownOnce({ label, secret, file, onDone }: Props) {
  const overlays = useOverlays();
  const [kept, setKept] = useState(false);
  useWindowEvent("beforeunload", (event) => kept || event.preventDefault());
  function proceed() {
    if (!kept) throw new Error("save it first, and tick the box: it cannot be shown again");
    return onDone();
  }
  return (
    <Form action="Continue" onSubmit={proceed}>
      <div class="shown-once">
        <span class="hint">{label}</span>
        <output aria-label={label}>{secret}</output>
        <IconButton
          icon="copy"
          label={`Copy the ${label.toLowerCase()}`}
          onClick={() => copy(overlays, `the ${label.toLowerCase()}`, secret, { keep: true })}
        />
      </div>
      <div class="row fill">
        <Button icon="download" onClick={() => download(file.name, file.text)} autofocus>
          Download
        </Button>
        <Button icon="print" onClick={() => print()}>
          Print
        </Button>
      </div>
      <Checkbox label="I have put it somewhere safe" value={kept} onChange={setKept} />
      <Paper>
        <pre>{file.text}</pre>
      </Paper>
    </Form>
  );
}
