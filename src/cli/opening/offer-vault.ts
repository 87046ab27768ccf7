import { basename } from "node:path";
import { realPlace } from "../../host/device-memory.ts";
import { vaultsOnDrives } from "../../host/portable/drives.ts";
import { databasesIn, isVault } from "../../host/vault-files.ts";
import type { Context, VaultLocation } from "../context.ts";
import { createVault } from "./create-vault.ts";

/** The vaults that have names, then those in the current folder, then those on drives. */
export function knownVaults(context: Context): VaultLocation[] {
  const named = databasesIn(context.session.places.vaults).map((file) => ({ name: basename(file, ".db"), file }));
  const nearby = databasesIn(process.cwd())
    .filter((file) => !named.some((vault) => vault.file === file) && isVault(file))
    .map((file) => ({ name: `./${basename(file)}`, file }));
  const here = new Set([...named, ...nearby].map(({ file }) => realPlace(file)));
  const onDrives = vaultsOnDrives().filter((file) => !here.has(file));
  return [...named, ...nearby, ...onDrives.map((file) => ({ name: file, file }))];
}

/** Asks what to do about a missing vault. Other vaults are offered only if the user did not name this one. */
export async function offerVault(context: Context, missing: VaultLocation): Promise<VaultLocation | undefined> {
  const { terminal } = context;
  const { origins } = await context.config();
  const others = origins["default-vault"].layer === "default" ? knownVaults(context) : [];
  if (others.length > 0) {
    const label = (vault: VaultLocation) => `${vault === missing ? "create" : "open"} ${vault.name}`;
    const chosen = await terminal.choose(`There is no vault ${missing.name}.`, [...others, missing], label);
    if (chosen !== missing) return chosen;
  } else if (!(await terminal.agree(`There is no vault ${missing.name}. Create it?`, true))) {
    return undefined;
  }
  // stdout belongs to the command that was asked for.
  await createVault(context, missing, { keepUnlocked: true }, (code) =>
    context.out.notes(["", `  ${code}`, ""], "bold"),
  );
  return missing;
}
