import { useState } from "preact/hooks";
import type { Permission } from "../../api/permissions.ts";
import { useVault } from "../session/context.ts";
import { useDraftParts } from "../ui/drafts.tsx";
import { Form } from "../ui/form.tsx";
import { Checkbox } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { useProof } from "./proof.ts";

const PERMISSIONS: [Permission, label: string, hint: string][] = [
  ["allowPrinting", "Allow printing", "A sheet of the listed entries."],
  ["allowRawEditing", "Allow editing as text", "Shows many secrets at once."],
  ["allowExporting", "Allow exporting", "Encrypted backups are always allowed."],
  ["allowHtml", "Show HTML fields formatted", "Without script, pictures or links. Otherwise they show as source."],
];

export function PermissionSettings() {
  const { settings, changeSettings } = useVault();
  const { notify } = useOverlays();
  const [touched, touch] = useDraftParts<Partial<Record<Permission, boolean>>>("permissions", {});
  // The settings are read again only a moment after they are saved.
  const [saved, setSaved] = useState({});
  const isSaved = saved === touched;
  const proof = useProof();
  async function save() {
    await changeSettings(touched, await proof.read());
    setSaved(touched);
    notify("Saved the permissions");
  }
  const isChanged = PERMISSIONS.some(([name]) => (touched[name] ?? settings[name]) !== settings[name]);
  return (
    <Form action="Save" onSubmit={() => isChanged && save()} changed={isChanged && !isSaved}>
      <p class="hint">These bind the command line too. Changing them takes the passphrase.</p>
      {PERMISSIONS.map(([name, label, hint]) => (
        <Checkbox
          key={name}
          label={label}
          hint={hint}
          value={touched[name] ?? settings[name]}
          onChange={(on) => touch({ [name]: on })}
        />
      ))}
      {isChanged && proof.inputs}
    </Form>
  );
}
