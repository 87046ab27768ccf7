// Builds a sound vault from whatever still opens in a damaged one, and fills the gaps from backups and remotes.
// It only copies: it writes no revision that another device could take for the user's decision.
import { toHex } from "../crypto/bytes.ts";
import { syncWith } from "../sync/exchange.ts";
import { admit, bringsNothing, judge, preview, type Standing } from "../sync/gate.ts";
import { remotesOf } from "../sync/ledger.ts";
import { needsConfirming } from "../sync/merge.ts";
import type { Collection } from "../vault/entries/collection.ts";
import { hasCode } from "../vault/errors.ts";
import { keyAmong } from "../vault/keys/opener.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { Store } from "../vault/store.ts";
import type { Problem } from "../vault/types.ts";
import { Vault } from "../vault/vault.ts";
import { gapsIn } from "../vault/verify.ts";
import { inheritLocal } from "./inherit.ts";
import type { OldFile, OldRecords } from "./old-file.ts";
import { type Backup, KeySearch, type Place } from "./present-keys.ts";
import { keysForRepair, type Repairing, type RepairKeys } from "./repair-keys.ts";
import { whoRegainsAccess } from "./restore.ts";
import { keepCachedValues, salvage, type Traces } from "./salvage.ts";

export interface RepairReport {
  entries: number;
  unreadableRecords: number;
  /** Entries that a backup added or brought up to date. */
  fromBackups: number;
  /** The same for the remotes. */
  fromRemotes: number;
  lost: Problem[];
  /** Entries with values that survive on this device alone, until they are saved as an edit. */
  salvaged: number;
  /** What else the user should know, as sentences. */
  notes: string[];
}

/** Returns why the backup was left out, where the user should know. */
function drawOn(
  vault: Vault,
  { bytes, standing }: Backup,
  { keyOf }: Standing,
  report: RepairReport,
): string | undefined {
  const pack = new Pack(bytes);
  const verdict = vault.read((contents) => judge(contents, pack, { trusted: standing === "own", keyOf }));
  const isHeld = typeof verdict === "string";
  if (isHeld && !vault.keyring.generation(pack.key) && !keyOf?.(pack.key)) {
    return standing === "named" ? "it has other keys" : undefined;
  }
  if (isHeld || standing === "borrowed") {
    const changes = preview(vault, [pack], { keyOf });
    if (bringsNothing(changes)) return undefined;
    if (!isHeld && changes.erases) return "it is another copy's, and erases something";
    if (isHeld && (standing !== "named" || needsConfirming(vault.keyring, pack, verdict, changes))) {
      return "it is under keys that have been replaced";
    }
  }
  const merged = vault.write((contents) => admit(contents, pack, { trusted: true, keyOf }));
  if (typeof merged !== "string") report.fromBackups += merged.added + merged.changed;
  return undefined;
}

async function drawOnRemotes(vault: Vault, { open }: Repairing, report: RepairReport): Promise<void> {
  const remotes = vault.read(remotesOf);
  for (const synced of open ? await syncWith(vault, remotes, { open, receiveOnly: true }) : []) {
    const { remote, received, failure, held, unreadable } = synced;
    report.fromRemotes += received.added + received.changed;
    if (!failure && held + unreadable === 0) continue;
    const cause = failure?.message ?? "some of its packs were not merged";
    report.notes.push(`The remote "${remote}" may have more (${cause}). "coffer sync" tries again.`);
  }
}

function lossesIn(collection: Collection, { items }: Traces): Problem[] {
  const lost: Problem[] = [];
  for (const item of items.filter(({ path }) => path !== "")) {
    const { state, record } = collection.load(item.id);
    if (!state && !record.erased) lost.push({ subject: item.path, fault: "could not be saved" });
    else if (state?.heads.every(({ time }) => time < item.updated)) {
      lost.push({ subject: item.path, fault: "may lack its latest changes" });
    }
  }
  for (const item of collection.index.all().filter(({ path }) => path !== "")) {
    lost.push(...gapsIn(collection, collection.open(item)).map((fault) => ({ subject: item.path, fault })));
  }
  return lost;
}

