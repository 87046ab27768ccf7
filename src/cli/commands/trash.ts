import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { warnOfBackups } from "../copies/backup-warnings.ts";
import { findEntries } from "../entries/find-entry.ts";
import { listEntries, printEntries } from "../entries/listing.ts";
import { ENTRY_OPTIONS, HIDDEN_OPTION, JSON_OPTION, RECURSIVE_OPTION } from "../options.ts";
import type { OptionValues } from "../parameters.ts";
import { count, entriesLabel } from "../terminal/text.ts";

const LIST_OPTIONS = { ...HIDDEN_OPTION, ...JSON_OPTION };
const EMPTY = "The trash is empty.";

async function list(context: Context, _: unknown, options: OptionValues<typeof LIST_OPTIONS>): Promise<void> {
  printEntries(context.out, await listEntries(context, { state: "trashed" }, options), options, EMPTY);
}

const restore = command({
  summary: "Bring entries back from the trash",
  args: { path: { repeat: true, help: "entries in the trash or, with -r, folders" } },
  options: { ...RECURSIVE_OPTION, ...ENTRY_OPTIONS },
  examples: [["coffer trash restore work/example.org", "bring one entry back"]],
  async run(context, { path }, options) {
    const entries = await findEntries(context, path, { ...options, trashed: true });
    const operations = entries.map(({ id }) => ({ op: "restore", id }) as const);
    await (await context.openVault()).change({ ...(await context.scope(options)), label: "trash restore", operations });
    context.out.note(`Restored ${entriesLabel(entries)}.`);
  },
});

const empty = command({
  summary: "Erase what is in the trash, for good",
  description:
    "The entries' history and attachments go too, also from this device's automatic backups. This cannot be undone.",
  aliases: ["purge"],
  args: { path: { optional: true, repeat: true, help: "erase only these entries or, with -r, folders" } },
  options: { ...RECURSIVE_OPTION, ...ENTRY_OPTIONS },
  examples: [
    ["coffer trash empty", "erase everything in the trash"],
    ["coffer trash empty work/example.org --yes", "erase one entry"],
  ],
  async run(context, { path }, options) {
    const entries =
      path.length > 0
        ? await findEntries(context, path, { ...options, trashed: true })
        : await listEntries(context, { state: "trashed" }, options);
    if (entries.length === 0) return context.out.note(EMPTY);
    await warnOfBackups(context, await context.openVault(), "erase");
    await context.confirm(`erase ${entriesLabel(entries)} for good`);
    // By id, so that nothing that reached the trash while the question was open goes with them.
    const ids = entries.map(({ id }) => id);
    const { purged, notes } = await (await context.openVault()).purge({ ...(await context.scope(options)), ids });
    context.out.notes([`Erased ${count(purged, "entry")}.`, ...notes]);
  },
});

export default command({
  summary: "List, restore or erase removed entries",
  options: LIST_OPTIONS,
  subcommands: {
    ls: command({
      summary: "List the trash",
      aliases: ["list"],
      options: LIST_OPTIONS,
      examples: [["coffer trash ls --json", "list it for a script"]],
      run: list,
    }),
    restore,
    empty,
  },
  examples: [
    ["coffer trash", "list it"],
    ["coffer trash restore work/example.org", "bring an entry back"],
    ["coffer trash empty", "erase everything in it"],
  ],
  run: list,
});
