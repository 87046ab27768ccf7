import type { Version } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { command } from "../command.ts";
import { entryJson, shownValue, valueRows } from "../entries/entry-view.ts";
import { findEntry } from "../entries/find-entry.ts";
import { ENTRY_ARGUMENT, ENTRY_OPTIONS, JSON_OPTION } from "../options.ts";
import { count, entryLabel, localTime } from "../terminal/text.ts";

function versionRows({ number, time, action, changed, entry }: Version, reveal?: boolean): string[][] {
  const heading = [String(number), localTime(time), action === "changed" ? `changed ${changed.join(", ")}` : action];
  const fields = entry.fields.filter(({ name }) => action === "created" || changed.includes(name));
  const values = reveal ? fields.flatMap((field) => valueRows(`  ${field.name}`, shownValue(field, true))) : [];
  return [heading, ...values.map((row) => ["", ...row])];
}

export default command({
  summary: "List an entry's versions, or bring one back",
  args: ENTRY_ARGUMENT,
  options: {
    reveal: { help: "show the values that each version set" },
    restore: { value: "N", integer: true, help: "bring back version N, as a new version" },
    ...ENTRY_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer history work/example.org", "list its versions, oldest first"],
    ["coffer history work/example.org --reveal", "see earlier passwords"],
    ["coffer history work/example.org --restore 1", "go back to the first version"],
  ],
  async run(context, { path }, options) {
    const { out } = context;
    const { reveal, restore } = options;
    const api = await context.openVault();
    const scope = await context.scope(options);
    const entry = await findEntry(context, path, options);
    const versions = await api.history({ ...scope, entry: entry.id, reveal });
    if (restore === undefined) {
      if (options.json) out.json(versions.map((version) => ({ ...version, entry: entryJson(version.entry, reveal) })));
      else
        out.table(
          versions.flatMap((version) => versionRows(version, reveal)),
          ["bold", "dim"],
        );
      return;
    }
    if (!versions.some(({ number }) => number === restore)) {
      const hint = `${entry.path} has ${count(versions.length, "version")}, numbered from 1`;
      throw new CofferError("not-found", `there is no version ${restore}`, { hint });
    }
    const operations = [{ op: "revert", id: entry.id, version: restore } as const];
    const [restored = entry] = await api.change({ ...scope, label: "history --restore", operations });
    if (restored.updated === entry.updated)
      out.note(`Nothing changed: ${entryLabel(entry)} is as in version ${restore}.`);
    else out.note(`Restored version ${restore} of ${entryLabel(restored)}.`);
    if (options.json) out.json(restored);
  },
});
