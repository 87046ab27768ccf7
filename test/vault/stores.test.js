// One suite for every store.
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { SqliteStore } from "../../src/host/sqlite/store.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { absorb } from "../../src/vault/packs/absorb.ts";
import { historyFrame } from "../../src/vault/packs/shared.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device } from "../support/memory-vault.js";
import { seeded } from "../support/seeded.js";

useCheapKeys();

const folder = mkdtempSync(join(tmpdir(), "coffer-stores-"));
afterAll(() => rmSync(folder, { recursive: true }));

function sqliteStore() {
  const file = join(folder, `${readdirSync(folder).length}.db`);
  writeFileSync(file, "");
  return SqliteStore.create(file);
}

const bytes = (text) => Buffer.from(text);
const text = (value) => value && Buffer.from(value).toString();
const rowsOf = (store) =>
  store.read(() => [...store.scan()].map(({ id, sealed }) => `${text(id)}=${text(sealed)}`).sort());

describe.each([
  ["memory", () => new MemoryStore()],
  ["SQLite", sqliteStore],
])("the %s store", (_, newStore) => {
  test("puts, replaces and deletes rows and headers", () => {
    const store = newStore();
    store.write(() => {
      store.putHeader("head", bytes("first"));
      store.putHeader("head", bytes("second"));
      for (const id of ["a", "b", "c"]) store.put(bytes(id), bytes("old"));
      store.put(bytes("a"), bytes("new"));
      store.delete(bytes("b"));
      store.delete(bytes("never there"));
    });
    expect(rowsOf(store)).toEqual(["a=new", "c=old"]);
    const read = () => [
      store.getHeader("head"),
      store.getHeader("keyring"),
      store.get(bytes("a")),
      store.get(bytes("b")),
    ];
    expect(store.read(read).map(text)).toEqual(["second", undefined, "new", undefined]);
    expect(store.read(() => store.check())).toEqual([]);
  });

  test("undoes all of a write that fails", () => {
    const store = newStore();
    store.write(() => ["a", "b"].map((id) => store.put(bytes(id), bytes("kept"))));
    const failing = () => {
      store.putHeader("head", bytes("lost"));
      store.delete(bytes("a"));
      store.put(bytes("c"), bytes("lost"));
      store.rewrite(({ sealed }) => ({ id: bytes(`new ${text(sealed)}`), sealed }));
      throw new Error("halfway");
    };
    expect(() => store.write(failing)).toThrow("halfway");
    expect(rowsOf(store)).toEqual(["a=kept", "b=kept"]);
    expect(store.read(() => store.getHeader("head"))).toBeUndefined();
  });

  test("goes through many rows once each, while others are read or rewritten", () => {
    const store = newStore();
    const ids = Array.from({ length: 600 }, (_, number) => String(number));
    store.write(() => ids.map((id) => store.put(bytes(id), Buffer.alloc(5000))));
    const met = store.read(() => Array.from(store.scan(), ({ id }) => store.get(id) && text(id)));
    expect(met.sort()).toEqual(ids.toSorted());
    store.write(() =>
      store.rewrite(({ id }) => (text(id) % 2 ? undefined : { id: bytes(`n${text(id)}`), sealed: id })),
    );
    expect(rowsOf(store)).toEqual(ids.flatMap((id) => (id % 2 ? [] : `n${id}=${id}`)).sort());
  });

  test("holds a vault through growth, a rotation and a purge", async () => {
    const device = await Device.create({ store: newStore() });
    const entries = Array.from({ length: 700 }, (_, number) => ({
      title: `site ${number}`,
      fields: [{ name: "password", type: "password", value: `secret ${number}` }],
    }));
    await device.api.importEntries({ source: { format: "json", plaintext: true, entries, skipped: [], warnings: [] } });
    await device.api.rotate({ cipher: "cascade" });
    await device.apply("trash", "site 3");
    await device.api.purge();
    device.vault.forgetCaches();
    for (const number of [0, 128, 699]) expect(await device.get(`SITE ${number}`)).toBe(`secret ${number}`);
    await expect(device.get("site 3")).rejects.toMatchObject({ code: "not-found" });
    expect(await device.api.verify()).toMatchObject({ entries: 699, problems: [] });
    device.close();
  });
});

test("reading or changing one entry touches as few rows among 5,000 as a tree's depth allows", async () => {
  const device = await Device.create();
  const entries = Array.from({ length: 5000 }, (_, number) => ({ title: `site ${number}`, fields: [] }));
  await device.api.importEntries({ source: { format: "json", plaintext: true, entries, skipped: [], warnings: [] } });
  for (let version = 0; version < 60; version++) await device.set("site 7", `version ${version}`);
  const { id } = await device.api.show({ entry: "site 7" });
  const touched = async (method, request) => {
    let rows = 0;
    const real = device.store[method].bind(device.store);
    device.store[method] = (...args) => ++rows && real(...args);
    device.vault.forgetCaches();
    await request();
    delete device.store[method];
    return rows;
  };
  expect(await touched("get", () => device.get("site 7"))).toBeLessThanOrEqual(7);
  // An id is first tried as a path, and its entry is read once to find it and once to open it.
  expect(await touched("get", () => device.get(id.slice(0, 8)))).toBeLessThanOrEqual(8);
  expect(await touched("get", () => device.set("site 7", "again"))).toBeLessThanOrEqual(16);
  expect(await touched("put", () => device.set("site 7", "and again"))).toBeLessThanOrEqual(16);
});

test("merging one edit reads as few rows after 60 others as after none", async () => {
  const device = await Device.create();
  const { id } = await device.set("site", "first");
  for (let version = 0; version < 60; version++) await device.set("site", `version ${version}`);
  const other = await device.copy();
  await other.set("site", "newest");
  const history = other.vault.read(({ collection }) => collection.history(collection.load(id)));
  const get = vi.spyOn(device.store, "get");
  device.vault.write((contents) =>
    absorb(contents, [historyFrame(id, { ...history, revisions: history.revisions.slice(-1) })]),
  );
  expect(get.mock.calls.length).toBeLessThanOrEqual(4);
  expect(await device.everything()).toEqual(await other.everything());
  expect((await device.api.verify()).problems).toEqual([]);
});

test("an erasure leaves no copy of a row that is gone, though SQLite has moved rows between pages", async () => {
  const file = join(folder, "churned");
  writeFileSync(file, "");
  const device = await Device.create({ store: SqliteStore.create(file) });
  const [random, nonces] = [seeded(1), []];
  const put = device.store.put.bind(device.store);
  device.store.put = (id, sealed) => nonces.push(Buffer.from(sealed.subarray(0, 24))) && put(id, sealed);
  device.vault.write(({ records }) => {
    for (let step = 0; step < 6000; step++) {
      const name = `local/${random.below(400)}`;
      if (random.chance(0.3)) records.remove(name);
      else records.put(name, new Uint8Array(random.below(2500)));
    }
  });
  device.vault.write((contents) => contents.noteErasure());
  const present = new Set(
    device.store.read(() => Array.from(device.store.scan(), ({ sealed }) => sealed.toString("hex", 0, 24))),
  );
  device.close();
  const stored = readFileSync(file);
  expect(nonces.filter((nonce) => !present.has(nonce.toString("hex")) && stored.includes(nonce))).toEqual([]);
});
