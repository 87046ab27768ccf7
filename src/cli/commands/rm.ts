import { shortId } from "../../vault/path.ts";
import { command } from "../command.ts";
import { askForPath, findEntries } from "../entries/find-entry.ts";
import { undoHint } from "../entries/undo-hint.ts";
import { commandHint } from "../hints.ts";
import { ENTRY_OPTIONS, GLOBAL_OPTIONS, RECURSIVE_OPTION } from "../options.ts";
import { entriesLabel } from "../terminal/text.ts";

const MOST_IDS_SHOWN = 10;

export default command({
  summary: "Move entries to the trash",
  description: 'It asks first, unless --yes is given. "coffer trash" brings entries back, or erases them for good.',
  args: { path: { optional: true, repeat: true, completes: "entry", help: "entries or, with -r, folders" } },
  options: { ...RECURSIVE_OPTION, ...ENTRY_OPTIONS, yes: { ...GLOBAL_OPTIONS.yes, aliasShort: "f" } },
  examples: [
    ["coffer rm work/example.org", "remove one entry"],
    ["coffer rm -r old --yes", "remove a folder without being asked"],
  ],
  async run(context, { path }, options) {
    const names = path.length > 0 ? path : [await askForPath(context, "rm", "Entry to remove: ")];
    const entries = await findEntries(context, names, options);
    await context.confirm(`move ${entriesLabel(entries)} to the trash`);
    const operations = entries.map(({ id }) => ({ op: "trash", id }) as const);
    await (await context.openVault()).change({ ...(await context.scope(options)), label: "rm", operations });
    const ids = entries.length <= MOST_IDS_SHOWN ? entries.map(({ id }) => shortId(id)) : ["-r", ...names];
    const wayBack = undoHint(entries, `${commandHint("trash", "restore", ...ids)} reverses that.`);
    context.out.note(`Moved ${entriesLabel(entries)} to the trash. ${wayBack}`);
  },
});
