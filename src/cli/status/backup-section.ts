import { existsSync } from "node:fs";
import { showDuration } from "../../host/config/value-types.ts";
import { isWritable } from "../../host/system/file-access.ts";
import { count, localTime } from "../terminal/text.ts";
import type { StatusSection } from "./sections.ts";

/** A locked vault cannot tell the age of its key, nor whether it has anything to back up. */
export const backupSection: StatusSection = async ({ context, location: { file }, api }) => {
  const { values } = await context.config();
  const { BackupFiles } = await import("../../host/backups/files.ts");
  const { inspectVault } = await import("../../host/local-vault.ts");
  const [files, { id }] = [new BackupFiles(file), inspectVault(file)];
  const lastBackup = files.lastBackup(id) ?? null;
  const readOnly = !isWritable(file);
  const looksDue = lastBackup !== null && !readOnly && values["keep-backups"] > 0 && files.isDailyDue(id);
  const overdue = (await api?.dueMaintenance()) ?? (looksDue ? ["backup" as const] : []);
  const remedies = {
    backup: 'the daily backup; run "coffer backup --auto"',
    rotation: `a rotation, as the vault key is older than ${showDuration(values["rotate-after"])}; run "coffer rotate"`,
    "old-backups": 'rewriting backups that may hold what has since been locked away; run "coffer backup --auto"',
  };
  const rows: [string, string][] = [["Last backup", lastBackup ? localTime(lastBackup) : "none known here"]];
  if (readOnly) rows.push(["Access", "read-only"]);
  for (const task of overdue) rows.push(["Overdue", remedies[task]]);
  const keptBackups = files.note(id).kept?.filter((kept) => existsSync(kept)) ?? [];
  for (const kept of keptBackups)
    rows.push(["Kept", `${kept} may hold what is now locked away; delete it once you do not need it`]);
  const waitingErasures = files.describeWaiting(id);
  for (const { entries, since, until, backups } of waitingErasures) {
    const what = `${count(entries, "entry")} erased or hidden on another copy, seen ${localTime(since)}`;
    rows.push(["Waiting", `${what}; kept until ${localTime(until)} in ${backups.join(", ")}`]);
  }
  if (waitingErasures.length > 0) {
    rows.push(["", '"coffer backup --bring-back" returns them, and "coffer backup --scrub" ends the wait']);
  }
  return { rows, json: { lastBackup, readOnly, overdue, keptBackups, waitingErasures } };
};
