import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device } from "../support/memory-vault.js";

useCheapKeys();

const PATHS = ["a", "a/x", "A/b/x", "a/b/c/x", "ab/x", "Straße/x", "s3://bucket", "a//x", "/a/x"];
const FOLDERS = ["a", "a/B", "a/b/c", "a/x", "ab", "b", "STRASSE", "s3:", "s3:/", "a/", "/a", "x"];

test("hasFolder agrees with the list after any changes", async () => {
  const device = await Device.create();
  const { api } = device;
  const step = fc.tuple(fc.constantFrom("set", "move", "trash", "trash", "undo"), fc.constantFrom(...PATHS), fc.nat());
  for (const [kind, path, pick] of fc.sample(step, { seed: 7, numRuns: 100 })) {
    const { entries } = await api.list();
    const id = entries[pick % entries.length]?.id;
    const operation = kind === "move" ? { op: "edit", id, edit: { folder: "", title: path } } : { op: "trash", id };
    if (kind === "set" || !id) await api.set({ path, alwaysNew: true, edit: {} });
    else if (kind === "undo") await api.undo();
    else await api.change({ label: kind, operations: [operation] });
    for (const folder of FOLDERS) {
      const { total } = await api.list({ folder: `${folder}/` });
      expect(await api.hasFolder({ folder }), folder).toBe(total > 0);
    }
  }
});

test("hasFolder reads a few rows, however many the vault has", async () => {
  const device = await Device.create();
  const create = (_, index) => ({ op: "create", entry: { folder: `f/${index}`, title: "x", fields: [] } });
  await device.api.change({ label: "set", operations: Array.from({ length: 600 }, create) });
  device.vault.forgetCaches();
  const reads = vi.spyOn(device.store, "get");
  expect(await device.api.hasFolder({ folder: "f/599" })).toBe(true);
  expect(await device.api.hasFolder({ folder: "f/600" })).toBe(false);
  expect(reads.mock.calls.length).toBeLessThan(10);
});
