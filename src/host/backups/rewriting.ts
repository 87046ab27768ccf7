// Bringing automatic backups into line with the vault's keys and erasures. None is deleted for that.
import { readFileSync } from "node:fs";
import { erasedIn, heldAmong, without } from "../../recovery/backup-contents.ts";
import { unlessDamaged } from "../../recovery/old-file.ts";
import type { Contents } from "../../vault/contents.ts";
import { type ErasedId, erasedHere } from "../../vault/erasures.ts";
import { revokedSince } from "../../vault/keys/lineage.ts";
import { unlessSystemError } from "../system/private-file.ts";
import { type BackupFile, type BackupFiles, ERASURE_WAIT_MS, type WaitingErasure } from "./files.ts";
import { openBackup, sealBackup } from "./opened-backup.ts";

export interface Rewritten {
  resealed: number;
  scrubbed: number;
  /** Those that give up something which is locked away, and that this device did not write or cannot read. */
  kept: string[];
  /** Whether erasures from elsewhere were noticed for the first time. */
  noticed: boolean;
}

const markOf = ({ records, keyring }: Contents) => ({ erasures: records.meta.erasures ?? 0, key: keyring.id });
const isOver = ({ since }: WaitingErasure) => Date.now() >= since + ERASURE_WAIT_MS;

/** Read off the vault, so that it also holds after a crash, and for what a merge or a sync brought in. */
export function needRewriting(contents: Contents, files: BackupFiles): boolean {
  const { keyring } = contents;
  const { cleared, waiting = [] } = files.note(keyring.header.vault);
  if (!cleared || cleared.erasures !== markOf(contents).erasures || revokedSince(keyring, cleared.key)) return true;
  return waiting.some((erasure) => isOver(erasure) && erasure.backups.length > 0);
}

/** `holders` gives each erased value that a backup still has, with the backup to keep for it while it waits. */
function stillWaiting(
  before: WaitingErasure[],
  holders: Map<ErasedId, BackupFile | undefined>,
  now: number,
): WaitingErasure[] {
  const known = new Set(before.flatMap(({ ids }) => ids));
  const news = [...holders].flatMap(([id, backup]) => (backup && !known.has(id) ? id : []));
  return [...before, { since: now, ids: news }].flatMap(({ since, ids: all }) => {
    const ids = all.filter((id) => holders.has(id));
    const backups = [...new Set(ids.flatMap((id) => holders.get(id)?.time ?? []))];
    // A time in the future was taken from a wrong clock, and must not keep a secret around for years.
    return ids.length > 0 ? { since: Math.min(since, now), ids, backups } : [];
  });
}

/**
 * Seals this device's backups again if someone has been shut out, and takes out of them what was erased here, or
 * elsewhere 30 days ago. `scrub` ends that wait. Run it inside a transaction, which keeps other processes out.
 */
export function rewriteBackups(contents: Contents, files: BackupFiles, scrub: boolean): Rewritten {
  const { keyring } = contents;
  const { vault } = keyring.header;
  const [all, { waiting: before = [] }] = [files.all(vault), files.note(vault)];
  const awaited = before.flatMap(({ ids }) => ids);
  const erased = all.length > 0 ? erasedIn(contents, awaited) : new Set<ErasedId>();
  const here = erasedHere(contents);
  const released = new Set([...here.erased, ...before.filter(isOver).flatMap(({ ids }) => ids)]);
  const moved = new Set(here.moved);
  const due = new Set([...erased].filter((id) => !moved.has(id) && (scrub || released.has(id))));

  const result: Rewritten = { resealed: 0, scrubbed: 0, kept: [], noticed: false };
  // Of the backups that hold a value, the one to keep is the newest that would pass the gate.
  const [holders, doubtful] = [new Map<ErasedId, BackupFile | undefined>(), new Map<ErasedId, BackupFile>()];
  function bringIntoLine(backup: BackupFile, bytes: Uint8Array): true | undefined {
    const opened = openBackup(backup, bytes, keyring);
    if (!opened) return undefined;
    const held = erased.size > 0 ? [...heldAmong(opened.records(), erased)] : [];
    const [isRevoked, holdsDue] = [revokedSince(keyring, opened.key), held.some((id) => due.has(id))];
    const isOwn = backup.copy === files.copy;
    const isRecorded = isOwn && files.wrote(bytes);
    if (isRecorded && (isRevoked || holdsDue)) {
      files.rewrite(backup, sealBackup(backup, without(opened.records(), due), keyring));
      result.resealed += Number(isRevoked);
      result.scrubbed += Number(holdsDue);
    } else if (isRevoked || holdsDue) result.kept.push(backup.file);
    for (const id of isOwn ? held : []) {
      if (moved.has(id) || holders.get(id) || (due.has(id) && isRecorded)) continue;
      if (due.has(id)) holders.set(id, undefined);
      else if (isRecorded || !isRevoked) holders.set(id, backup);
      else if (!doubtful.has(id)) doubtful.set(id, backup);
    }
    return true;
  }
  for (const backup of all) {
    const bytes = unlessSystemError(() => readFileSync(backup.file));
    if (!bytes || !unlessDamaged(() => bringIntoLine(backup, bytes))) result.kept.push(backup.file);
  }
  for (const [id, backup] of doubtful) if (!holders.get(id)) holders.set(id, backup);

  // A wait that began by a clock which is behind would be over as soon as the clock is put right.
  const now = Math.max(Date.now(), ...files.own(vault).map(({ time }) => Date.parse(time) || 0));
  const waiting = stillWaiting(before, holders, now).map((erasure) => (scrub ? { ...erasure, since: 0 } : erasure));
  files.remember(vault, { cleared: markOf(contents), kept: result.kept, waiting });
  const known = new Set(before.map(({ since }) => since));
  return { ...result, noticed: !scrub && waiting.some(({ since }) => !known.has(since)) };
}
