// The second step of a sync: merge the packs whose keys this vault has.
import type { Contents } from "../vault/contents.ts";
import { hasCode } from "../vault/errors.ts";
import { revokedSince } from "../vault/keys/lineage.ts";
import { checkShared } from "../vault/packs/absorb.ts";
import { absorbCopy } from "../vault/packs/backup.ts";
import { CROSSED } from "../vault/packs/hidden-items.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { Vault } from "../vault/vault.ts";
import { type Arrival, blame } from "./intake.ts";
import { type KnownFile, ledgerOf, type NamedRemote, noteFile, unsentNames, updateLedger } from "./ledger.ts";
import type { RemoteFile } from "./remote.ts";
import type { SyncChoices, SyncReport } from "./report.ts";

export interface Leftovers {
  /** Not merged, and kept on the remote until the user decides. */
  held: RemoteFile[];
  /** Replaced by a full pack that has been merged. */
  needless: RemoteFile[];
}

/** The pack and the note that it has been seen are committed together. */
function mergePack(contents: Contents, remote: NamedRemote, file: RemoteFile, pack: Pack) {
  contents.records.meta.journal ??= 0;
  contents.origin = remote.id;
  const { heldErased, hidden, ...counts } = absorbCopy(contents, pack);
  const crossed = hidden.haveCrossed(() => unsentNames(contents, remote, ledgerOf(contents, remote)));
  const { follows, replaces, wants } = pack.links;
  const erasures = heldErased ? -1 : (contents.records.meta.erasures ?? 0);
  const known: KnownFile = {
    ...file,
    id: pack.id,
    kind: pack.keyring ? "full" : "partial",
    key: pack.key,
    erasures,
    follows,
  };
  updateLedger(contents, remote, (ledger) => {
    noteFile(ledger, known, replaces);
    if (ledger.files.some(({ id }) => wants.includes(id))) ledger.refill = true;
  });
  return { ...counts, crossed };
}

/** A merge also fails on damage in this vault, which must not pass for a bad pack. */
function isAtFault(vault: Vault, arrival: Arrival, pack: Pack): boolean {
  const key = vault.keyring.generation(pack.key)?.key;
  try {
    if (key) checkShared(pack.records(key));
    return false;
  } catch (error) {
    blame(arrival, error);
    return true;
  }
}

export function receive(
  vault: Vault,
  remote: NamedRemote,
  arrivals: Arrival[],
  choices: SyncChoices,
  report: SyncReport,
): Leftovers {
  const leftovers: Leftovers = { held: [], needless: [] };
  const lateEdits = () => vault.read(({ collection }) => collection.index.unlisted);
  const lateBefore = lateEdits();
  // Full packs first: they say which of the others are needless.
  const rank = ({ content }: Arrival) => (content instanceof Pack && content.keyring ? 0 : 1);
  for (const arrival of arrivals.toSorted((a, b) => rank(a) - rank(b))) {
    const { file, content } = arrival;
    if (!content || arrival.fault) continue;
    const { keyring, ledger } = vault.read((contents) => ({
      keyring: contents.keyring,
      ledger: ledgerOf(contents, remote),
    }));
    const twin = ledger.files.find(({ id }) => id === content.id);
    const note = (known: KnownFile) =>
      vault.write((contents) => updateLedger(contents, remote, (ledger) => noteFile(ledger, known, [])));

    if (ledger.replaced.includes(content.id)) leftovers.needless.push(file);
    else if (twin) note({ ...twin, ...file });
    else if (arrival.unsettled) leftovers.held.push(file);
    else if (!(content instanceof Pack))
      note({ ...file, id: content.id, kind: "handover", key: "", erasures: 0, follows: [] });
    else if (!keyring.generation(content.key) || (revokedSince(keyring, content.key) && choices.held !== "merge")) {
      leftovers.held.push(file);
    } else {
      try {
        const counts = vault.write((contents) => mergePack(contents, remote, file, content));
        for (const count of ["added", "changed", "purged", "conflicts", "other"] as const)
          report.received[count] += counts[count];
        report.received.packs++;
        if (counts.crossed && !report.warnings.includes(CROSSED)) report.warnings.push(CROSSED);
      } catch (error) {
        if (!hasCode(error, "damaged") || !isAtFault(vault, arrival, content)) throw error;
      }
    }
  }
  if (lateEdits() > lateBefore) {
    report.warnings.push('an entry was changed elsewhere before it was hidden; "coffer ls --hidden" takes that in');
  }
  return leftovers;
}
