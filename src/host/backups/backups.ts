// Automatic backups: when they are written, and when they are deleted.
import { readFileSync, rmSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { MaintenanceTask } from "../../api/session.ts";
import type { Contents } from "../../vault/contents.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import { hasHidden } from "../../vault/hidden/space.ts";
import { revokedSince } from "../../vault/keys/lineage.ts";
import { copyInStore, fullPack, holdsAllOf } from "../../vault/packs/backup.ts";
import { NO_LINKS, Pack } from "../../vault/packs/pack.ts";
import type { OnProgress } from "../../vault/types.ts";
import type { Vault } from "../../vault/vault.ts";
import { loadConfig } from "../config/config.ts";
import { realPlace } from "../device-memory.ts";
import { places } from "../paths.ts";
import { SqliteStore } from "../sqlite/store.ts";
import { isWritable } from "../system/file-access.ts";
import { causeOf, errorCode, flushFolder, removeAbandoned, unlessSystemError } from "../system/private-file.ts";
import { type BackupFile, BackupFiles, type BackupReason } from "./files.ts";

function isEmpty(contents: Contents): boolean {
  const { live, trashed } = contents.collection.index.totals;
  return live + trashed === 0 && !hasHidden(contents);
}

const markOf = ({ records, keyring }: Contents) => ({ erasures: records.meta.erasures ?? 0, key: keyring.id });

/** Whether the file is gone. */
const remove = ({ file }: BackupFile) => unlessSystemError(() => rmSync(file, { force: true }) ?? true) ?? false;

const backups = (count: number) => `${count} older ${count === 1 ? "backup" : "backups"}`;

export class Backups {
  readonly #vault: Vault;
  readonly #file: string;
  readonly #files: BackupFiles;
  readonly #id: string;

  constructor(vault: Vault, file: string) {
    this.#vault = vault;
    this.#file = file;
    this.#files = new BackupFiles(file);
    this.#id = vault.keyring.header.vault;
  }

  async #settings(): Promise<{ keep: number; rotateAfter: number }> {
    const isNamed = realPlace(dirname(this.#file)) === realPlace(places().vaults);
    const { values } = await loadConfig({ vault: isNamed ? basename(this.#file, ".db") : this.#file });
    return { keep: values["keep-backups"], rotateAfter: values["rotate-after"] };
  }

  /** Read off the vault, so that it also holds after a crash, and for what a merge or a sync brought in. */
  #areOutdated(contents: Contents): boolean {
    const { cleared } = this.#files.note(this.#id);
    if (!cleared || this.#files.all(this.#id).length === 0) return false;
    const { keyring } = contents;
    const shutOut = keyring.generation(cleared.key) !== undefined && revokedSince(keyring, cleared.key);
    return shutOut || markOf(contents).erasures > cleared.erasures;
  }

  /**
   * The file is in place before the read ends, and no change can commit during a read.
   * So a backup never turns up after the sweep that should have deleted it.
   */
  #write(contents: Contents, reason: BackupReason, onProgress?: OnProgress): string {
    const file = this.#files.write(this.#id, reason, fullPack(contents, NO_LINKS, onProgress));
    const { cleared = markOf(contents) } = this.#files.note(this.#id);
    this.#files.remember(this.#id, { version: contents.head.id, cleared });
    return file;
  }

  /** The new one is spared by name, because a wrong clock may make it look the oldest. */
  #writeAndThin(reason: BackupReason, keep: number, onProgress?: OnProgress): string {
    const file = this.#vault.read((contents) => this.#write(contents, reason, onProgress));
    const others = this.#files.own(this.#id).filter((backup) => backup.file !== file);
    const surplus = [
      ...others.filter(({ isSetAside }) => !isSetAside).slice(keep - 1),
      ...others.filter(({ isSetAside }) => isSetAside).slice(keep),
    ];
    for (const backup of surplus) if (!this.#wasLeftBehind(backup) || this.#holdsAllOf(backup)) remove(backup);
    removeAbandoned(dirname(file));
    return file;
  }

  async dueMaintenance(): Promise<MaintenanceTask[]> {
    const { keep, rotateAfter } = await this.#settings();
    if (!isWritable(this.#file)) return [];
    return this.#vault.read((contents) => {
      const keyAge = Date.now() - (contents.keyring.secrets.generations[0]?.created ?? 0);
      const due: Record<MaintenanceTask, boolean> = {
        rotation: rotateAfter > 0 && keyAge >= rotateAfter,
        backup: keep > 0 && this.#files.isDailyDue(this.#id) && !isEmpty(contents),
        "old-backups": this.#areOutdated(contents),
      };
      return (Object.keys(due) as MaintenanceTask[]).filter((task) => due[task]);
    });
  }

  async backUp(onProgress?: OnProgress): Promise<string[]> {
    if (this.#vault.read((contents) => this.#areOutdated(contents))) return this.afterLockingAway(onProgress);
    const { keep } = await this.#settings();
    return keep > 0 ? [`Wrote and verified the backup ${this.#writeAndThin("daily", keep, onProgress)}.`] : [];
  }

  async beforeBulkChange(reason: BackupReason, onProgress?: OnProgress): Promise<void> {
    const { keep } = await this.#settings();
    // On read-only media the change is about to fail by itself.
    if (keep === 0 || !isWritable(this.#file) || this.#vault.read(isEmpty)) return;
    try {
      this.#writeAndThin(reason, keep, onProgress);
    } catch (error) {
      if (error instanceof CofferError) throw error;
      throw new CofferError(
        "failed",
        `the backup before the ${reason} failed (${causeOf(error)}); nothing was changed`,
        {
          hint: `make room in ${this.#files.folders(this.#id)[0]}, or go without by setting COFFER_KEEP_BACKUPS=0`,
        },
      );
    }
  }

  #holdsAllOf({ file, isSetAside }: BackupFile): boolean {
    let store: SqliteStore | undefined;
    try {
      const bytes = readFileSync(file);
      store = isSetAside ? new SqliteStore(bytes) : undefined;
      return holdsAllOf(this.#vault, store ? copyInStore(store) : new Pack(bytes));
    } catch (error) {
      if (hasCode(error, "damaged", "foreign", "newer-format", "read-only") || errorCode(error) === "ENOENT")
        return false;
      throw error;
    } finally {
      store?.close();
    }
  }

  /** Whether it may be of a later state than the one that a restore, a clone or an older file put in its place. */
  #wasLeftBehind({ reason, time }: BackupFile): boolean {
    return reason === "replaced" || (this.#files.note(this.#id).leftBehind?.includes(time) ?? false);
  }

  /** Another copy's newest backup, too, may be all that is left of some edits. These go only if this vault has them. */
  #stillNeeded(older: BackupFile[]): BackupFile[] {
    const others = older.filter(({ copy, isSetAside }) => copy !== this.#files.copy && !isSetAside);
    const isNewest = (backup: BackupFile) => others.find(({ copy }) => copy === backup.copy) === backup;
    return older.filter((backup) => (isNewest(backup) || this.#wasLeftBehind(backup)) && !this.#holdsAllOf(backup));
  }

  #sweep(keep: number, whose: "all" | "own", onProgress?: OnProgress): string[] {
    const { older, fresh, mark } = this.#vault.read((contents) => ({
      older: this.#files[whose](this.#id),
      fresh: keep > 0 && this.#write(contents, "fresh", onProgress),
      mark: markOf(contents),
    }));
    const needed = this.#stillNeeded(older);
    const doomed = older.filter((backup) => !needed.includes(backup) && backup.file !== fresh);
    const stuck = doomed.filter((backup) => !remove(backup));
    for (const folder of this.#files.folders(this.#id)) {
      removeAbandoned(folder);
      flushFolder(folder);
    }
    // A killed restore or repair leaves a whole vault behind.
    removeAbandoned(dirname(this.#file), `.${basename(this.#file)}.`);
    this.#files.remember(this.#id, {
      kept: needed.map(({ file }) => file),
      ...(stuck.length === 0 && { cleared: mark }),
    });
    const deleted = doomed.length - stuck.length;
    return [
      fresh && `Wrote and verified a fresh backup: ${fresh}`,
      deleted > 0 && `Deleted ${backups(deleted)}, which would have given up what is now locked away.`,
      ...stuck.map(({ file }) => `Could not delete ${file}, which gives up what is now locked away.`),
      ...needed.map(
        ({ file }) =>
          `Kept ${file}: it may have changes that this vault lacks, but also what is now locked away. Merge it, then delete it.`,
      ),
      this.#files.note(this.#id).byHand && "Backups that you made yourself are as they were: replace those too.",
    ].filter((note) => typeof note === "string");
  }

  /** Writes a fresh backup and deletes this copy's older ones. Those of other copies stay. */
  async replaceOwn(onProgress?: OnProgress): Promise<string[]> {
    return this.#sweep((await this.#settings()).keep, "own", onProgress);
  }

  /** The change is made by now, and may have a new recovery code to show. So this reports a failure, and never throws. */
  async afterLockingAway(onProgress?: OnProgress): Promise<string[]> {
    try {
      return this.#sweep((await this.#settings()).keep, "all", onProgress);
    } catch (error) {
      const older = this.#files.all(this.#id).length;
      if (older > 0) this.#files.remember(this.#id, { cleared: { erasures: -1, key: "" } });
      const kept = `${backups(older)} in ${this.#files.folders(this.#id)[0]} still ${older === 1 ? "gives" : "give"} up what is now locked away.`;
      return [
        `The change is made, but the fresh backup failed: ${causeOf(error)}.`,
        ...(older > 0 ? [kept, 'Run "coffer backup --auto" to try again; "coffer status" will remind you.'] : []),
      ];
    }
  }
}
