// Syncing a vault that is damaged, or has been repaired.
import { beforeEach, expect, test } from "vitest";
import { repair } from "../../src/recovery/repair.ts";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";
import { ADDRESS, MemoryRemote } from "./memory-remote.js";

useCheapKeys();

const credentials = { passphrase: PASSPHRASE };
let remote;
let a;
let b;
let site;

function damage({ vault, store }, name) {
  store.get(vault.read(({ records }) => records.codec.idOf(name)))[50] ^= 1;
}

beforeEach(async () => {
  remote = new MemoryRemote();
  a = await Device.create({ host: { openFolder: async () => remote } });
  await a.api.addRemote({ address: ADDRESS });
  site = await a.set("site", "first");
  await a.api.sync();
  b = await a.copy();
});

test("damage in the vault is not blamed on the pack that met it", async () => {
  await a.set("site", "second");
  await a.api.sync();
  damage(b, `entry/${site.id}`);
  await expect(b.api.sync()).rejects.toMatchObject({ code: "damaged" });
});

test("a vault too damaged to take newer keys sends nothing under the old ones", async () => {
  await a.api.changePassphrase({ credentials, next: credentials });
  remote.delete = async () => {};
  await a.api.sync();
  await b.set("other", "written since");
  damage(b, `entry/${site.id}`);
  const before = remote.files.size;
  await expect(b.api.sync({ credentials })).rejects.toMatchObject({ code: "damaged" });
  expect(remote.files.size).toBe(before);
});

test("an edit made during the first upload after a repair is sent by the next", async () => {
  const store = new MemoryStore();
  const damagedFile = { keyring: b.store.getHeader("keyring"), rows: b.store.scan() };
  const repaired = new Device(
    (await repair(store, { file: damagedFile, backups: () => [] }, { credentials })).vault,
    store,
    b.host,
  );
  remote.files.clear();
  remote.put = async (name, bytes) => {
    delete remote.put;
    await repaired.set("site", "during the upload");
    await remote.put(name, bytes);
  };
  for (const device of [repaired, repaired, a]) await device.api.sync();
  expect(await a.get("site")).toBe("during the upload");
});

test.each(["before", "after"])(
  "a lost move to the trash leaves no shell when an erasure arrives %s the repair",
  async (when) => {
    await b.apply("trash", "site");
    const [head] = b.vault.read(({ collection }) => collection.load(site.id).state.heads);
    damage(b, `revision/${site.id}/${head.id}`);
    await a.apply("trash", "site");
    await a.api.purge();
    await a.api.sync();
    const [store, file] = [new MemoryStore(), { keyring: b.store.getHeader("keyring"), rows: b.store.scan() }];
    const open = when === "before" ? async () => remote : undefined;
    const { vault } = await repair(store, { file, backups: () => [] }, { credentials, open });
    const repaired = new Device(vault, store, b.host);
    await repaired.api.sync();
    expect(await repaired.everything()).toEqual([]);
  },
);
