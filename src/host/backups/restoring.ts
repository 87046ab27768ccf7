// Putting a whole vault in a place: from a backup, or from what is left of a damaged one.
import { readFileSync, statSync } from "node:fs";
import { renewRemotes } from "../../sync/ledger.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { getLocal, setLocal } from "../../vault/local.ts";
import { MemoryStore } from "../../vault/memory-store.ts";
import { copyInStore, restore } from "../../vault/packs/backup.ts";
import { type RepairReport, repair } from "../../vault/repair.ts";
import type { Store } from "../../vault/store.ts";
import type { Credentials, OnProgress, VerifyReport } from "../../vault/types.ts";
import type { Vault } from "../../vault/vault.ts";
import { verify } from "../../vault/verify.ts";
import { FileRollbackMemory } from "../device-memory.ts";
import { inspectVault } from "../local-vault.ts";
import { placeVault } from "../place-vault.ts";
import { isPortable, portablePack } from "../portable/files.ts";
import { withDamagedFile } from "../sqlite/damaged-file.ts";
import { isSqlite } from "../sqlite/file.ts";
import { SqliteStore } from "../sqlite/store.ts";
import { unlessSystemError } from "../system/private-file.ts";
import { WrongPassphrases } from "../wrong-passphrases.ts";
import { BackupFiles } from "./files.ts";

/** `bytes` are a full pack, or a vault file. */
async function restoreInto(store: Store, bytes: Uint8Array, credentials: Credentials): Promise<Vault> {
  const source = isSqlite(bytes) ? new SqliteStore(bytes) : undefined;
  try {
    return await restore(store, source ? copyInStore(source) : bytes, credentials);
  } finally {
    source?.close();
  }
}

/** Restores it in memory, which proves more than checking its seals. */
export async function verifyCopy(
  bytes: Uint8Array,
  credentials: Credentials,
  onProgress?: OnProgress,
): Promise<VerifyReport> {
  const vault = await restoreInto(new MemoryStore(), bytes, credentials);
  try {
    return verify(vault, onProgress);
  } finally {
    vault.close();
  }
}

/** From the file if it can still tell, else from what the device saw there last. */
export function vaultIdAt(file: string): string | undefined {
  try {
    return inspectVault(file).id;
  } catch (error) {
    if (!(error instanceof CofferError)) throw error;
    return new FileRollbackMemory(file).recall()?.vault;
  }
}

/** The caller closes the vault. A file that it replaces goes among the automatic backups, at `setAside`. */
export async function restoreToFile(
  file: string,
  bytes: Uint8Array,
  credentials: Credentials,
  { replace }: { replace: boolean },
): Promise<{ vault: Vault; setAside?: string }> {
  const oldId = replace ? vaultIdAt(file) : undefined;
  let setAside: string | undefined;
  const build = async (store: Store) => ({ vault: await restoreInto(store, bytes, credentials) });
  const keepOld = (old: Uint8Array, vault: string) => {
    setAside = new BackupFiles(file).write(oldId ?? vault, "replaced", old);
  };
  const { vault } = await placeVault(file, build, replace ? { keepOld } : {});
  return { vault, setAside };
}

/** Gives a restored vault the remotes and logins of the file that it replaced, whose keys it must have. */
export function carryOverRemotes(vault: Vault, setAside: string): void {
  const store = new SqliteStore(setAside);
  try {
    const old = copyInStore(store);
    vault.write((contents) => {
      const key = contents.keyring.generation(old.key)?.key;
      const before = key && old.open(key);
      for (const name of ["remotes", "logins"]) setLocal(contents, name, before && getLocal(before, name));
      renewRemotes(contents);
    });
  } finally {
    store.close();
  }
}

/** Another copy's backups would bring in that copy's changes, so they serve only where this one has none. */
function backupsFor(file: string): string[] {
  const [files, id] = [new BackupFiles(file), vaultIdAt(file)];
  const [own, all] = [files.own(id), id ? files.all(id) : []].map((list) =>
    list.filter(({ isSetAside }) => !isSetAside),
  );
  const backups = (own?.length ? own : (all ?? [])).map((backup) => backup.file);
  return isPortable(file) ? [portablePack(file), ...backups] : backups;
}

export interface Repaired extends RepairReport {
  /** Where the damaged file now lies. */
  setAside: string;
}

/** `packs` are backups to draw on besides the automatic ones. */
export async function repairFile(file: string, credentials: Credentials, packs: Uint8Array[]): Promise<Repaired> {
  const automatic = backupsFor(file);
  function* backups() {
    for (const backup of automatic) {
      const bytes = unlessSystemError(() => readFileSync(backup));
      if (bytes) yield bytes;
    }
    yield* packs;
  }
  const changedAt = () => statSync(file, { bigint: true }).mtimeNs;
  const before = changedAt();
  let setAside = "";
  const attempt = async (store: Store) => {
    const repaired = await withDamagedFile(file, (damagedFile) =>
      repair(store, damagedFile, credentials, backups, new FileRollbackMemory(file)),
    );
    repaired.vault.write(renewRemotes);
    return repaired;
  };
  const build = (store: Store) =>
    "passphrase" in credentials
      ? new WrongPassphrases(file).guard(
          () => attempt(store),
          ({ vault }) => vault.close(),
        )
      : attempt(store);
  const keepOld = (old: Uint8Array, vault: string) => {
    if (changedAt() !== before) throw new CofferError("busy", "another process changed the vault during the repair");
    setAside = new BackupFiles(file).write(vault, "damaged", old);
  };
  try {
    const { vault, report } = await placeVault(file, build, { keepOld });
    vault.close();
    return { ...report, setAside };
  } catch (error) {
    if (!hasCode(error, "damaged")) throw error;
    throw new CofferError("damaged", error.message, { hint: "name a backup with --from; the file is as it was" });
  }
}
