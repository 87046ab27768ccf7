import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { DeviceNote } from "../device-memory.ts";

/** The vault's name in a folder that `coffer portable` has set up. */
export const PORTABLE_VAULT = "coffer.db";

/** The standalone web app in that folder. */
export const PORTABLE_PAGE = "coffer.html";

/** The full pack beside a portable vault, which a browser can open and change. */
export function portablePack(vaultFile: string): string {
  return join(dirname(vaultFile), "coffer-browser.coffer");
}

/** The name comes first, so that other vaults pay nothing for the question. */
export function isPortable(vaultFile: string): boolean {
  return basename(vaultFile) === PORTABLE_VAULT && existsSync(portablePack(vaultFile));
}

/** The pack that this device wrote last, and the version of the vault that it holds. */
export function portableNote(vaultFile: string): DeviceNote<{ pack: string; version: string }> {
  return new DeviceNote("portable", vaultFile);
}
