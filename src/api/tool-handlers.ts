import { breachHash, isAuditedPassword } from "../passwords/audited.ts";
import type { AuditedEntry } from "../passwords/health.ts";
import { otpCode, readOtp, withCounter } from "../passwords/otp.ts";
import { Change } from "../vault/entries/change.ts";
import { FLAGS } from "../vault/entries/index-item.ts";
import { findOne } from "../vault/entries/lookup.ts";
import { FIELD } from "../vault/entries/parts.ts";
import { writesOf } from "../vault/entries/state.ts";
import { entryOf, fieldsOf, isoTime } from "../vault/entries/view.ts";
import { type Entry, type Field, findNamed } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import { infoOf } from "../vault/overview.ts";
import type { OnProgress } from "../vault/types.ts";
import type { Collections, Session } from "./session.ts";
import type { OneTimeCode, ToolApi } from "./tool-api.ts";

const LONGEST_TURN_MS = 100;

function otpField({ path, fields }: Entry, wanted: string | undefined): Field {
  const field =
    wanted === undefined
      ? (fields.find(({ type, value }) => type === "totp" && value !== "") ?? findNamed(fields, "totp"))
      : (fields.find(({ id }) => id === wanted) ?? findNamed(fields, wanted));
  if (field) return field;
  throw new CofferError(
    "not-found",
    `"${path}" has no ${wanted === undefined ? "one-time secret" : `field "${wanted}"`}`,
    {
      hint: '"coffer set PATH --field totp" stores one',
    },
  );
}

/** With `advance` this must run in a write, so that no two processes get the same counter. */
function oneTimeCode(collections: Collections, request: Parameters<ToolApi["otp"]>[0], advance: boolean): OneTimeCode {
  const found = findOne(collections, request);
  const entry = entryOf(found.entry.id, found.entry.state, found.collection.hidden);
  const { id, path } = entry;
  const field = otpField(entry, request.field);
  const source = readOtp(field.value);
  const { kind, period, counter } = source;
  const now = Date.now();
  if (kind !== "hotp") {
    return {
      id,
      path,
      kind,
      code: otpCode(source, now),
      secondsLeft: period - (Math.floor(now / 1000) % period),
      period,
    };
  }
  if (!advance) return { id, path, kind, counter };
  // This is no step for undo, which would hand out a used code again.
  const setFields = [{ id: field.id, value: withCounter(field.value, counter + 1) }];
  new Change(collections).apply({ op: "edit", id, edit: { setFields } });
  return { id, path, kind, code: otpCode(source, now), counter };
}

function auditedEntries([collection]: Collections, total: number, onProgress?: OnProgress): AuditedEntry[] {
  const entries: AuditedEntry[] = [];
  for (const entry of collection.scan()) {
    const item = collection.indexItemOf(entry);
    if (!item?.isLive || item.has(FLAGS.archived)) continue;
    const passwords = fieldsOf(entry.state)
      .filter(isAuditedPassword)
      .map(({ id, value }) => ({
        value,
        changed: isoTime(writesOf(entry.state, FIELD + id)[0]?.time ?? item.updated),
      }));
    const { id, path, username, urls, expires } = item.toSummary();
    if (entries.push({ id, path, username, urls, expires, passwords }) % 1000 === 0) {
      onProgress?.({ stage: "Reading entries", done: entries.length, total });
    }
  }
  return entries;
}

export function toolHandlers(session: Session): ToolApi {
  const gather = (onProgress?: OnProgress) =>
    session.read({}, (collections, contents) => {
      const info = infoOf(contents, session.vault.slot);
      return { info, entries: auditedEntries(collections, info.entries, onProgress) };
    });

  return {
    async otp(request) {
      // Codes that go by time need no write, so they work on read-only media.
      const answer = session.read(request, (collections) => oneTimeCode(collections, request, false));
      if (answer.kind !== "hotp" || !request.advance) return answer;
      return session.write(request, (collections) => oneTimeCode(collections, request, true));
    },

    async passwordHashes(_request, onProgress) {
      const passwords = gather(onProgress).entries.flatMap((entry) => entry.passwords.map(({ value }) => value));
      // Sorted, so that their order says nothing about the entries.
      return [...new Set(passwords)].map(breachHash).sort();
    },

    async audit(facts = {}, onProgress = undefined) {
      const { HealthCheck } = await import("../passwords/health.ts");
      const { info, entries } = gather(onProgress);
      const check = new HealthCheck(facts, Date.now());
      // Judging is slow, so it holds no lock on the vault, and lets other requests in between.
      let turnStart = performance.now();
      for (const [done, entry] of entries.entries()) {
        check.add(entry);
        if (performance.now() - turnStart < LONGEST_TURN_MS) continue;
        onProgress?.({ stage: "Judging passwords", done, total: entries.length });
        await new Promise((resume) => setTimeout(resume));
        // Fails once the vault has been locked, so that the passwords do not outlast it here.
        session.read({}, () => undefined);
        turnStart = performance.now();
      }
      return check.report(info);
    },
  };
}
