// What `set` says it did. It never replaces a value in silence, since stdin may have held something that was not meant for it.
import type { Scope } from "../../api/session.ts";
import { defaultFieldType, type Field, type FieldEdit, findNamed, type Summary } from "../../vault/entry.ts";
import { hasCode } from "../../vault/errors.ts";
import { shortId } from "../../vault/path.ts";
import type { Context } from "../context.ts";
import { commandHint } from "../hints.ts";
import { count, entryLabel } from "../terminal/text.ts";
import { holdsOtp, warnOfUnusableOtp } from "./otp-warning.ts";
import { undoHint } from "./undo-hint.ts";

const OUTCOMES = { created: "Created", updated: "Updated", unchanged: "Nothing changed in" };

interface SetDone {
  entry: Summary;
  outcome: keyof typeof OUTCOMES;
  scope: Scope;
  /** The field that takes the value: its name, what it was, and its edit. */
  name: string;
  present?: Field;
  edit?: FieldEdit;
  /** The command changed nothing but that value. */
  valueOnly: boolean;
  /** The value came from stdin without `--file` or `--base64`. */
  piped: boolean;
}

/** The history tells without revealing the old value, which might ask for the passphrase again. */
async function wasReplaced(context: Context, { entry, outcome, scope, present, edit, valueOnly }: SetDone) {
  if (outcome !== "updated" || !present || edit?.value === undefined) return false;
  if (valueOnly) return true;
  try {
    const versions = await (await context.openVault()).history({ ...scope, entry: entry.id });
    return versions.at(-1)?.changed.includes(present.name) ?? false;
  } catch (error) {
    // The value is stored by now, so damage in an earlier version must not pass for a failure to store it.
    if (!hasCode(error, "damaged")) throw error;
    context.out.warn(`${error.message}; "coffer repair" saves the rest`);
    return true;
  }
}

export async function reportSet(context: Context, done: SetDone): Promise<void> {
  const { out } = context;
  const { entry, outcome, scope, name, present, edit, piped } = done;
  const sentences = [
    `${OUTCOMES[outcome]} ${entryLabel(entry)}${outcome === "created" && !edit ? `, without a ${name}` : ""}.`,
  ];
  if (await wasReplaced(context, done)) {
    const wayBack = undoHint([entry], `${commandHint("history", shortId(entry.id), "--reveal")} shows the old one.`);
    sentences.push(`Its ${name} was replaced. ${wayBack}`);
  }
  out.note(sentences.join(" "));
  if (!edit) return;

  const type = edit.type ?? present?.type ?? defaultFieldType(name);
  const lines = edit.value?.split("\n").length ?? 0;
  if (piped && type === "password" && lines > 1) {
    const advice =
      'give --file - if that is meant. In a loop, set takes the rest of the input, and "coffer tag" takes none';
    out.warn(`the ${name} from stdin has ${count(lines, "line")}: ${advice}`);
  }
  if (!holdsOtp({ name, type })) return;
  // Without a value the edit has only made this field a one-time secret.
  const stored = async () =>
    findNamed((await (await context.openVault()).show({ ...scope, entry: entry.id, reveal: true })).fields, name);
  await warnOfUnusableOtp(out, entry.path, { name, type, value: edit.value ?? (await stored())?.value ?? "" });
}
