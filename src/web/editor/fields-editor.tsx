import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { FIELD_TYPES, type FieldType } from "../../vault/entry.ts";
import type { FormField } from "../session/form-state.ts";
import { Icon } from "../ui/icon.tsx";
import { Keys, Menu } from "../ui/menu.tsx";
import { newField } from "./entry-form.ts";
import { FieldEditor } from "./field-editor.tsx";
import { TYPES } from "./field-types.ts";

interface Props {
  fields: FormField[];
  onChange(fields: FormField[]): void;
  /** For a template, whose fields have no values. */
  namesOnly?: boolean;
}

export function FieldsEditor({ fields, onChange, namesOnly }: Props) {
  const list = useRef<HTMLUListElement>(null);
  const [dragged, setDragged] = useState<string>();
  const [announcement, announce] = useState("");
  const nextFocus = useRef<(() => HTMLElement | null | undefined) | undefined>(undefined);
  const rows = () => [...(list.current?.children ?? [])];
  const others = (field: FormField) => fields.filter(({ id }) => id !== field.id);

  useLayoutEffect(() => {
    nextFocus.current?.()?.focus();
    nextFocus.current = undefined;
  }, [fields]);

  function add(type: FieldType) {
    onChange([...fields, newField(TYPES[type].name, type)]);
    nextFocus.current = () => rows().at(-1)?.querySelector(".field-name");
  }

  /** A template's field that is given a name of its own is kept, even while it is empty. */
  function change(field: FormField, index: number, parts: Partial<FormField>) {
    onChange(fields.with(index, { ...field, ...parts, offered: field.offered && parts.name === undefined }));
  }

  function remove(field: FormField, index: number) {
    onChange(others(field));
    nextFocus.current = () => (rows()[index] ?? rows().at(-1))?.querySelector(".grip");
  }

  function move(field: FormField, to: number, focused?: HTMLElement) {
    if (to < 0 || to >= fields.length || fields[to] === field) return;
    onChange(others(field).toSpliced(to, 0, field));
    announce(`${field.name} is now number ${to + 1} of ${fields.length}`);
    nextFocus.current = () => focused;
  }

  // Pointer events rather than HTML's dragging, which touch screens lack. The list holds the pointer, since rows move.
  function startDrag(event: PointerEvent, field: FormField) {
    list.current?.setPointerCapture(event.pointerId);
    setDragged(field.id);
  }

  function drag({ clientY }: PointerEvent) {
    const field = fields.find(({ id }) => id === dragged);
    if (!field) return;
    const boxes = rows()
      .filter((_, index) => fields[index] !== field)
      .map((row) => row.getBoundingClientRect());
    move(field, boxes.filter(({ top, height }) => top + height / 2 < clientY).length);
  }

  return (
    <div class="stack tight">
      <ul
        ref={list}
        class="fields"
        aria-label="Fields"
        hidden={fields.length === 0}
        onPointerMove={drag}
        onLostPointerCapture={(event) => event.target === list.current && setDragged(undefined)}
      >
        {fields.map((field, index) => (
          <FieldEditor
            key={field.id}
            field={field}
            number={index + 1}
            namesOnly={namesOnly}
            dragged={dragged === field.id}
            onChange={(parts) => change(field, index, parts)}
            onStep={(step, focused) => move(field, index + step, focused)}
            onDragStart={(event) => startDrag(event, field)}
            onRemove={() => remove(field, index)}
          />
        ))}
      </ul>
      <div class="row">
        <Menu
          label="Add a field"
          class="button quiet"
          groups={[FIELD_TYPES.map((type) => ({ ...TYPES[type], run: () => add(type) }))]}
        >
          <Icon name="plus" />
          Add a field
        </Menu>
        <span class="hint key-hints">
          <Keys keys="F2" spoken /> renames, <Keys keys="Alt+↑+↓" spoken /> moves
        </span>
        <span class="unseen" aria-live="polite">
          {announcement}
        </span>
      </div>
    </div>
  );
}
