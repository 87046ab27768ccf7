import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { isFolder } from "../entries/find-entry.ts";
import { LISTING_OPTIONS, listEntries, printEntries } from "../entries/listing.ts";

export default command({
  summary: "List entries",
  description: "Each line has an entry's short id, path and user name, and never a secret.",
  args: { folder: { optional: true, completes: "folder", help: "list only this folder and those below it" } },
  options: LISTING_OPTIONS,
  examples: [
    ["coffer ls", "list everything"],
    ["coffer ls work --tree", "draw one folder"],
    ["coffer ls --tag ops --json", "list for a script"],
  ],
  async run(context, args, options) {
    const folder = args.folder?.replace(/\/$/, "") || undefined;
    // Like ls on a file, an entry's path shows the accounts there.
    const isPath = folder !== undefined && !(await isFolder(context, folder, options));
    const entries = isPath
      ? await (await context.openVault()).find({ ...(await context.scope(options)), entry: args.folder ?? "" })
      : await listEntries(context, { folder }, options);
    if (isPath && entries.length === 0) throw new CofferError("not-found", `there is no folder "${folder}"`);
    printEntries(
      context.out,
      entries,
      options,
      'No entries to list. "coffer set PATH" and "coffer import FILE" add some.',
    );
  },
});
