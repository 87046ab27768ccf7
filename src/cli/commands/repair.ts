import { hasCode } from "../../vault/errors.ts";
import type { Credentials } from "../../vault/types.ts";
import { command } from "../command.ts";
import type { Context } from "../context.ts";
import { lockVault, openWith } from "../opening/unlock.ts";
import { JSON_OPTION, RECOVERY_CODE_OPTION } from "../options.ts";
import { count } from "../terminal/text.ts";

/** A wrong passphrase ends the command here, and so does a file that has gone back, which repairing would conceal. */
async function isSound(context: Context, file: string, credentials: Credentials): Promise<boolean> {
  try {
    const { api, close } = await openWith(context, file, credentials);
    return (await api.verify({}, context.out.progress).finally(close)).problems.length === 0;
  } catch (error) {
    if (hasCode(error, "damaged", "foreign")) return false;
    throw error;
  }
}

export default command({
  summary: "Save all that can be saved of a damaged vault",
  description:
    "Everything that still opens goes into a new, sound vault, and gaps are filled from the automatic backups and any that you name. What could not be saved is listed on stdout. The damaged file is kept among the automatic backups.",
  options: {
    from: { value: "FILE", repeat: true, completes: "file", help: "a backup to fill gaps from as well" },
    ...RECOVERY_CODE_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    ["coffer repair", "repair the vault"],
    ["coffer repair --from main-2026-01-31.coffer", "draw on a backup of your own too"],
  ],
  async run(context, _, { from = [], useRecoveryCode, json }) {
    const { out } = context;
    const { credentialsFor, readCopy } = await import("../copies/copies.ts");
    const { repairFile } = await import("../../host/backups/restoring.ts");
    const { name, file } = await context.location();
    const packs = await Promise.all(from.map(readCopy));
    const credentials = await credentialsFor(context, name, useRecoveryCode);
    if (await isSound(context, file, credentials)) {
      if (json) out.json({ repaired: false, lost: [] });
      return out.note("The vault is sound, so nothing was changed.");
    }
    await lockVault(context, file);
    const report = await repairFile(file, credentials, packs);
    const { entries, fromBackups, unreadableRecords, lost, setAside } = report;
    out.note(`Repaired ${name}: it holds ${count(entries, "entry")}, ${fromBackups} of them filled in from backups.`);
    if (fromBackups > 0) out.note("A change made since the last backup may be missing, even if it is not listed.");
    if (lost.length > 0) out.note("Not saved:", "yellow");
    if (json) out.json({ repaired: true, ...report });
    else out.table(lost.map(({ subject, fault }) => [subject, fault]));
    if (unreadableRecords > 0) out.note(`${count(unreadableRecords, "record")} of the damaged file could not be read.`);
    out.note(`The damaged file is kept, until older backups are next deleted, as ${setAside}`);
  },
});
