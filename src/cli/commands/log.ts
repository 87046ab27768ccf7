import { command } from "../command.ts";
import { HIDDEN_OPTION, JSON_OPTION } from "../options.ts";
import { localTime } from "../terminal/text.ts";

export default command({
  summary: "List changes to entries and passphrases, newest first",
  description:
    "The log comes from the vault's sealed data and shows no value. An entry that is hidden or erased takes its lines along.",
  options: {
    limit: { value: "N", short: "n", integer: true, help: "show this many lines (50 unless given; 0 for all)" },
    ...HIDDEN_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer log", "see what happened lately"],
    ["coffer log --limit 0 --json", "all of it, for a script"],
  ],
  async run(context, _, options) {
    const api = await context.openVault();
    const limit = options.limit === 0 ? Number.MAX_SAFE_INTEGER : options.limit;
    const lines = await api.log({ ...(await context.scope(options)), limit });
    if (options.json) return context.out.json(lines);
    const rows = lines.map(({ time, action, path, changed = [] }) => [
      localTime(time),
      path === undefined ? action : `${action} ${path}${action === "changed" ? `: ${changed.join(", ")}` : ""}`,
    ]);
    context.out.table(rows, ["dim"]);
  },
});
