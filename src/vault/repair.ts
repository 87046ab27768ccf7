// Builds a sound vault from whatever still opens in a damaged one, and from backups.
import type { Contents } from "./contents.ts";
import { damaged, decodeJson, type Frame } from "./encoding.ts";
import { absentBlobs } from "./entries/blobs.ts";
import { type Collection, exists, type Loaded, loadedFrom } from "./entries/collection.ts";
import { type History, NO_HISTORY, type Revision } from "./entries/history.ts";
import { IndexItem, type IndexRow } from "./entries/index-item.ts";
import { ATTACHMENT } from "./entries/parts.ts";
import { type Changes, isTrashed, sameValue, valueIn } from "./entries/state.ts";
import { attachmentsOf } from "./entries/view.ts";
import { CofferError, hasCode } from "./errors.ts";
import { firstKeyring } from "./keys/changes.ts";
import type { Keyring } from "./keys/keyring.ts";
import type { WayIn } from "./keys/slot.ts";
import { unlockKeyring } from "./keys/unlock.ts";
import { absorb } from "./packs/absorb.ts";
import { absorbCopy } from "./packs/backup.ts";
import { Pack } from "./packs/pack.ts";
import { SHARED_AS_STORED } from "./packs/shared.ts";
import { RecordCodec } from "./records/codec.ts";
import { hasOlderKeys, type RollbackMemory } from "./records/rollback-memory.ts";
import type { Row, Store } from "./store.ts";
import type { Credentials, Problem } from "./types.ts";
import { Vault } from "./vault.ts";

/** What could be read of a damaged file. None of it is trusted until it opens. */
export interface DamagedFile {
  keyring: Uint8Array | undefined;
  rows: Iterable<Row>;
}

export interface RepairReport {
  entries: number;
  unreadableRecords: number;
  /** Entries that a backup added or brought up to date. */
  fromBackups: number;
  lost: Problem[];
}

/** Keyrings that the credentials open, the damaged file's own first, as far as the first that is whole. */
async function findKeys(
  candidates: Iterable<Uint8Array | undefined>,
  credentials: Credentials,
  check: (keyring: Keyring) => void,
) {
  let rows: [Keyring, WayIn] | undefined;
  let refusal: CofferError | undefined;
  for (const bytes of candidates) {
    try {
      if (!bytes) continue;
      const opened = await unlockKeyring(bytes, credentials);
      check(opened[0]);
      if (rows && opened[0].header.vault !== rows[0].header.vault) continue;
      rows ??= opened;
      if (opened[0].syncSecret) return { rows: rows[0], whole: opened, rebuilt: false };
    } catch (error) {
      if (!hasCode(error, "damaged", "wrong-passphrase", "locked")) throw error;
      if (refusal?.code !== "wrong-passphrase") refusal = error;
    }
  }
  if (!rows) throw refusal ?? damaged("the keyring", "is lost, and there is no backup");
  const [{ header }, wayIn] = rows;
  const slots = header.slots.filter(({ id }) => id === wayIn.slot).map((slot) => ({ slot, wayIn, label: "main" }));
  const whole: [Keyring, WayIn] = [firstKeyring({ vault: header.vault, cipher: header.cipher }, slots), wayIn];
  return { rows: rows[0], whole, rebuilt: true };
}

/** The damaged file's records, sorted by what they can be used for. Revisions are immutable, so any that opens is good. */
function sift(contents: Contents, records: Iterable<Frame>): { states: Loaded[]; items: IndexItem[] } {
  const histories = new Map<string, History>();
  const [states, items]: [Loaded[], IndexItem[]] = [[], []];
  const learn = (id: string, { revisions = [], ...marker }: Partial<History>) => {
    const known = histories.get(id) ?? NO_HISTORY;
    histories.set(id, { ...known, ...marker, revisions: [...known.revisions, ...revisions] });
  };
  for (const record of records) {
    const { name, body } = record;
    const [kind, id = ""] = name.split("/");
    if (SHARED_AS_STORED.test(name)) absorb(contents, [record]);
    else if (kind === "local") contents.records.put(name, body);
    else if (kind === "revision") learn(id, { revisions: [decodeJson<Revision>("a revision", body)] });
    else if (kind === "index")
      items.push(...decodeJson<IndexRow[]>("the index", body).map((row) => new IndexItem(row, false)));
    else if (kind === "entry") {
      const entry = loadedFrom(record);
      const { only, erased = [], hiddenIn = [] } = entry.record;
      learn(id, { revisions: only ? [only] : [], erased, hiddenIn });
      if (!only) states.push(entry);
    }
  }
  for (const [id, history] of histories) contents.collection.absorb(contents.collection.load(id), history);
  return { states, items };
}

