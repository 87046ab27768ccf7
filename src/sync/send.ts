// The third step of a sync: put what the remote lacks.
import { sameBytes } from "../crypto/bytes.ts";
import type { Contents } from "../vault/contents.ts";
import { CofferError } from "../vault/errors.ts";
import { fullPack } from "../vault/packs/backup.ts";
import { writePack } from "../vault/packs/pack.ts";
import { sharedByName } from "../vault/packs/shared.ts";
import type { OnProgress } from "../vault/types.ts";
import type { Vault } from "../vault/vault.ts";
import {
  entriesAmong,
  isOutdated,
  type KnownFile,
  type Ledger,
  ledgerOf,
  type NamedRemote,
  noteFile,
  unsentNames,
  updateLedger,
} from "./ledger.ts";
import type { Remote } from "./remote.ts";
import type { SyncReport } from "./report.ts";
import { type WrappedFile, wrapHandovers, wrapPack } from "./wrapping.ts";

const FEW_FILES = 100;
const TOO_MANY_FILES = 1000;

export interface Sending {
  /** Whether a full pack is due for a reason that the ledger does not show. */
  refill: boolean;
  /** Known files that the remote no longer lists. */
  gone: KnownFile[];
  /** Packs to ask the other devices for. */
  wants: string[];
  onProgress?: OnProgress;
}

/** Small packs are gathered up once they weigh enough beside the full one that it is worth sending again. */
function isCluttered({ files }: Ledger): boolean {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const largest = files.reduce((most, { size }) => Math.max(most, size), 0);
  const fulls = files.filter(({ kind }) => kind === "full").length;
  return fulls > 3 || files.length >= TOO_MANY_FILES || (files.length >= FEW_FILES && total - largest >= largest / 4);
}

function prepare(contents: Contents, named: NamedRemote, { refill, gone, wants, onProgress }: Sending) {
  const { keyring, collection, records } = contents;
  const ledger = ledgerOf(contents, named);
  const isGone = (file: KnownFile) => gone.some(({ name }) => name === file.name);
  const listed = ledger.files.filter((file) => !isGone(file));
  const lost = ledger.files.some(
    (file) => isGone(file) && file.kind !== "handover" && !listed.some(({ id }) => id === file.id),
  );
  const full = refill || lost || isOutdated(contents, ledger) || isCluttered(ledger);
  const names = full ? new Set<string>() : unsentNames(contents, named, ledger);

  const replaces = full ? [...new Set([...ledger.files.map(({ id }) => id).reverse(), ...ledger.replaced])] : [];
  const follows = full
    ? []
    : listed
        .filter(({ kind }) => kind !== "handover")
        .slice(-2)
        .map(({ id }) => id);
  const links = { follows, replaces, wants };
  let pack: Uint8Array | undefined;
  if (full) pack = fullPack(contents, links, onProgress);
  else if (names.size > 0 || wants.length > 0)
    pack = writePack(keyring, "partial", sharedByName(collection, names), links);

  const describe = (upload: WrappedFile, kind: KnownFile["kind"]) => {
    const { id, bytes } = upload;
    const file = { name: id, size: bytes.length, id, kind, key: keyring.id, erasures: records.meta.erasures ?? 0 };
    return { bytes, file: { ...file, follows: kind === "partial" ? follows : [] } };
  };
  const handovers = full || !listed.some(({ kind }) => kind === "handover") ? wrapHandovers(keyring) : [];
  const uploads = [
    ...(pack ? [describe(wrapPack(keyring, pack), full ? "full" : "partial")] : []),
    ...handovers.map((upload) => describe(upload, "handover")),
  ];
  const cursor = records.meta.journal ?? 0;
  const idle = uploads.length === 0 && cursor === ledger.cursor && listed.length === ledger.files.length;
  return { full, uploads, replaces, cursor, idle, entries: entriesAmong(names), superseded: full ? listed : [] };
}

/** Returns the files that a new full pack has made needless. */
export async function send(
  vault: Vault,
  named: NamedRemote,
  remote: Remote,
  sending: Sending,
  report: SyncReport,
): Promise<KnownFile[]> {
  const { full, uploads, replaces, cursor, idle, entries, superseded } = vault.read((contents) =>
    prepare(contents, named, sending),
  );
  if (idle) return [];
  for (const { file, bytes } of uploads) {
    await remote.put(file.name, bytes);
    // Other packs will be deleted on the strength of this one.
    if (file.kind === "full" && !sameBytes((await remote.get(file.name)) ?? new Uint8Array(0), bytes)) {
      throw new CofferError(
        "failed",
        "the remote did not give back the pack that was just put there; nothing was deleted",
      );
    }
    report.sent = { packs: report.sent.packs + 1, bytes: report.sent.bytes + bytes.length, entries, full };
  }
  vault.write((contents) =>
    updateLedger(contents, named, (ledger) => {
      ledger.files = ledger.files.filter((file) => !sending.gone.some(({ name }) => name === file.name));
      for (const { file } of uploads) noteFile(ledger, file, replaces);
      ledger.cursor = Math.max(ledger.cursor, cursor);
      if (full) ledger.refill = false;
      for (const lack of ledger.lacking) lack.asked ||= sending.wants.includes(lack.id);
    }),
  );
  return superseded;
}
