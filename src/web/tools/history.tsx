import { useState } from "preact/hooks";
import { type Field, isConcealed, type Version } from "../../vault/entry.ts";
import { fieldLabel, readableValue } from "../entry/display.ts";
import { Masked, RevealButton, SecretText, useReveal } from "../entry/secret-text.tsx";
import type { Target } from "../panes/context.ts";
import { useVault } from "../session/context.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { copy } from "../ui/clipboard.ts";
import { Dialog } from "../ui/dialog.tsx";
import { useRequest } from "../ui/hooks.ts";
import { useClose, useOverlays } from "../ui/overlays.tsx";
import { Awaited } from "../ui/states.tsx";
import { capitalise, dayAndTime } from "../ui/text.ts";

export function HistoryDialog({ target }: { target: Target }) {
  const { api, refer } = useVault();
  const history = useRequest(() => api.history(refer(target)), []);
  return (
    <Dialog title="History" size="wide">
      <Awaited answer={history}>{(versions) => <Versions target={target} versions={versions.toReversed()} />}</Awaited>
    </Dialog>
  );
}

function Versions({ target, versions }: { target: Target; versions: Version[] }) {
  const { change } = useVault();
  const { attempt, notify } = useOverlays();
  const close = useClose();
  const [shown, setShown] = useState(versions[0]);
  if (!shown) return null;
  const { entry } = shown;

  const restore = async () => {
    await change("restore", [{ op: "revert", id: target.id, version: shown.number }], entry.hidden);
    notify(`Restored the version of ${dayAndTime(shown.time)}`);
    close();
  };

  return (
    <div class="split">
      <nav class="split-nav" aria-label="Versions">
        {versions.map((version) => (
          <button
            key={version.revision}
            type="button"
            class="version"
            aria-current={version === shown}
            onClick={() => setShown(version)}
          >
            {dayAndTime(version.time)}
            <span class="hint clipped">
              {version.action === "changed" ? `Changed ${version.changed.join(", ")}` : capitalise(version.action)}
            </span>
          </button>
        ))}
      </nav>
      <div key={shown.revision} class="stack">
        <header>
          <h3>{entry.title}</h3>
          <p class="hint">
            {[entry.folder, ...entry.tags, ...entry.attachments.map(({ name }) => name)].filter(Boolean).join(" · ")}
          </p>
        </header>
        <dl class="fields" hidden={entry.fields.length === 0}>
          {entry.fields.map((field) => (
            <OldField key={field.id} target={target} version={shown} field={field} />
          ))}
        </dl>
        <div class="actions">
          {shown === versions[0] ? (
            <span class="hint">This is the current version.</span>
          ) : (
            !target.trashed && (
              <Button kind="primary" icon="undo" onClick={() => attempt(restore)}>
                Restore this version
              </Button>
            )
          )}
        </div>
      </div>
    </div>
  );
}

function OldField({ target, version, field }: { target: Target; version: Version; field: Field }) {
  const { api, refer } = useVault();
  const overlays = useOverlays();
  const concealed = isConcealed(field.type);
  async function value(): Promise<string> {
    if (!concealed) return field.value;
    const versions = await api.history({ ...refer(target), reveal: true });
    const old = versions
      .find(({ revision }) => revision === version.revision)
      ?.entry.fields.find(({ id }) => id === field.id);
    if (!old) throw new Error("that version is no longer in the vault");
    return old.value;
  }
  const [revealed, toggle] = useReveal(value, version);
  return (
    <div class="field" data-changed={version.action === "changed" && version.changed.includes(field.name)}>
      <dt class="clipped">{fieldLabel(field)}</dt>
      <dd class="field-value">
        {!concealed ? readableValue(field) : revealed === undefined ? <Masked /> : <SecretText text={revealed} />}
      </dd>
      <dd class="field-actions">
        {concealed && <RevealButton what={field.name} shown={revealed !== undefined} onClick={toggle} />}
        <IconButton icon="copy" label={`Copy ${field.name}`} onClick={() => copy(overlays, field.name, value())} />
      </dd>
    </div>
  );
}
