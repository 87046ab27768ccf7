// How `show` and `history` present an entry's values.
import { type Entry, type FieldType, isConcealed } from "../../vault/entry.ts";
import { byteSize } from "../terminal/text.ts";

interface Typed {
  type: FieldType;
  value: string;
}

/** The same for every value, so it tells nothing of one. */
const MASK = "********";

export function shownValue({ type, value }: Typed, reveal = false): string {
  if (isConcealed(type) && !reveal) return MASK;
  return type === "binary" ? `(binary, ${byteSize(Buffer.byteLength(value, "base64"))})` : value;
}

/** A masked value is null, so that no script can take it for the real one. */
export function entryJson(entry: Entry, reveal = false) {
  const mask = <T extends Typed>(item: T) => (isConcealed(item.type) && !reveal ? { ...item, value: null } : item);
  const conflicts = entry.conflicts.map((conflict) => ({ ...conflict, choices: conflict.choices.map(mask) }));
  return { ...entry, fields: entry.fields.map(mask), conflicts };
}

/** Table rows for a value that may have several lines. */
export function valueRows(label: string, value: string): string[][] {
  const lines = value.replace(/\r?\n$/, "").split(/\r?\n/);
  return lines.map((line, index) => [index === 0 ? label : "", line]);
}
