import { command } from "../command.ts";
import { PLACEMENT_ARGUMENTS, PLACEMENT_OPTIONS, placeEntries } from "../entries/placement.ts";
import { entriesLabel } from "../terminal/text.ts";

export default command({
  summary: "Duplicate an entry or a folder",
  description: 'Nothing is overwritten. To put a password on the clipboard, use "coffer copy".',
  args: PLACEMENT_ARGUMENTS,
  options: {
    noValues: { alias: "without-values", help: "copy the fields' names and types, and leave them empty" },
    ...PLACEMENT_OPTIONS,
  },
  examples: [
    ["coffer cp work/db work/db-staging", "duplicate an entry"],
    ["coffer cp work/db work/cache --no-values", "use one as a template"],
  ],
  async run(context, args, options) {
    const { placed, destination } = await placeEntries(context, args, { ...options, moving: false });
    const withValues = !options.noValues;
    const operations = placed.map(
      ({ entry, ...place }) => ({ op: "copy", id: entry.id, ...place, withValues }) as const,
    );
    await (await context.openVault()).change({ ...(await context.scope(options)), label: "cp", operations });
    context.out.note(`Copied ${entriesLabel(placed.map(({ entry }) => entry))} to ${destination}.`);
  },
});
