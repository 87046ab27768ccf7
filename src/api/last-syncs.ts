// How each remote's last sync ended, so that a client which did not start it can still show that it went wrong.
import { remotesOf } from "../sync/ledger.ts";
import { emptyReport, type SyncReport } from "../sync/report.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import type { Session } from "./session.ts";

/** By the remote's id, since a name can be given to another remote. */
const kept = new WeakMap<Session, Map<string, SyncReport>>();

export function lastSyncs(session: Session): SyncReport[] {
  return session.vault.read(remotesOf).flatMap(({ id }) => kept.get(session)?.get(id) ?? []);
}

/** Runs a sync with the remote `name`, or with all, and keeps its outcome even if that is an error. */
export async function keepingOutcome(
  session: Session,
  name: string | undefined,
  sync: () => Promise<SyncReport[]>,
): Promise<SyncReport[]> {
  const remotes = session.vault.read(remotesOf).filter((remote) => name === undefined || remote.name === name);
  const last = kept.get(session) ?? new Map<string, SyncReport>();
  kept.set(session, last);
  try {
    const reports = await sync();
    for (const { id, name } of remotes) {
      const report = reports.find(({ remote }) => remote === name);
      if (report) last.set(id, report);
    }
    return reports;
  } catch (error) {
    // A wrong answer leaves the question as it was.
    if (hasCode(error, "wrong-passphrase", "invalid", "locked") && remotes.some(({ id }) => last.get(id)?.needs))
      throw error;
    const { code, message } =
      error instanceof CofferError ? error : new CofferError("failed", "there was an unexpected error");
    for (const { id, name } of remotes) last.set(id, { ...emptyReport(name), failure: { code, message } });
    throw error;
  }
}
