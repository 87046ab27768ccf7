// What a device knows of a place stops holding once the vault there is not the file that it was.
import { portableNote } from "../portable/files.ts";
import { BackupFiles } from "./files.ts";

/** The newest backup, and a pack beside a portable vault, may now be the only copies of what the old file had. */
export function noteNewFile(vault: string, file: string): void {
  portableNote(file).remove();
  const files = new BackupFiles(file);
  const newest = files.newestOwn(vault)?.time;
  const { leftBehind = [] } = files.note(vault);
  if (newest && !leftBehind.includes(newest)) leftBehind.push(newest);
  // A new file counts its erasures afresh, so the backups must be compared with it.
  if (newest || files.note(vault).cleared) files.remember(vault, { cleared: undefined, leftBehind });
}
