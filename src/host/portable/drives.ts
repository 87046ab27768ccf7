// Vaults on the drives that are plugged in.
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { posix, win32 } from "node:path";
import { hasVaultMark } from "../sqlite/file.ts";
import { unlessSystemError } from "../system/private-file.ts";
import { databasesIn } from "../vault-files.ts";

/** A drive full of folders must not make a listing slow. */
const MOST_FOLDERS = 500;
const REMOVABLE = /^(?:vfat|msdos|exfat|ntfs3?|fuseblk|iso9660|udf|hfsplus)$/;
/** Looking into one of these can hang, or mount something. */
const REMOTE = /^(?:nfs4?|cifs|smb3|autofs|fuse\.(?:sshfs|rclone))$/;

/** Links are not followed, which also leaves out the start-up disk's link in /Volumes. */
function foldersIn(folder: string): string[] {
  const { join } = process.platform === "win32" ? win32 : posix;
  return (unlessSystemError(() => readdirSync(folder, { withFileTypes: true })) ?? [])
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .slice(0, MOST_FOLDERS)
    .map(({ name }) => join(folder, name));
}

/** The drives in the text of /proc/mounts, which spells a space as \040. */
export function linuxDrives(mounts: string): string[] {
  return mounts.split("\n").flatMap((line) => {
    const [, spelled = "", type = ""] = line.split(" ");
    const folder = spelled.replace(/\\([0-7]{3})/g, (_, octal) => String.fromCharCode(Number.parseInt(octal, 8)));
    const isWhereDrivesGo = /^\/(?:media|run\/media|mnt)(?:\/|$)/.test(folder) && !REMOTE.test(type);
    return isWhereDrivesGo || (REMOVABLE.test(type) && !/^\/(?:boot|efi)(?:\/|$)/.test(folder)) ? [folder] : [];
  });
}

function mountedDrives(): string[] {
  if (process.platform === "darwin") return foldersIn("/Volumes");
  if (process.platform === "win32") {
    const system = (process.env.SystemDrive ?? "C:").toUpperCase();
    return Array.from("CDEFGHIJKLMNOPQRSTUVWXYZ", (letter) => `${letter}:\\`).filter(
      (root) => !root.startsWith(system),
    );
  }
  return linuxDrives(unlessSystemError(() => readFileSync("/proc/mounts", "utf8")) ?? "");
}

/** Those at the top of a drive, or one folder down. */
export function vaultsOnDrives(drives = mountedDrives()): string[] {
  const files = drives.flatMap((drive) => [drive, ...foldersIn(drive)]).flatMap(databasesIn);
  const vaults = files.flatMap((file) => unlessSystemError(() => hasVaultMark(file) && realpathSync(file)) || []);
  return [...new Set(vaults)];
}
