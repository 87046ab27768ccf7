// Builds a vault beside its place, and moves it there only once it is whole.
import { closeSync, existsSync, linkSync, openSync, readFileSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { CofferError, hasCode } from "../vault/errors.ts";
import type { Store } from "../vault/store.ts";
import type { Vault } from "../vault/vault.ts";
import { noteNewFile } from "./backups/new-file.ts";
import { FileRollbackMemory, realPlace } from "./device-memory.ts";
import { SqliteStore } from "./sqlite/store.ts";
import { errorCode, flushFolder, makePrivateFolder, temporaryName } from "./system/private-file.ts";

const taken = (file: string) => new CofferError("exists", `${file} already exists`);

function moveToFreePlace(temporary: string, file: string): void {
  try {
    // Unlike a rename, a link fails if another process has just taken the name.
    linkSync(temporary, file);
  } catch (error) {
    if (errorCode(error) === "EEXIST" || existsSync(file)) throw taken(file);
    // FAT and some shares have no links.
    renameSync(temporary, file);
  }
}

/** Waits for writers to finish, and lets SQLite roll back any journal, which must never meet the new file. */
function moveOverOld(temporary: string, file: string, keepOld: (bytes: Uint8Array) => void): void {
  const old = new SqliteStore(file);
  // Open all along, because closing any descriptor of the file would drop SQLite's lock on it.
  const descriptor = openSync(file, "r");
  try {
    old.write(() => {
      keepOld(readFileSync(descriptor));
      // Windows cannot replace a file that is open.
      if (process.platform !== "win32") renameSync(temporary, file);
    });
  } catch (error) {
    if (!hasCode(error, "damaged", "foreign", "newer-format", "read-only")) throw error;
    keepOld(readFileSync(file));
    rmSync(`${file}-journal`, { force: true });
  } finally {
    old.close();
    closeSync(descriptor);
  }
  if (existsSync(temporary)) renameSync(temporary, file);
}

export interface Placing {
  /** Allows a file that is there already to be replaced, and first gets its bytes and the new vault's id. */
  keepOld?(bytes: Uint8Array, vault: string): void;
}

/**
 * `build` fills an empty store and returns the vault that it made there, which then lives on at `file`.
 * The device forgets what it last saw in that place.
 */
export async function placeVault<T extends { vault: Vault }>(
  path: string,
  build: (store: Store) => Promise<T>,
  { keepOld }: Placing = {},
): Promise<T> {
  const file = realPlace(path);
  if (!keepOld && existsSync(file)) throw taken(path);
  makePrivateFolder(dirname(file));
  const temporary = temporaryName(file);
  closeSync(openSync(temporary, "wx", 0o600));
  let store: SqliteStore | undefined;
  let built: T | undefined;
  try {
    store = SqliteStore.create(temporary);
    built = await build(store);
    const id = built.vault.keyring.header.vault;
    store.close();
    const rollbackMemory = new FileRollbackMemory(file);
    rollbackMemory.forget();
    if (keepOld && existsSync(file)) moveOverOld(temporary, file, (bytes) => keepOld(bytes, id));
    else {
      if (!existsSync(file)) rmSync(`${file}-journal`, { force: true });
      moveToFreePlace(temporary, file);
    }
    flushFolder(dirname(file));
    rollbackMemory.forget();
    built.vault.moveTo(new SqliteStore(file), rollbackMemory);
    noteNewFile(built.vault, file);
    return built;
  } catch (error) {
    built?.vault.close();
    throw error;
  } finally {
    store?.close();
    for (const leftover of [temporary, `${temporary}-journal`]) rmSync(leftover, { force: true });
  }
}
