import type { Summary } from "../../vault/entry.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { findEntries } from "../entries/find-entry.ts";
import { afterSet } from "../entries/hooks.ts";
import { undoHint } from "../entries/undo-hint.ts";
import { ENTRY_OPTIONS, JSON_OPTION, RECURSIVE_OPTION } from "../options.ts";
import { usageError } from "../parse.ts";
import { count, entriesLabel } from "../terminal/text.ts";

function listTags({ out }: Context, entries: Summary[], json?: boolean): void {
  const counts = new Map<string, number>();
  for (const tag of entries.flatMap(({ tags }) => tags)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  const tags = [...counts].sort(([a], [b]) => a.localeCompare(b));
  if (json) out.json(tags.map(([tag, entries]) => ({ tag, entries })));
  else if (tags.length === 0) out.note('There are no tags. "coffer tag PATH --add TAG" adds one.');
  else out.table(tags.map(([tag, amount]) => (entries.length > 1 ? [tag, count(amount, "entry")] : [tag])));
}

export default command({
  summary: "Add, remove or list the tags of entries",
  description: [
    "All the entries change together, as one step for undo, or none does. It never reads stdin, so it is safe in a loop.",
    "Without --add or --remove it lists the tags of those entries, or of the whole vault.",
  ].join("\n"),
  args: { path: { optional: true, repeat: true, completes: "entry", help: "entries or, with -r, folders" } },
  options: {
    add: { value: "TAG", repeat: true, alias: "tag", help: "add a tag" },
    remove: { value: "TAG", repeat: true, alias: "remove-tag", help: "remove a tag" },
    ...RECURSIVE_OPTION,
    ...ENTRY_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer tag work/db work/cache --add ops", "tag two entries"],
    ["coffer tag -r work --add current --remove old", "replace a tag throughout a folder"],
    ["coffer tag", "list the tags in use"],
  ],
  async run(context, { path }, options) {
    const { out } = context;
    const { add: addTags = [], remove: removeTags = [], json } = options;
    const isChange = addTags.length + removeTags.length > 0;
    if (isChange && path.length === 0) throw usageError(["tag"], "missing PATH: an entry's path or id");
    if (addTags.some((tag) => tag.trim() === "")) throw usageError(["tag"], "a tag cannot be empty");
    const both = addTags.find((tag) => removeTags.includes(tag));
    if (both !== undefined) throw usageError(["tag"], `the tag "${both}" cannot be both added and removed`);

    const api = await context.openVault();
    const scope = await context.scope(options);
    const entries =
      path.length > 0
        ? await findEntries(context, path, options)
        : (await api.list({ ...scope, state: "all" })).entries;
    if (!isChange) return listTags(context, entries, json);

    const operations = entries.map(({ id }) => ({ op: "edit", id, edit: { addTags, removeTags } }) as const);
    const after = await api.change({ ...scope, label: "tag", operations });
    const changed = after.filter(({ tags }, at) => JSON.stringify(tags) !== JSON.stringify(entries[at]?.tags));
    if (changed.length === 0) out.note(`Nothing changed in ${entriesLabel(after)}.`);
    else {
      const rest =
        changed.length < after.length ? ` (${count(after.length - changed.length, "other")} needed no change)` : "";
      out.note(`Changed the tags of ${entriesLabel(changed)}${rest}. ${undoHint(changed, "")}`.trim());
    }
    if (json) out.json(after);
    for (const entry of changed) await afterSet(context, entry);
  },
});
