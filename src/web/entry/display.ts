import { nameInKind } from "../../kinds/fields.ts";
import { KINDS } from "../../kinds/kinds.ts";
import type { Entry, FieldContent } from "../../vault/entry.ts";
import { day, dayAndTime } from "../ui/text.ts";

export const MASK = "••••••••••••";

/** The shapes that the browser's own inputs take. A value of another shape is shown and edited as text. */
export const TIME_SHAPES = {
  date: /^\d{4}-\d\d-\d\d$/,
  datetime: /^\d{4}-\d\d-\d\dT\d\d:\d\d(:\d\d)?$/,
  time: /^\d\d:\d\d(:\d\d)?$/,
};

export function fieldLabel({ name }: { name: string }): string {
  return KINDS.login.fields.find((known) => known.name === name)?.label ?? name;
}

/** A field that an importer named in its own way is shown as the entry's kind names it. */
export function labelIn(entry: Entry, field: FieldContent): string {
  return fieldLabel({ name: nameInKind(entry, field) });
}

export function readableValue({ type, value }: FieldContent): string {
  if (type === "date" && TIME_SHAPES.date.test(value)) return day(value);
  if (type === "datetime" && /^\d{4}-\d\d-\d\dT/.test(value)) return dayAndTime(value);
  return value;
}
