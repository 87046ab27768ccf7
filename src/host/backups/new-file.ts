// What a device knows of a place stops holding once the vault there is not the file that it was.
import type { Vault } from "../../vault/vault.ts";
import { portableNote } from "../portable/files.ts";
import { BackupFiles } from "./files.ts";

/** The newest backup, and a pack beside a portable vault, may now be the only copies of what the old file had. */
export function noteNewFile(vault: Vault, file: string): void {
  portableNote(file).remove();
  const files = new BackupFiles(file);
  vault.read(({ keyring, records }) => {
    const id = keyring.header.vault;
    const newest = files.newestOwn(id)?.time;
    const { leftBehind = [] } = files.note(id);
    if (newest && !leftBehind.includes(newest)) leftBehind.push(newest);
    // A new file counts its erasures afresh.
    const cleared = { erasures: records.meta.erasures ?? 0, key: keyring.id };
    files.remember(id, { cleared, leftBehind });
  });
}
