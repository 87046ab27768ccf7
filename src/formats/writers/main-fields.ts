import { type Draft, type FieldContent, findNamed } from "../../vault/entry.ts";

/** For exports: the values of the fields with conventional `names`, and the fields that remain. */
export function mainFields<Name extends string>(
  { fields }: Draft,
  names: Name[],
): { values: Partial<Record<Name, string>>; others: FieldContent[] } {
  const values: Partial<Record<Name, string>> = {};
  const others = new Set(fields);
  for (const name of names) {
    const found = findNamed(fields, name);
    if (!found || found.type === "binary") continue;
    values[name] = found.value;
    others.delete(found);
  }
  return { values, others: [...others] };
}

/** What a format without types of its own has to write as plain or hidden text. */
export function hasRichTypes({ fields }: Draft): boolean {
  return fields.some(({ type }) => type === "binary" || type === "html");
}
