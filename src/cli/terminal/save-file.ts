import { realpathSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { writePrivateFile } from "../../host/system/private-file.ts";
import { CofferError } from "../../vault/errors.ts";
import type { Context } from "../context.ts";
import { describeSystemError, systemCode } from "../failure.ts";

/** Call this before the work whose result goes to `file`. It asks before a file is replaced, and spares vaults. */
export async function checkDestination(context: Context, file: string): Promise<void> {
  if (!statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory()) {
    throw new CofferError("invalid", `cannot write ${file}: there is no folder ${dirname(file)}`);
  }
  const existing = statSync(file, { throwIfNoEntry: false });
  if (file === "" || existing?.isDirectory())
    throw new CofferError("invalid", `cannot write "${file}": it is a folder`);
  if (!existing?.isFile()) return;
  const { isVault } = await import("../../host/vault-files.ts");
  if (isVault(file)) throw new CofferError("exists", `${file} is a vault, and will not be overwritten`);
  await context.confirm(`replace ${file}`);
}

/** Writes a file that the user asked for: for their eyes only, and whole or not at all. */
export function saveFile(file: string, bytes: Uint8Array): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A pipe or a device is written to, never replaced; a link keeps pointing where it did.
    if (existing && !existing.isFile()) writeFileSync(file, bytes);
    else writePrivateFile(existing ? realpathSync(file) : file, bytes, { readBack: true });
  } catch (error) {
    if (!systemCode(error)) throw error;
    throw new CofferError("failed", `cannot write ${file}: ${describeSystemError(error)}`);
  }
}
