import { command } from "../command.ts";
import { KEY_CHANGE_OPTIONS } from "../keys/questions.ts";
import { JSON_OPTION } from "../options.ts";

export default command({
  summary: "Bring in the changes in a backup or another copy of the vault",
  description: [
    "No edit on either side is lost, and the other file is not changed. Where both changed one field, both values are kept as a conflict.",
    "If the passphrase was changed on the other copy, that one is asked for, or read from COFFER_NEW_PASSPHRASE, and becomes this vault's too.",
    "A copy that was changed under a passphrase since replaced or removed is held: Coffer shows what it would change, and asks. A script needs --held merge if the copy erases something, or if someone was removed.",
  ].join("\n"),
  args: { file: { completes: "file", help: "a backup, or another copy of the vault's file" } },
  options: {
    held: { value: "ACTION", choices: ["merge"], help: "take a copy that is under revoked keys" },
    ...KEY_CHANGE_OPTIONS,
    ...JSON_OPTION,
  },
  examples: [["coffer merge /media/usb/coffer.db", "bring in what was changed on a drive"]],
  async run(context, { file }, { json, ...answers }) {
    const { describeMerge, mergeFile, rewriteBackups } = await import("../copies/merging.ts");
    const api = await context.openVault();
    const report = await mergeFile(context, api, file, { ...answers, named: true });
    if (json) context.out.json(report);
    context.out.notes(describeMerge(file, report));
    await rewriteBackups(context, api);
  },
});
