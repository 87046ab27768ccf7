// The third step of a sync: put what the remote lacks.
import { sameBytes } from "../crypto/bytes.ts";
import type { Contents } from "../vault/contents.ts";
import type { Frame } from "../vault/encoding.ts";
import { NO_HISTORY, parseHistory } from "../vault/entries/history.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import { fullPack } from "../vault/packs/backup.ts";
import { writePack } from "../vault/packs/pack.ts";
import { historyFrame, sharedByName } from "../vault/packs/shared.ts";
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

/** How much goes in one pack. Each is tried when the one before does not fit. */
type Extent = "whole vault" | "changes" | "small changes";

/** Without attachments' bytes, and so without the erasures that a move into or out of hiding makes of the old bytes. */
function* withoutBulk(frames: Iterable<Frame>): Generator<Frame> {
  for (const frame of frames) {
    const [kind = "", id = ""] = frame.name.split("/");
    if (kind === "history") yield historyFrame(id, { ...NO_HISTORY, revisions: parseHistory(frame.body).revisions });
    else if (frame.body.length > 0) yield frame;
  }
}

const isChunk = (name: string) => /^(?:hidden-)?chunk\//.test(name);

function survey(contents: Contents, named: NamedRemote, { refill, gone }: Sending) {
  const ledger = ledgerOf(contents, named);
  const isGone = (file: KnownFile) => gone.some(({ name }) => name === file.name);
  const listed = ledger.files.filter((file) => !isGone(file));
  const lost = ledger.files.some(
    (file) => isGone(file) && file.kind !== "handover" && !listed.some(({ id }) => id === file.id),
  );
  return { ledger, listed, fullIsDue: refill || lost || isOutdated(contents, ledger) || isCluttered(ledger) };
}

function extentsToTry(contents: Contents, named: NamedRemote, sending: Sending): Extent[] {
  const { ledger, listed, fullIsDue } = survey(contents, named, sending);
  // Changes mean nothing to another device without a whole vault to apply them to.
  if (!listed.some(({ kind }) => kind === "full")) return ["whole vault"];
  const hasBulk = [...unsentNames(contents, named, ledger)].some(isChunk);
  return [...(fullIsDue ? ["whole vault" as const] : []), "changes", ...(hasBulk ? ["small changes" as const] : [])];
}

function prepare(contents: Contents, named: NamedRemote, sending: Sending, extent: Extent) {
  const { keyring, collection, records } = contents;
  const { wants, onProgress } = sending;
  const { ledger, listed } = survey(contents, named, sending);
  const [full, small] = [extent === "whole vault", extent === "small changes"];
  const since = { cursor: Math.max(ledger.cursor, small ? (ledger.smallUpTo ?? 0) : 0) };
  const unsent = full ? [] : [...unsentNames(contents, named, since)];
  const names = new Set(unsent.filter((name) => !(small && isChunk(name))));
  // Other devices could not open the changes without the keys that they are under.
  const withKeys = full || !listed.some(({ kind, key }) => kind === "full" && key === keyring.id);

  const replaces = full ? [...new Set([...ledger.files.map(({ id }) => id).reverse(), ...ledger.replaced])] : [];
  const packs = listed.filter(({ kind }) => kind !== "handover");
  const follows = full ? [] : packs.slice(-2).map(({ id }) => id);
  const links = { follows, replaces, wants };
  const kind = withKeys ? "full" : "partial";
  let pack: Uint8Array | undefined;
  if (full) pack = fullPack(contents, links, onProgress);
  else if (withKeys || names.size > 0 || wants.length > 0) {
    const frames = sharedByName(collection, names);
    pack = writePack(keyring, kind, small ? withoutBulk(frames) : frames, links);
  }

  const describe = ({ id, bytes }: WrappedFile, kind: KnownFile["kind"]): { bytes: Uint8Array; file: KnownFile } => {
    const file = { name: id, size: bytes.length, id, kind, key: keyring.id, erasures: records.meta.erasures ?? 0 };
    return { bytes, file: { ...file, follows: kind === "handover" ? [] : follows } };
  };
  const handovers = withKeys || !listed.some(({ kind }) => kind === "handover") ? wrapHandovers(keyring) : [];
  const uploads = [
    ...(pack ? [describe(wrapPack(keyring, pack), kind)] : []),
    ...handovers.map((upload) => describe(upload, "handover")),
  ];
  const cursor = records.meta.journal ?? 0;
  const idle = uploads.length === 0 && cursor === since.cursor && listed.length === ledger.files.length;
  return { full, uploads, replaces, cursor, idle, entries: entriesAmong(names), superseded: full ? listed : [] };
}

interface Target {
  named: NamedRemote;
  remote: Remote;
  report: SyncReport;
}

async function upload(vault: Vault, target: Target, sending: Sending, extent: Extent, owesFull: boolean) {
  const { named, remote, report } = target;
  const prepared = vault.read((contents) => prepare(contents, named, sending, extent));
  const { full, uploads, replaces, cursor, entries } = prepared;
  if (prepared.idle) return [];
  for (const { file, bytes } of uploads) {
    file.stamp = await remote.put(file.name, bytes);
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
      if (extent === "small changes") ledger.smallUpTo = cursor;
      else ledger.cursor = Math.max(ledger.cursor, cursor);
      if (owesFull) ledger.refill = !full;
      for (const lack of ledger.lacking) lack.asked ||= sending.wants.includes(lack.id);
    }),
  );
  return prepared.superseded;
}

/** Returns the files that a new full pack has made needless. */
export async function send(vault: Vault, target: Target, sending: Sending): Promise<KnownFile[]> {
  const extents = vault.read((contents) => extentsToTry(contents, target.named, sending));
  let refusal: CofferError | undefined;
  for (const extent of extents) {
    const superseded = await upload(vault, target, sending, extent, extents[0] === "whole vault").catch((error) => {
      if (!hasCode(error, "limit")) throw error;
      refusal = error;
      return undefined;
    });
    if (!superseded || extent === "small changes") continue;
    if (refusal) {
      target.report.warnings.push(
        `your changes were sent, but the whole vault was not (${refusal.message}), so older packs stay there ` +
          'with anything that you erased; "coffer attach prune" makes the vault smaller',
      );
    }
    return superseded;
  }
  throw refusal;
}