/** They cannot be opened, but a row's id shows whether it belonged to a hidden space. */
function hiddenLosses({ records }: Collection, { codec, unreadable }: OldRecords): Problem[] {
  if (unreadable.length === 0) return [];
  const names = Array.from(records.scan(), ({ name }) => name).filter((name) => /^(?:hidden|space)\//.test(name));
  const saved = new Set(names.map((name) => toHex(codec.idOf(name))));
  const groups = new Set(["space/", ...names.map((name) => `hidden/${name.split("/")[1]}/`)]);
  const prefixes = Array.from(groups, (group) => toHex(codec.groupPrefix(group)));
  const isLost = (id: string) => !saved.has(id) && prefixes.some((prefix) => id.startsWith(prefix));
  return unreadable.map(toHex).some(isLost) ? [{ subject: "hidden entries", fault: "could not all be saved" }] : [];
}

/** Writes into the empty store `target`. `keys` says where the vault's keyring came from. */
export async function repair(
  target: Store,
  place: Place & { file: OldFile },
  repairing: Repairing,
): Promise<{ vault: Vault; report: RepairReport; keys: RepairKeys["origin"] }> {
  const search = new KeySearch(place, [repairing.credentials]);
  let vault: Vault | undefined;
  try {
    const { keyring, unlockedSlot, records, origin } = await keysForRepair(search, place, repairing);
    vault = Vault.initialise(target, keyring, unlockedSlot);
    const counts = { entries: 0, unreadableRecords: 0, fromBackups: 0, fromRemotes: 0, salvaged: 0 };
    const report: RepairReport = { ...counts, lost: [], notes: [] };
    const traces = vault.write((contents) => salvage(contents, records?.all() ?? []));
    if (records) report.unreadableRecords = records.unreadable.length;
    else for (const _row of place.file.rows) report.unreadableRecords++;
    const lostLocal = records ? inheritLocal(vault, records, { remotes: origin === "present" }) : [];

    const keyOf = (id: string) => (id === search.own?.id ? search.own.key : keyAmong(search.whole, id));
    for (const backup of place.backups()) {
      try {
        const reason = drawOn(vault, backup, { keyOf }, report);
        if (reason) report.notes.push(`${backup.name} was left out, as ${reason}. "coffer merge" takes it in.`);
      } catch (error) {
        if (!hasCode(error, "damaged", "foreign")) throw error;
        if (backup.standing === "named") report.notes.push(`${backup.name} was left out: ${error.message}.`);
      }
    }
    await drawOnRemotes(vault, repairing, report);
    vault.write((contents) => {
      const { collection } = contents;
      keepCachedValues(collection, traces);
      report.lost = [...lossesIn(collection, traces), ...(records ? hiddenLosses(collection, records) : [])];
      report.salvaged = traces.states.filter(({ id }) => collection.load(id).record.standIns).length;
      report.entries = collection.index.totals.live;
      contents.logEvent("repaired the vault");
    });
    report.lost.push(...lostLocal.map((subject) => ({ subject, fault: "could not be saved" })));
    if (origin === "older") report.notes.push(whoRegainsAccess(vault, place));
    if (origin === "new") {
      report.lost.push({ subject: "the keyring", fault: "has lost its other keys, and its sync secret" });
      const next = "recoveryCode" in repairing.credentials ? "recover" : "key add --recovery";
      report.notes.push(
        `Only what you just gave opens the vault now, and it syncs with no other copy. Run "coffer ${next}".`,
      );
    } else if (!records || lostLocal.length > 0) {
      report.notes.push('Its remotes and logins could not all be read. If it synced, run "coffer remote add" again.');
    }
    return { vault, report, keys: origin };
  } catch (error) {
    vault?.close();
    throw error;
  } finally {
    search.opener.wipe();
  }
}
