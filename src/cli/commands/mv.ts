import { command } from "../command.ts";
import { PLACEMENT_ARGUMENTS, PLACEMENT_OPTIONS, placeEntries } from "../entries/placement.ts";
import { entriesLabel } from "../terminal/text.ts";

export default command({
  summary: "Move or rename an entry or a folder",
  description: "Entries keep their ids and history. Nothing is overwritten.",
  args: PLACEMENT_ARGUMENTS,
  options: PLACEMENT_OPTIONS,
  examples: [
    ["coffer mv example.org work/", "move an entry into a folder"],
    ["coffer mv work/db work/database", "rename an entry"],
    ["coffer mv work office", "rename a folder"],
  ],
  async run(context, args, options) {
    const { placed, destination } = await placeEntries(context, args, { ...options, moving: true });
    const operations = placed.map(({ entry, ...edit }) => ({ op: "edit", id: entry.id, edit }) as const);
    await (await context.openVault()).change({ ...(await context.scope(options)), label: "mv", operations });
    const moved = placed.filter(({ entry, folder, title }) => entry.folder !== folder || entry.title !== title);
    if (moved.length === 0) context.out.note(`Nothing changed: ${destination} is there already.`);
    else context.out.note(`Moved ${entriesLabel(moved.map(({ entry }) => entry))} to ${destination}.`);
  },
});
