// How the editor's form is filled, and how it becomes a change to the vault.
import { randomId } from "../../crypto/random.ts";
import { isInPieces, storedField } from "../../kinds/fields.ts";
import {
  type Draft,
  type Entry,
  type EntryEdit,
  type Field,
  type FieldEdit,
  type FieldType,
  isConcealed,
} from "../../vault/entry.ts";
import type { Query } from "../../vault/types.ts";
import { tidyFolder } from "../panes/facets.ts";
import type { EntryForm, FormField } from "../session/form-state.ts";
import type { Template } from "../session/settings.ts";
import { withoutStrayBreaks } from "../ui/text.ts";

export function newField(name: string, type: FieldType): Field {
  return { id: randomId(), name, type, value: "" };
}

/** Adds the template's fields that are missing, each after the one that it follows there. */
function withOffers(fields: Field[], template: Template | undefined): FormField[] {
  const entry = { category: template?.category, fields };
  const all: FormField[] = [...fields];
  let next = 0;
  for (const { name, type } of template?.fields ?? []) {
    const present = storedField(entry, name);
    if (present) next = all.indexOf(present) + 1;
    // An expiry that is stored as a month and a year is not missing.
    else if (!isInPieces(entry, name)) all.splice(next++, 0, { ...newField(name, type), offered: true });
  }
  return all;
}

/** A new entry starts in the folder or with the tags that are being listed. */
export function blankForm(template: Template, { folder = "", tags = [] }: Query): EntryForm {
  const fields = withOffers([], template);
  return {
    title: "",
    folder,
    category: template.category,
    icon: "",
    expires: "",
    tags,
    fields,
    attachments: [],
    newFiles: [],
  };
}

export function formOf(entry: Entry, template: Template | undefined): EntryForm {
  const { title, folder, category = "", icon = "", expires = "", tags, attachments } = entry;
  const fields = withOffers(entry.fields, template);
  return { title, folder, category, icon, expires: expires.slice(0, 10), tags, fields, attachments, newFiles: [] };
}

/** A field whose name was wiped is named after its type, rather than keep the form from being saved. */
function savedFields(form: EntryForm): Field[] {
  return form.fields
    .filter(({ offered, value }) => !offered || value !== "")
    .map(({ id, name, type, value }) => ({ id, name: name || type, type, value }));
}

/** Behind a mask nobody sees a stray line break. */
function tidied(field: Field): Field {
  return isConcealed(field.type) ? { ...field, value: withoutStrayBreaks(field.value) } : field;
}

export function toDraft(form: EntryForm): Draft {
  return {
    title: form.title,
    folder: tidyFolder(form.folder),
    category: form.category || undefined,
    icon: form.icon || undefined,
    expires: form.expires || undefined,
    tags: form.tags,
    fields: savedFields(form)
      .map(tidied)
      .map(({ id: _, ...content }) => content),
    attachments: form.newFiles,
  };
}

function fieldEdit(before: Field | undefined, typed: Field): FieldEdit[] {
  const after = typed.value === before?.value ? typed : tidied(typed);
  if (!before) return [after];
  const changed = (["name", "type", "value"] as const).filter((part) => before[part] !== after[part]);
  return changed.length === 0
    ? []
    : [{ id: after.id, ...Object.fromEntries(changed.map((part) => [part, after[part]])) }];
}

const without = (all: string[], some: string[]) => all.filter((one) => !some.includes(one));
const idsOf = (items: { id: string }[]) => items.map(({ id }) => id);

/** Names only what differs, so that whatever changed elsewhere while the form was open stays changed. */
export function toEdit(before: EntryForm, after: EntryForm): EntryEdit {
  const edit: EntryEdit = {};
  if (after.title !== before.title) edit.title = after.title;
  if (after.folder !== before.folder) edit.folder = tidyFolder(after.folder);
  for (const part of ["category", "icon", "expires"] as const) {
    if (after[part] !== before[part]) edit[part] = after[part] || null;
  }

  const [oldFields, fields] = [savedFields(before), savedFields(after)];
  const [oldIds, ids] = [idsOf(oldFields), idsOf(fields)];
  const removeFields = without(oldIds, ids);
  const untouchedOrder = [...without(oldIds, removeFields), ...without(ids, oldIds)];
  const lists = {
    addTags: without(after.tags, before.tags),
    removeTags: without(before.tags, after.tags),
    setFields: fields.flatMap((field) =>
      fieldEdit(
        oldFields.find(({ id }) => id === field.id),
        field,
      ),
    ),
    removeFields,
    fieldOrder: ids.every((id, index) => id === untouchedOrder[index]) ? [] : ids,
    addAttachments: after.newFiles,
    removeAttachments: without(idsOf(before.attachments), idsOf(after.attachments)),
  } satisfies EntryEdit;
  return { ...edit, ...Object.fromEntries(Object.entries(lists).filter(([, list]) => list.length > 0)) };
}
