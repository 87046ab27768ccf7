// Builds a sound vault from whatever still opens in a damaged one, and fills the gaps from backups and remotes.
// It only copies: it writes no revision that another device could take for the user's decision.
import { syncWith } from "../sync/exchange.ts";
import { admit, bringsNothing, judge, preview, type Standing } from "../sync/gate.ts";
import { remotesOf } from "../sync/ledger.ts";
import { needsConfirming } from "../sync/merge.ts";
import type { Collection } from "../vault/entries/collection.ts";
import { keyAmong } from "../vault/keys/opener.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { Store } from "../vault/store.ts";
import type { Problem } from "../vault/types.ts";
import { Vault } from "../vault/vault.ts";
import { gapsIn } from "../vault/verify.ts";
import { inheritLocal } from "./inherit.ts";
import { type OldFile, unlessDamaged } from "./old-file.ts";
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

function drawOn(vault: Vault, { bytes, name, standing }: Backup, { keyOf }: Standing, report: RepairReport): void {
  const pack = new Pack(bytes);
  let trusted = standing === "own";
  const verdict = vault.read((contents) => judge(contents, pack, { trusted, keyOf }));
  if (typeof verdict === "string") {
    const changes = preview(vault, [pack], { keyOf });
    if (bringsNothing(changes)) return;
    trusted = standing === "named" && !needsConfirming(vault.keyring, pack, verdict, changes);
  }
  const merged = vault.write((contents) => admit(contents, pack, { trusted, keyOf }));
  if (typeof merged !== "string") report.fromBackups += merged.added + merged.changed;
  else
    report.notes.push(`${name} was left out, as it is under revoked keys. "coffer merge" shows what it would change.`);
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
    const repaired = Vault.initialise(target, keyring, unlockedSlot);
    vault = repaired;
    const counts = { entries: 0, unreadableRecords: 0, fromBackups: 0, fromRemotes: 0, salvaged: 0 };
    const report: RepairReport = { ...counts, lost: [], notes: [] };
    const traces = vault.write((contents) => salvage(contents, records?.all() ?? []));
    if (records) report.unreadableRecords = records.unreadable.length;
    else for (const _row of place.file.rows) report.unreadableRecords++;
    const lostLocal = records ? inheritLocal(vault, records, { remotes: origin === "present" }) : [];

    const keyOf = (id: string) => (id === search.own?.id ? search.own.key : keyAmong(search.whole, id));
    for (const backup of place.backups()) unlessDamaged(() => drawOn(repaired, backup, { keyOf }, report));
    await drawOnRemotes(vault, repairing, report);
    vault.write((contents) => {
      const { collection } = contents;
      keepCachedValues(collection, traces);
      report.lost = lossesIn(collection, traces);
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
