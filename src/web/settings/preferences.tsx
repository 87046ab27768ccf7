import { useState } from "preact/hooks";
import { generate } from "../../passwords/generator.ts";
import type { Json } from "../../vault/types.ts";
import { GeneratorInputs } from "../editor/generator.tsx";
import { ORDER_OPTIONS } from "../list/headings.ts";
import { SEARCH_SWITCHES } from "../panes/view.ts";
import { useVault } from "../session/context.ts";
import { asObject, THEMES } from "../session/settings.ts";
import { Button } from "../ui/button.tsx";
import { readingPermission } from "../ui/clipboard.ts";
import { useDraft, useDraftParts } from "../ui/drafts.tsx";
import { Form } from "../ui/form.tsx";
import { useRequest } from "../ui/hooks.ts";
import { Checkbox, Labelled, Segments, Select, TextArea } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";
import { Notice } from "../ui/states.tsx";
import { capitalise, count } from "../ui/text.ts";

const LOCK_MINUTES = [1, 5, 15, 30, 60, 240, 0];
const OVERRIDDEN = "This device's config sets this, and wins.";

const lockLabel = (minutes: number) =>
  minutes === 0 ? "Never" : `After ${minutes % 60 ? count(minutes, "minute") : count(minutes / 60, "hour")}`;

export function GeneralSettings() {
  const { settings, session, changeSettings } = useVault();
  const { attempt, notify } = useOverlays();
  const [about, setAbout] = useDraft("about", settings.about);
  const [savedAbout, setSavedAbout] = useState(settings.about);
  const save = (changed: Record<string, Json>) => attempt(() => changeSettings(changed));
  const unlessOverridden = (key: string) =>
    session.overrides?.[key] === undefined ? {} : { disabled: true, hint: OVERRIDDEN };
  const lockOptions = [...new Set([...LOCK_MINUTES, settings.lockMinutes])].map(
    (minutes) => [String(minutes), lockLabel(minutes)] as const,
  );

  async function saveAbout() {
    await changeSettings({ about: about || null });
    setSavedAbout(about);
    notify("Saved the note");
  }

  return (
    <>
      <p class="hint">Settings are sealed in the vault, and travel with it to your other devices.</p>
      <Labelled label="Theme">
        {() => (
          <Segments
            label="Theme"
            options={THEMES.map((theme) => [theme, capitalise(theme)] as const)}
            value={settings.theme}
            onChange={(theme) => save({ theme })}
            {...unlessOverridden("theme")}
          />
        )}
      </Labelled>
      <Select
        label="Lock when idle"
        options={lockOptions}
        value={String(settings.lockMinutes)}
        onChange={(minutes) => save({ lockMinutes: Number(minutes) })}
        {...unlessOverridden("lockMinutes")}
      />
      <ClipboardPermission />
      <Form action="Save the note" onSubmit={saveAbout} onLock={saveAbout} changed={about !== savedAbout}>
        <TextArea
          label="About this vault"
          hint="Shown in About: who looks after the vault, or where its backups are."
          rows={4}
          value={about}
          onChange={setAbout}
        />
      </Form>
    </>
  );
}

/** The browser keeps this permission, so it does not travel with the vault. */
function ClipboardPermission() {
  const [asked, setAsked] = useState(0);
  if (useRequest(readingPermission, [asked]).value !== "prompt") return null;
  // Reading is the only way to make the browser ask. A refusal is an answer too.
  const ask = () => Promise.allSettled([navigator.clipboard.readText()]).then(() => setAsked(asked + 1));
  return (
    <p class="hint">
      To clear a password that you have pasted in another window, this page must see that nothing else was copied since.{" "}
      <Button kind="link" onClick={ask}>
        Let it check the clipboard
      </Button>
    </p>
  );
}

/** A setting of several parts. Only those that the user touches are saved, never this device's overrides. */
function useDefaults<Key extends "search" | "generator">(key: Key) {
  const { api, settings, session, changeSettings } = useVault();
  const { notify } = useOverlays();
  const [touched, touch] = useDraftParts<Partial<(typeof settings)[Key]>>(key, {});
  const [saved, setSaved] = useState(settings[key]);
  const overridden = Object.keys(asObject(session.overrides?.[key]));
  const values = { ...settings[key], ...touched };
  return {
    values,
    touch,
    changed: JSON.stringify({ ...saved, ...touched }) !== JSON.stringify(saved),
    notice: overridden.length > 0 && <Notice>This device's config sets {overridden.join(", ")}, and wins here.</Notice>,
    async save() {
      await changeSettings({ [key]: { ...asObject((await api.settings())[key]), ...touched } });
      setSaved(values);
      notify("Saved the defaults");
    },
  };
}

export function SearchSettings() {
  const { values, touch, changed, notice, save } = useDefaults("search");
  return (
    <Form action="Save" onSubmit={save} changed={changed}>
      <p class="hint">
        How search and the list start out. Looking in fields opens every entry, which is slower in a large vault.
      </p>
      {notice}
      {SEARCH_SWITCHES.map(({ name, meaning }) => (
        <Checkbox key={name} label={meaning} value={values[name]} onChange={(on) => touch({ [name]: on })} />
      ))}
      <Select label="Sort by" options={ORDER_OPTIONS} value={values.sort} onChange={(sort) => touch({ sort })} />
      <Checkbox label="Group under headings" value={values.group} onChange={(group) => touch({ group })} />
    </Form>
  );
}

export function GeneratorSettings() {
  const { values, touch, changed, notice, save } = useDefaults("generator");
  // Defaults that make no password would break the command line's generator too.
  const checkAndSave = () => generate(values).then(save);
  return (
    <Form action="Save" onSubmit={checkAndSave} changed={changed}>
      <p class="hint">How new passwords are made, here and on the command line.</p>
      {notice}
      <GeneratorInputs options={values} onChange={touch} />
    </Form>
  );
}
