// What a user may ask to have done to the stored history: pruning old attachments, and saving what a repair kept.
import { type Collection, type Existing, exists } from "../../vault/entries/collection.ts";
import { findOne } from "../../vault/entries/lookup.ts";
import { oldAttachments, pruneAttachments } from "../../vault/entries/prune.ts";
import { recordUndoStep } from "../../vault/entries/undo.ts";
import { claimErasures } from "../../vault/erasures.ts";
import { request } from "../request.ts";
import type { Collections } from "../session.ts";

function listedIn(collection: Collection): { collection: Collection; entry: Existing }[] {
  const entries = [...collection.scan()].filter(exists).filter(({ record }) => !record.hiddenIn?.length);
  return entries.map((entry) => ({ collection, entry }));
}

function withOldAttachments(collections: Collections, { entry, ...ref }: { entry?: string; username?: string }) {
  const chosen = entry === undefined ? collections.flatMap(listedIn) : [findOne(collections, { ...ref, entry })];
  const found = chosen.map((one) => ({ ...one, old: oldAttachments(one.collection, one.entry) }));
  const old = found.flatMap((one) => one.old);
  const totals = { attachments: old.length, bytes: old.reduce((sum, { size }) => sum + size, 0) };
  return { targets: found.filter((one) => one.old.length > 0), totals };
}

export const requests = {
  /** Erases, on every device, the attachments that only earlier versions have: of one entry, or of all. */
  pruneAttachments: request({
    takes: (s) => ({ ...s.scope, entry: s.text, username: s.text, dryRun: s.flag }),
    changes: true,
    async run(session, params) {
      const { totals } = session.read(params, (collections) => withOldAttachments(collections, params));
      if (params.dryRun || totals.attachments === 0) return { ...totals, notes: [] };
      const { fresh, ...pruned } = session.write(params, (collections, contents) => {
        const { targets, totals } = withOldAttachments(collections, params);
        for (const { collection, entry } of targets) pruneAttachments(collection, entry);
        recordUndoStep(contents.records, { label: "pruning attachments", revisions: [] });
        contents.logEvent("erased old versions of attachments");
        return { ...totals, fresh: claimErasures(contents) };
      });
      return { ...pruned, notes: await session.afterLockingAway(fresh) };
    },
  }),

  /** Makes ordinary edits of the values that a repair kept on this device alone. Returns how many entries had any. */
  saveSalvaged: request({
    changes: true,
    run: ({ vault }) =>
      vault.write(({ collection }) => {
        const entries = [...collection.scan()].filter(({ record }) => record.standIns);
        for (const entry of entries) collection.commitStandIns(entry);
        return entries.length;
      }),
  }),
};
