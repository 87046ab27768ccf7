// What the file system allows, and to whom.
import { accessSync, constants, statfsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { unlessSystemError } from "./private-file.ts";

/** Linux's numbers for file systems whose modes are made up when they are mounted. */
// biome-ignore format: a table
const WITHOUT_PERMISSIONS = [
  0x4d44, 0x2011bab0, 0x5346544e, 0x7366746e, // FAT, exFAT, NTFS twice
  0x9660, 0x15013346, // ISO 9660, UDF
  0x65735546, 0x01021997, 0xff534d42, 0xfe534d42, // FUSE, 9P, SMB twice
];

/** Whether other users can read or write a file, where its owner can do something about that. */
export function isExposed(file: string): boolean {
  const { mode } = statSync(file);
  if (process.platform === "win32" || (mode & 0o077) === 0) return false;
  // Elsewhere the numbers are not fixed, but such file systems show every file as executable.
  if (process.platform !== "linux") return (mode & 0o100) === 0;
  return !WITHOUT_PERMISSIONS.includes(statfsSync(file).type >>> 0);
}

/** Changing a vault also takes a journal beside it. */
export function isWritable(file: string): boolean {
  const allows = (path: string) => unlessSystemError(() => accessSync(path, constants.W_OK) ?? true);
  return [file, dirname(file)].every(allows);
}
