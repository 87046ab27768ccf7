import type { Conflict, Entry } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { foldPath, shortId } from "../../vault/path.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { entryJson, shownValue, valueRows } from "../entries/entry-view.ts";
import { withEntry } from "../entries/find-entry.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS, HIDDEN_OPTION, JSON_OPTION } from "../options.ts";
import { entryLabel, localTime, safe } from "../terminal/text.ts";

const REVEAL_OPTION = { reveal: { help: "show passwords and other concealed values" } } as const;

function choiceRows({ label, choices }: Conflict, reveal?: boolean): string[][] {
  return choices.flatMap((choice, index) => {
    const when = `${localTime(choice.time)}${index === 0 ? ", in force" : ""}`;
    return valueRows(`${index + 1})`, shownValue(choice, reveal)).map((row, line) => [
      index + line === 0 ? `  ${label}` : "",
      ...row,
      line === 0 ? when : "",
    ]);
  });
}

/** Two fields may share a name, so a conflict can be named by its part as well. */
function conflictsNamed({ path, conflicts }: Entry, field: string | undefined): Conflict[] {
  const named = conflicts.filter(
    ({ part, label }) => field === undefined || part === field || foldPath(label) === foldPath(field),
  );
  if (named.length > 0) return named;
  const message = `${path} has no conflict${field === undefined ? "" : ` in "${field}"`}`;
  throw new CofferError("not-found", message, { hint: '"coffer conflicts" lists them' });
}

async function choose(context: Context, conflict: Conflict, { keep, reveal }: { keep?: number; reveal?: boolean }) {
  const { label, choices } = conflict;
  if (keep === undefined && context.terminal.interactive) {
    const describe = (choice: Conflict["choices"][number]) =>
      `${shownValue(choice, reveal)}  (${localTime(choice.time)})`;
    return context.terminal.choose(`Which ${label} stays? The first is in force now.`, choices, describe);
  }
  const choice = keep === undefined ? undefined : choices[keep - 1];
  if (choice) return choice;
  throw new CofferError("invalid", `say which ${label} stays`, { hint: `give --keep, from 1 to ${choices.length}` });
}

const resolve = command({
  summary: "Choose the value that stays",
  description: "The other value remains in the entry's history. The choice reaches other devices with the next sync.",
  args: ENTRY_ARGUMENT,
  options: {
    keep: { value: "N", integer: true, help: 'the value\'s number in "coffer conflicts"' },
    field: { value: "NAME", help: "which conflict, where the entry has several" },
    ...REVEAL_OPTION,
    ...ENTRY_OPTIONS,
  },
  examples: [
    ["coffer conflicts resolve work/example.org --reveal", "look at the values and choose"],
    ["coffer conflicts resolve work/example.org --field password --keep 2", "take the other password"],
  ],
  async run(context, { path }, options) {
    const api = await context.openVault();
    const entry = await withEntry(context, path, options, (ref) => api.show({ ...ref, reveal: options.reveal }));
    const conflicts = conflictsNamed(entry, options.field);
    // The same number need not mean the same device in two conflicts.
    if (conflicts.length > 1 && options.keep !== undefined) {
      const labels = new Set(conflicts.map(({ label }) => label));
      const names = labels.size === conflicts.length ? [...labels] : conflicts.map(({ part }) => part);
      const hint = `name one with --field: ${names.join(", ")}`;
      throw new CofferError("ambiguous", `${entry.path} has ${conflicts.length} conflicts`, { hint });
    }
    const chosen = [];
    for (const conflict of conflicts) {
      chosen.push({ part: conflict.part, revision: (await choose(context, conflict, options)).revision });
    }
    const operations = [{ op: "edit" as const, id: entry.id, edit: { resolve: chosen } }];
    await api.change({ ...(await context.scope(options)), label: "conflicts resolve", operations });
    context.out.note(`Resolved ${conflicts.map(({ label }) => label).join(", ")} in ${entry.path}.`);
  },
});

export default command({
  summary: "Show or resolve edits that two devices made to the same field",
  description: "Every device shows the same value meanwhile, and keeps the other until you choose.",
  options: { ...REVEAL_OPTION, ...HIDDEN_OPTION, ...JSON_OPTION },
  subcommands: { resolve },
  examples: [
    ["coffer conflicts --reveal", "see both values of each"],
    ["coffer conflicts resolve work/example.org", "choose"],
  ],
  async run(context, _, options) {
    const { out } = context;
    const { reveal, json } = options;
    const api = await context.openVault();
    const scope = await context.scope(options);
    const found = [];
    for (const summary of (await api.list({ ...scope, conflicted: true, state: "all" })).entries) {
      found.push({ summary, entry: await api.show({ ...scope, entry: summary.id, reveal }) });
    }
    if (json) {
      const listed = found.flatMap(({ summary: { id, path, username }, entry }) =>
        entryJson(entry, reveal).conflicts.map((conflict) => ({ id, path, username, ...conflict })),
      );
      return out.json(listed);
    }
    if (found.length === 0) return out.note("There are no conflicts.");
    for (const { summary, entry } of found) {
      out.line(`${out.paint("dim", shortId(summary.id))}  ${out.paint("bold", safe(entryLabel(summary)))}`);
      out.table(
        entry.conflicts.flatMap((conflict) => choiceRows(conflict, reveal)),
        ["cyan", undefined, undefined, "dim"],
      );
    }
    out.note(`"coffer conflicts resolve PATH" chooses${reveal ? "" : ", and --reveal shows concealed values"}.`);
  },
});
