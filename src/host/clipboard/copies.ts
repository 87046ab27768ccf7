// How a lock reaches the clipboard. While a clearer waits, a file names the vault that its secret came from.
// A lock overwrites that name, and the clearer deletes the file once it has cleared.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Places } from "../paths.ts";
import { unlessSystemError } from "../system/private-file.ts";

const PREFIX = "copied-from-";
const LOCKED = "locked";
const PATIENCE_MS = 2000;

export const sourceFile = (places: Places, seat: string) => join(places.runtime, PREFIX + seat);

const read = (source: string) => unlessSystemError(() => readFileSync(source, "utf8"));

export const isLocked = (source: string) => (read(source) ?? LOCKED) === LOCKED;

function sources({ runtime }: Places): string[] {
  const names = unlessSystemError(() => readdirSync(runtime)) ?? [];
  return names.filter((name) => name.startsWith(PREFIX)).map((name) => join(runtime, name));
}

/** Has what was copied from the vault in `file`, or from any, taken off the clipboards that still hold it. */
export function clearCopies(places: Places, file?: string): void {
  for (const source of sources(places)) {
    if (file === undefined || read(source) === file)
      unlessSystemError(() => writeFileSync(source, LOCKED, { mode: 0o600 }));
  }
}

export async function untilCopiesCleared(places: Places): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  for (const source of sources(places).filter(isLocked)) {
    while (existsSync(source) && performance.now() < deadline) await new Promise((resume) => setTimeout(resume, 25));
    // Its clearer was killed, or is slow. A slow one takes the missing file for a lock too.
    if (isLocked(source)) unlessSystemError(() => rmSync(source));
  }
}
