import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeHistories, NO_HISTORY } from "../../src/vault/entries/history.ts";
import { advance, fold, nextRevision } from "../../src/vault/entries/state.ts";
import { FIELD_TYPES } from "../../src/vault/entry.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { joinPath, splitPath } from "../../src/vault/path.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";

useCheapKeys();

const SEEDED = { seed: 20_261_219, numRuns: 300 };

const move = fc.record({
  on: fc.nat(2),
  kind: fc.constantFrom("edit", "edit", "edit", "trash", "merge", "merge", "purge", "forget"),
  from: fc.nat(2),
  changes: fc.dictionary(fc.constantFrom("title", "category", "tag:a"), fc.constantFrom("x", "y", "z", null)),
});

/** Three copies of one entry after edits, merges, purges and gaps. `observe` sees each edit. */
function play(moves, observe = () => {}) {
  const root = nextRevision(undefined, { title: "first" }, 0, false);
  const copies = [0, 1, 2].map(() => ({ ...NO_HISTORY, revisions: [root] }));
  for (const [time, { on, kind, from, changes }] of moves.entries()) {
    const ours = copies[on];
    const state = fold(ours);
    if (kind === "merge") copies[on] = mergeHistories(ours, copies[from]);
    else if (kind === "purge")
      copies[on] = mergeHistories(ours, { ...NO_HISTORY, erased: ours.revisions.map(({ id }) => id) });
    else if (kind === "forget") copies[on] = { ...ours, revisions: ours.revisions.toSpliced(from, 1) };
    else if (state) {
      const revision = nextRevision(state, changes, time, kind === "trash");
      copies[on] = mergeHistories(ours, { ...NO_HISTORY, revisions: [revision] });
      observe(advance(state, revision), fold(copies[on]));
    }
  }
  return copies;
}

const threeCopies = fc.array(move, { maxLength: 30, size: "max" }).map(play);

test("merge is commutative, associative and idempotent", () => {
  const laws = ([a, b, c]) => {
    expect(mergeHistories(a, b)).toEqual(mergeHistories(b, a));
    expect(mergeHistories(mergeHistories(a, b), c)).toEqual(mergeHistories(a, mergeHistories(b, c)));
    expect(mergeHistories(a, a)).toEqual(a);
  };
  fc.assert(fc.property(threeCopies, laws), SEEDED);
});

test("merge keeps every revision that no marker names, and none that one does", () => {
  const keeps = ([a, b]) => {
    const erased = [...a.erased, ...b.erased];
    const expected = [...a.revisions, ...b.revisions].map(({ id }) => id).filter((id) => !erased.includes(id));
    expect(new Set(mergeHistories(a, b).revisions.map(({ id }) => id))).toEqual(new Set(expected));
  };
  fc.assert(fc.property(threeCopies, keeps), SEEDED);
});

test("the state does not depend on the order of revisions, or on their clocks", () => {
  const values = (state) =>
    state &&
    Object.entries(state.parts).flatMap(([part, writes]) =>
      part === "created" ? [] : [part, writes.map(({ value }) => value)],
    );
  const agrees = ([a, b]) => {
    const merged = mergeHistories(a, b);
    const revisions = merged.revisions.map((revision) => ({ ...revision, time: -revision.time })).reverse();
    expect(values(fold({ ...merged, revisions }))).toEqual(values(fold(merged)));
  };
  fc.assert(fc.property(threeCopies, agrees), SEEDED);
});

test("the cached state equals the state that all the revisions give", () => {
  const agrees = (moves) => void play(moves, (cached, folded) => expect(cached).toEqual(folded));
  fc.assert(fc.property(fc.array(move, { maxLength: 30, size: "max" }), agrees), SEEDED);
});

// Any UTF-16 at all, lone surrogates included.
const anyText = (minLength = 0) =>
  fc.oneof(
    fc.string({ minLength, unit: "binary" }),
    fc.string({ minLength, unit: fc.constantFrom("\ud800", "\0", "/", " ", "\r\n", "e\u0301", "\ufeff", '"') }),
    fc.constantFrom("__proto__", "constructor", "007"),
  );

test("a path splits and joins to itself", () => {
  const same = (path) => {
    const { folder, title } = splitPath(path);
    expect(joinPath(folder, title)).toBe(path);
    expect(title).not.toBe("");
  };
  fc.assert(fc.property(anyText(1), same), SEEDED);
});

test("any value survives being stored, sealed again, backed up and restored", async () => {
  const field = fc.oneof(
    fc.record({
      name: anyText(1),
      type: fc.constantFrom(...FIELD_TYPES.filter((type) => type !== "binary")),
      value: anyText(),
    }),
    fc.record({
      name: anyText(1),
      type: fc.constant("binary"),
      value: fc.uint8Array().map((bytes) => Buffer.from(bytes).toString("base64")),
    }),
  );
  const draft = fc.record({
    folder: anyText(),
    title: anyText(1),
    tags: fc.uniqueArray(anyText(1), { maxLength: 3 }),
    fields: fc.array(field, { maxLength: 5 }),
    attachments: fc.array(fc.record({ name: anyText(1), bytes: fc.uint8Array() }), { maxLength: 2 }),
  });
  const drafts = fc.sample(draft, SEEDED);
  const device = await Device.create();
  const stored = await device.api.change({
    label: "add",
    operations: drafts.map((entry) => ({ op: "create", entry })),
  });
  await device.api.rotate({ cipher: "cascade" });
  const store = new MemoryStore();
  const { api } = new Device(await restore(store, await device.api.backup(), { passphrase: PASSPHRASE }), store);
  for (const [index, { id, path }] of stored.entries()) {
    const { folder, title, tags, fields, attachments } = await api.show({ entry: id, reveal: true });
    const files = await Promise.all(
      attachments.map((attachment) => api.attachment({ entry: id, name: attachment.id })),
    );
    expect({ folder, title, tags, fields: fields.map(({ id: _, ...field }) => field), attachments: files }).toEqual(
      drafts[index],
    );
    expect((await api.find({ entry: path })).map((found) => found.id)).toContain(id);
  }
});
