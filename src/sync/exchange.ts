// One sync with one remote: merge what is new there, put what it lacks, and clear away what is replaced.
import { hasCode } from "../vault/errors.ts";
import type { OnProgress } from "../vault/types.ts";
import type { Vault } from "../vault/vault.ts";
import { type Arrival, Intake, isTooNew } from "./intake.ts";
import { hasLedger, type Ledger, ledgerOf, type NamedRemote, remoteAhead, updateLedger } from "./ledger.ts";
import { receive } from "./receive.ts";
import type { Remote, RemoteFile } from "./remote.ts";
import { emptyReport, type SyncChoices, type SyncReport } from "./report.ts";
import { send } from "./send.ts";

const idInName = ({ name }: RemoteFile) => /[0-9a-f]{32}/.exec(name)?.[0] ?? "";
const fileKey = ({ name, size }: RemoteFile) => `${size} ${name}`;
const packs = (count: number, one: string, many: string) => (count === 1 ? `1 pack ${one}` : `${count} packs ${many}`);

export async function download(remote: Remote, files: RemoteFile[], onProgress?: OnProgress): Promise<Arrival[]> {
  const arrivals: Arrival[] = [];
  for (const [done, file] of files.entries()) {
    onProgress?.({ stage: "Fetching packs", done, total: files.length });
    const wrapped = await remote.get(file.name);
    // The size is what was read, so a file that grows later is read again.
    if (wrapped) arrivals.push({ file: { name: file.name, size: wrapped.length }, wrapped });
  }
  return arrivals;
}

/** The ids of packs that should be on the remote and cannot be had. */
function findLacking(ledger: Ledger, arrivals: Arrival[], report: SyncReport): string[] {
  const accounted = new Set([...ledger.files.map(({ id }) => id), ...ledger.replaced]);
  const faulty = arrivals.filter(({ file, fault }) => fault && !accounted.has(idInName(file)));
  for (const { file, fault } of faulty) report.warnings.push(`${file.name} was not merged: ${fault?.message}`);
  for (const { file, content } of arrivals) accounted.add(content?.id ?? idInName(file));
  const missing = [...new Set(ledger.files.flatMap(({ follows }) => follows))].filter((id) => !accounted.has(id));
  if (missing.length > 0) {
    report.warnings.push(`${packs(missing.length, "has", "have")} been written by another device and not arrived`);
  }
  const foreign = arrivals.filter(({ content, fault }) => !content && !fault).length;
  if (foreign > 0) report.warnings.push(`${packs(foreign, "is", "are")} under another sync secret, and left alone`);
  report.unreadable = faulty.length + missing.length;
  return [...faulty.map(({ file }) => idInName(file)).filter(Boolean), ...missing];
}

/** A pack may just be slow to arrive, so it is asked for only when it is lacking a second time. */
function trackLacking(vault: Vault, named: NamedRemote, { lacking: before }: Ledger, ids: string[]): string[] {
  if (ids.length !== before.length || before.some(({ id }) => !ids.includes(id))) {
    const lacking = ids.map((id) => before.find((lack) => lack.id === id) ?? { id, asked: false });
    vault.write((contents) => updateLedger(contents, named, (ledger) => Object.assign(ledger, { lacking })));
  }
  return before.filter(({ id, asked }) => !asked && ids.includes(id)).map(({ id }) => id);
}

/** Notes whether this remote stops all sending, and stops if another does. */
function trackStop(vault: Vault, named: NamedRemote, before: Ledger, report: SyncReport): void {
  const overtaken = report.stopped ? vault.keyring.id : undefined;
  if (overtaken !== before.overtaken) {
    vault.write((contents) => updateLedger(contents, named, (ledger) => Object.assign(ledger, { overtaken })));
  }
  const ahead = !report.stopped && vault.read(remoteAhead);
  if (!ahead) return;
  report.stopped = true;
  report.warnings.push(`the keys on the remote "${ahead.name}" have changed; sync with it first, or remove it`);
}

async function exchange(
  vault: Vault,
  named: NamedRemote,
  remote: Remote,
  choices: SyncChoices,
  report: SyncReport,
  onProgress?: OnProgress,
): Promise<void> {
  const readLedger = () => vault.read((contents) => ledgerOf(contents, named));
  if (!vault.read((contents) => hasLedger(contents, named))) {
    vault.write((contents) => updateLedger(contents, named, () => {}));
  }
  // Read before the listing, so that a pack that another process puts meanwhile is not taken for lost.
  const before = readLedger();
  const listing = await remote.list();
  const [known, replacedBefore] = [new Set(before.files.map(fileKey)), new Set(before.replaced)];
  const fresh = listing.filter((file) => !known.has(fileKey(file)) && !replacedBefore.has(idInName(file)));
  const arrivals = await download(remote, fresh, onProgress);
  report.received.bytes = arrivals.reduce((sum, { file }) => sum + file.size, 0);

  await new Intake(vault, report, choices, onProgress).run(arrivals);
  const { held, needless } = receive(vault, named, arrivals, choices, report);
  const discarding = choices.held === "discard";
  if (discarding) Object.assign(report, { stopped: false, needs: undefined, slots: undefined });
  else report.held = held.length;
  if (report.held > 0 && !report.needs) {
    report.warnings.push(
      `${packs(report.held, "is", "are")} under keys that are not this vault's present ones, and not merged`,
    );
  }
  const merged = readLedger();
  const wants = trackLacking(vault, named, merged, findLacking(merged, arrivals, report));
  trackStop(vault, named, merged, report);
  if (report.stopped) return;

  const listed = new Set([...listing, ...arrivals.map(({ file }) => file)].map(fileKey));
  const gone = before.files.filter((file) => !listed.has(fileKey(file)));
  const vanished = gone.filter(
    ({ id, kind }) => kind !== "handover" && merged.files.some((file) => file.id === id && file.name === id),
  );
  const superseded = await send(
    vault,
    named,
    remote,
    { refill: choices.full ?? false, gone, wants, onProgress },
    report,
  );
  if (vanished.length > 0 && report.sent.full) {
    report.warnings.push(
      `${packs(vanished.length, "had", "had")} gone from the remote or changed there, so it was filled again`,
    );
  }

  const after = readLedger();
  const replaced = new Set(after.replaced);
  const doomed = [
    ...listing.filter((file) => replaced.has(idInName(file))),
    ...needless,
    ...superseded,
    ...(discarding ? [...held, ...arrivals.filter(isTooNew).map(({ file }) => file)] : []),
  ];
  for (const name of new Set(doomed.map((file) => file.name))) {
    if (after.files.some((file) => file.name === name)) continue;
    await remote.delete(name);
    report.removed++;
  }
}

/** A remote that cannot be reached or that refuses is reported, not thrown, so that the others are still tried. */
export async function syncWith(
  vault: Vault,
  named: NamedRemote,
  open: () => Promise<Remote>,
  choices: SyncChoices = {},
  onProgress?: OnProgress,
): Promise<SyncReport> {
  const report = emptyReport(named.name);
  try {
    await exchange(vault, named, await open(), choices, report, onProgress);
  } catch (error) {
    if (!hasCode(error, "failed", "limit", "busy")) throw error;
    report.failure = { code: error.code, message: error.message, hint: error.details.hint };
  }
  return report;
}
