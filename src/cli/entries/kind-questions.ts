// `set --kind` on a terminal, for a new entry: the kind's fields, one after another.
import type { Kind } from "../../kinds/kinds.ts";
import { type FieldEdit, isConcealed } from "../../vault/entry.ts";
import type { Context } from "../context.ts";

/** `given` names the fields that flags have filled already. */
export async function askFields(context: Context, kind: Kind, given: string[]): Promise<FieldEdit[]> {
  const { terminal, out } = context;
  const { suggester } = await import("./generating.ts");
  out.note("Enter leaves a field out.", "dim");
  const fields: FieldEdit[] = [];
  for (const { name, type, label = name } of kind.fields.filter(({ name }) => !given.includes(name))) {
    const question = `${label.charAt(0).toUpperCase()}${label.slice(1)}: `;
    const suggest = name === "password" ? suggester(context) : undefined;
    if (suggest) out.note("Press Tab for generated suggestions.", "dim");
    const value = await (isConcealed(type)
      ? terminal.askHidden(question, { multiline: true, suggest })
      : terminal.ask(question));
    if (value !== "") fields.push({ name, type, value });
  }
  return fields;
}
