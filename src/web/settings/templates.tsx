import { newField } from "../editor/entry-form.ts";
import { FieldsEditor } from "../editor/fields-editor.tsx";
import { useVault } from "../session/context.ts";
import type { Template } from "../session/settings.ts";
import { Button, IconButton } from "../ui/button.tsx";
import { useLeave } from "../ui/dialog.tsx";
import { useDraft, useDraftParts } from "../ui/drafts.tsx";
import { Form } from "../ui/form.tsx";
import { TextInput } from "../ui/inputs.tsx";
import { useOverlays } from "../ui/overlays.tsx";

const STARTER: Template = {
  name: "",
  category: "",
  fields: [
    { name: "username", type: "text" },
    { name: "password", type: "password" },
  ],
};

export function TemplateSettings() {
  const { settings, changeSettings } = useVault();
  const { attempt } = useOverlays();
  const [edited, setEdited] = useDraft<Template | undefined>("template", undefined);
  if (edited) return <TemplateForm template={edited} onDone={() => setEdited(undefined)} />;
  return (
    <>
      <p class="hint">Your own kinds of entry. They are offered under New, after the built-in ones.</p>
      <ul class="fields" hidden={settings.templates.length === 0}>
        {settings.templates.map((template) => (
          <li key={template.name} class="attachment">
            <span class="clipped">{template.name}</span>
            <span class="hint clipped">{template.fields.map(({ name }) => name).join(", ")}</span>
            <IconButton icon="edit" label={`Edit ${template.name}`} onClick={() => setEdited(template)} />
            <IconButton
              icon="trash"
              label={`Remove ${template.name}`}
              onClick={() => attempt(() => changeSettings({ [`template:${template.name}`]: null }))}
            />
          </li>
        ))}
      </ul>
      <div class="row">
        <Button icon="plus" onClick={() => setEdited(STARTER)}>
          New template
        </Button>
      </div>
    </>
  );
}

function TemplateForm({ template, onDone }: { template: Template; onDone(): void }) {
  const { settings, changeSettings } = useVault();
  const leave = useLeave();
  const [initial] = useDraft("template as it was", () => ({
    name: template.name,
    fields: template.fields.map(({ name, type }) => newField(name, type)),
  }));
  const [form, set] = useDraftParts("template form", initial);
  async function save() {
    const isRenamed = form.name !== template.name;
    if (isRenamed && settings.templates.some(({ name }) => name === form.name))
      throw new Error("another template has that name");
    await changeSettings({
      ...(template.name !== "" && { [`template:${template.name}`]: null }),
      [`template:${form.name}`]: { category: form.name, fields: form.fields.map(({ name, type }) => ({ name, type })) },
    });
    onDone();
  }
  return (
    <Form
      action="Save the template"
      onSubmit={save}
      changed={JSON.stringify(form) !== JSON.stringify(initial)}
      onLock={form.name === "" ? undefined : save}
      secondary={<Button onClick={() => leave(onDone)}>Cancel</Button>}
    >
      <TextInput
        label="Name"
        hint="Entries made from it get this as their category."
        value={form.name}
        onChange={(name) => set({ name })}
        required
        autofocus
      />
      <FieldsEditor fields={form.fields} onChange={(fields) => set({ fields })} namesOnly />
    </Form>
  );
}
