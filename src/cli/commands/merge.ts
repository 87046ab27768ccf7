import { command } from "../command.ts";
import { KEY_CHANGE_OPTIONS } from "../keys/questions.ts";
import { JSON_OPTION } from "../options.ts";

export default command({
  summary: "Bring in the changes in a backup or another copy of the vault",
  description: [
    "No edit on either side is lost, and the other file is not changed. Where both changed one field, both values are kept as a conflict.",
    "If the passphrase was changed on the other copy, that one is asked for, or read from COFFER_NEW_PASSPHRASE, and becomes this vault's too.",
  ].join("\n"),
  args: { file: { completes: "file", help: "a backup, or another copy of the vault's file" } },
  options: {
    ...KEY_CHANGE_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [["coffer merge /media/usb/coffer.db", "bring in what was changed on a drive"]],
  async run(context, { file }, { json, ...answers }) {
    const { describeMerge, mergeFile } = await import("../copies/merging.ts");
    const api = await context.openVault();
    const report = await mergeFile(context, api, file, answers);
    if (json) context.out.json(report);
    context.out.notes(describeMerge(file, report));
    // What the other copy erased or locked away is still in this one's backups.
    if ((await api.dueMaintenance()).includes("old-backups")) {
      context.out.notes(await api.maintain({ tasks: ["old-backups"] }, context.out.progress));
    }
  },
});