/** A cached state still has the values of revisions that are lost. They are written anew. */
function rewriteLostValues(collection: Collection, cached: Loaded): void {
  if (!exists(cached)) return;
  const entry = collection.load(cached.id);
  const isLost = (id: string) => !collection.revision(entry, id) && !entry.record.erased?.includes(id);
  const changes: Changes = {};
  for (const [part, [write]] of Object.entries(cached.state.parts)) {
    if (write && isLost(write.id) && !sameValue(valueIn(entry.state, part), write.value)) changes[part] = write.value;
  }
  if (Object.keys(changes).length > 0) collection.commit(entry, changes, { trashed: isTrashed(cached.state) });
}

function settleLosses(collection: Collection, listed: IndexItem[]): Problem[] {
  const lost: Problem[] = [];
  for (const item of listed.filter(({ path }) => path !== "")) {
    const entry = collection.load(item.id);
    const heads = entry.state?.heads ?? [];
    if (!entry.state && !entry.record.erased) lost.push({ subject: item.path, fault: "could not be saved" });
    else if (entry.state && heads.every(({ time }) => time < item.updated)) {
      lost.push({ subject: item.path, fault: "may lack its latest changes" });
    }
  }
  for (const item of [...collection.index.all()]) {
    const entry = collection.open(item);
    const absent = absentBlobs(collection.records, entry.id, collection.history(entry).revisions);
    const broken = attachmentsOf(entry.state).filter(({ blob }) => absent.includes(blob));
    if (broken.length === 0) continue;
    const removals = Object.fromEntries(broken.map(({ id }) => [ATTACHMENT + id, null]));
    collection.commit(entry, removals, { trashed: isTrashed(entry.state) });
    lost.push(...broken.map(({ name }) => ({ subject: item.path, fault: `has lost its attachment "${name}"` })));
  }
  return lost;
}

function* soundPacks(backups: () => Iterable<Uint8Array>): Generator<Pack> {
  for (const bytes of backups()) {
    try {
      yield new Pack(bytes);
    } catch (error) {
      if (!hasCode(error, "damaged", "foreign")) throw error;
    }
  }
}

/** Writes into the empty store `target`. `backups` gives full packs, the newest first, and may be called twice. */
export async function repair(
  target: Store,
  damagedFile: DamagedFile,
  credentials: Credentials,
  backups: () => Iterable<Uint8Array>,
  rollbackMemory?: RollbackMemory,
): Promise<{ vault: Vault; report: RepairReport }> {
  function* keyrings() {
    yield damagedFile.keyring;
    for (const pack of soundPacks(backups)) yield pack.keyring;
  }
  // Or whoever was shut out could put back an old file, damage it, and be let in again by its repair.
  function refuseOlderKeys(keyring: Keyring): void {
    const seen = rollbackMemory?.recall(keyring.header.vault);
    if (keyring.bytes !== damagedFile.keyring || !seen || !hasOlderKeys(seen, keyring)) return;
    throw new CofferError("rolled-back", "this vault file's keys are older than those last seen here", {
      hint: 'use "coffer restore"; if you put that file there yourself, copy it elsewhere and repair the copy',
    });
  }
  const keys = await findKeys(keyrings(), credentials, refuseOlderKeys);
  const codec = new RecordCodec(keys.rows.header.vault, keys.rows.header.cipher, keys.rows.key);
  const report: RepairReport = { entries: 0, unreadableRecords: 0, fromBackups: 0, lost: [] };
  function* opened() {
    for (const { id, sealed } of damagedFile.rows) {
      const record = codec.open(id, sealed);
      if (record) yield record;
      else report.unreadableRecords++;
    }
  }

  const vault = Vault.initialise(target, ...keys.whole);
  const { states, items } = vault.write((contents) => sift(contents, opened()));
  if (keys.rows !== keys.whole[0]) keys.rows.wipe();
  for (const pack of soundPacks(backups)) {
    try {
      const { added, changed } = vault.write((contents) => absorbCopy(contents, pack));
      report.fromBackups += added + changed;
    } catch (error) {
      if (!hasCode(error, "damaged")) throw error;
    }
  }
  vault.write((contents) => {
    for (const state of states) rewriteLostValues(contents.collection, state);
    report.lost = settleLosses(contents.collection, items);
    report.entries = contents.collection.index.totals.live;
    contents.logEvent("repaired the vault");
  });
  if (keys.rebuilt) report.lost.push({ subject: "the keyring", fault: "has lost its other keys, and its sync secret" });
  return { vault, report };
}
