import type { ComponentChildren } from "preact";
import type { Entry, Field } from "../../vault/entry.ts";
import { useVault } from "../session/context.ts";
import { IconButton } from "../ui/button.tsx";
import { copy } from "../ui/clipboard.ts";
import { useOverlays } from "../ui/overlays.tsx";
import { labelIn } from "./display.ts";
import { usableValue } from "./secrets.ts";

export interface FieldProps {
  entry: Entry;
  field: Field;
}

/** What every field has around its value: its name, and a button to copy it. */
export function FieldFrame({
  entry,
  field,
  actions,
  children,
}: FieldProps & { actions?: ComponentChildren; children: ComponentChildren }) {
  const vault = useVault();
  const overlays = useOverlays();
  const label = labelIn(entry, field);
  return (
    <div class="field" data-type={field.type}>
      <dt class="clipped">{label}</dt>
      <dd class="field-value">{children}</dd>
      <dd class="field-actions">
        {actions}
        <IconButton
          icon="copy"
          label={`Copy ${label}`}
          onClick={() => copy(overlays, label, usableValue(vault, entry, field))}
        />
      </dd>
    </div>
  );
}
