// One entry in the popup.
import { useState } from "preact/hooks";
import { type Field, isConcealed } from "../../../vault/entry.ts";
import { linkFor } from "../../../web/entry/links.ts";
import { Masked, RevealButton, SecretText } from "../../../web/entry/secret-text.tsx";
import { Button, IconButton } from "../../../web/ui/button.tsx";
import { useAnswer, useVaultEvents } from "../hooks.ts";
import { EntryLines, Problem } from "../parts.tsx";
import { BackBar } from "./back-bar.tsx";
import { LiveCode } from "./code.tsx";
import { calls, usePopup } from "./context.ts";

const LABELS = new Map(Object.entries({ username: "user name", url: "address", totp: "one-time code" }));

/** What only a program reads is left to the app. */
const isShown = ({ name, type, value }: Field) =>
  type !== "binary" &&
  type !== "html" &&
  !/^(passkey|fields at )| match$/.test(name) &&
  (isConcealed(type) || value !== "");

function FieldRow({ entry, title, field }: { entry: string; title: string; field: Field }) {
  const popup = usePopup();
  const [revealed, setRevealed] = useState<string>();
  const ref = { entry, field: field.id };
  const isCode = field.type === "totp";
  const isSecret = isConcealed(field.type) && !isCode;
  const toggle = () =>
    popup.attempt(async (passphrase) =>
      setRevealed(revealed === undefined ? (await calls.reveal({ ...ref, passphrase })).value : undefined),
    );
  const link = field.type === "url" && linkFor(field);
  return (
    <li>
      <span class="lines">
        <span class="hint">{LABELS.get(field.name) ?? field.name}</span>
        {isCode && <LiveCode {...ref} title={title} />}
        {isSecret && (revealed === undefined ? <Masked /> : <SecretText text={revealed} />)}
        {link && (
          <a class="clipped" href={link} target="_blank" rel="noreferrer">
            {field.value}
          </a>
        )}
        {!isConcealed(field.type) && !link && <span class="value">{field.value}</span>}
      </span>
      {isSecret && <RevealButton what={field.name} shown={revealed !== undefined} onClick={toggle} />}
      <IconButton
        icon="copy"
        label={`Copy ${field.name}`}
        onClick={() => popup.copy(isCode ? "code" : field.name, { ...ref, isCode })}
      />
    </li>
  );
}

export function EntryView({ id, fits, onBack }: { id: string; fits: boolean; onBack(): void }) {
  const popup = usePopup();
  const { value: entry, error } = useAnswer(() => calls.show({ entry: id }), [id, useVaultEvents()]);
  const urls = entry?.fields.flatMap(({ type, value }) => (type === "url" ? value : [])) ?? [];
  const point = () => popup.attempt(() => calls.point({ tabId: popup.tabId, entry: id }).then(() => window.close()));
  return (
    <>
      <BackBar onBack={onBack}>
        {entry && (
          <h1 class="row spacer">
            <EntryLines entry={{ title: entry.title, category: entry.category, urls, detail: entry.folder }} />
          </h1>
        )}
      </BackBar>
      <main class="scrolls">
        <Problem error={error} />
        <ul class="entry-fields">
          {entry?.fields.filter(isShown).map((field) => (
            <FieldRow key={field.id} entry={id} title={entry.title} field={field} />
          ))}
        </ul>
      </main>
      <footer class="row">
        {fits && urls.length > 0 && (
          <Button kind="link" onClick={point}>
            Point at the fields
          </Button>
        )}
        <span class="spacer" />
        <Button onClick={() => popup.attempt(() => calls.openApp({ entry: id }))}>Open in the app</Button>
        <Button kind="primary" onClick={() => popup.fill(id)}>
          Fill
        </Button>
      </footer>
    </>
  );
}
