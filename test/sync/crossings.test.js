// Changes that cross on their way through a remote.
import { beforeEach, expect, test, vi } from "vitest";
import { repairFile } from "../../src/host/backups/restoring.ts";
import { createLocalVault, unlockFile } from "../../src/host/local-vault.ts";
import { LOWEST_COSTS } from "../../src/vault/limits.ts";
import { CROSSED } from "../../src/vault/packs/hidden-items.ts";
import { unwrap, wrap } from "../../src/vault/packs/stream.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { scratchHome } from "../support/home.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";
import { ADDRESS, MemoryRemote } from "./memory-remote.js";

useCheapKeys();

const credentials = { passphrase: PASSPHRASE };
const HIDDEN = { path: "site", passphrase: "hidden", allowWeak: true };
let remote;
let a;
let b;

const sync = async (device, choices) => (await device.api.sync(choices))[0];
const openHidden = async ({ api }) => ({ hidden: (await api.openHidden(HIDDEN)).token });

beforeEach(async () => {
  remote = new MemoryRemote();
  a = await Device.create({ host: { openFolder: async () => remote } });
  await a.api.addRemote({ address: ADDRESS });
  await a.set("site", "first");
  await sync(a);
  b = await a.copy();
});

test("a device that meets a newer format sends nothing until the user gives those packs up", async () => {
  await a.api.changePassphrase({ credentials, next: credentials });
  await sync(a);
  const { syncSecret } = a.vault.keyring;
  for (const [name, bytes] of remote.files) {
    const pack = Buffer.from(unwrap("COFFERSY", syncSecret, bytes));
    pack.write('"format":2', pack.indexOf('"format":1'));
    remote.files.set(name, wrap("COFFERSY", syncSecret, pack));
  }
  await b.set("site", "under keys that may have been revoked");
  const report = await sync(b);
  expect(report).toMatchObject({ stopped: true, sent: { packs: 0 } });
  expect(report.warnings.join()).toContain("upgrade Coffer");
  expect(await sync(b, { held: "discard" })).toMatchObject({ stopped: false, sent: { full: true }, removed: 1 });
  expect(await sync(b)).toMatchObject({ stopped: false, warnings: [] });
});

test("an entry is not hidden while its attachment is on the way", async () => {
  await a.apply("edit", "site", { edit: { addAttachments: [{ name: "key", bytes: Uint8Array.of(1, 2, 3) }] } });
  await sync(a);
  const late = [...remote.files].at(-1);
  await a.apply("edit", "site", { edit: { removeAttachments: ["key"] } });
  await a.api.undo();
  await sync(a);
  remote.files.delete(late[0]);
  await sync(b);
  await expect(b.api.hide(HIDDEN)).rejects.toThrow("has not arrived");
  remote.files.set(...late);
  await sync(b);
  await b.api.hide(HIDDEN);
  const { bytes } = await b.api.attachment({ entry: "site", name: "key", ...(await openHidden(b)) });
  expect([...bytes]).toEqual([1, 2, 3]);
});

test("nor while an earlier version's attachment is", async () => {
  await a.apply("edit", "site", { edit: { addAttachments: [{ name: "key", bytes: Uint8Array.of(1, 2, 3) }] } });
  await sync(a);
  const late = [...remote.files].at(-1);
  await a.apply("edit", "site", { edit: { removeAttachments: ["key"] } });
  await a.api.undo();
  await a.apply("edit", "site", { edit: { removeAttachments: ["key"] } });
  await sync(a);
  remote.files.delete(late[0]);
  await sync(b);
  await expect(b.api.hide(HIDDEN)).rejects.toThrow("has not arrived");
});

test("a pruned attachment keeps no entry from being hidden and unhidden", async () => {
  for (const byte of [1, 2])
    await a.apply("edit", "site", { edit: { addAttachments: [{ name: "key", bytes: Uint8Array.of(byte) }] } });
  expect(await a.api.pruneAttachments()).toMatchObject({ attachments: 1 });
  for (const verb of ["hide", "unhide"]) await a.api[verb](HIDDEN);
  for (const device of [a, b]) await sync(device);
  expect([...(await b.api.attachment({ entry: "site", name: "key" })).bytes]).toEqual([2]);
  expect(await b.api.export({ format: "json", history: true })).toMatchObject({ warnings: [] });
});

test("an attachment that is taken up again while it is pruned elsewhere stays", async () => {
  for (const byte of [1, 2])
    await a.apply("edit", "site", { edit: { addAttachments: [{ name: "key", bytes: Uint8Array.of(byte) }] } });
  for (const device of [a, b]) await sync(device);
  await b.apply("revert", "site", { version: 2 });
  await a.api.pruneAttachments();
  for (const device of [a, b, a]) await sync(device);
  expect([...(await a.api.attachment({ entry: "site", name: "key" })).bytes]).toEqual([1]);
});

test("an entry that two devices trash, and one erases, is gone from both", async () => {
  for (const device of [a, b]) await device.apply("trash", "site");
  await a.api.purge();
  for (const device of [b, a, b, a]) await sync(device);
  expect([await a.everything(), await b.everything()]).toEqual([[], []]);
});

test("a hidden entry that is restored while it is erased leaves no empty shell", async () => {
  await a.api.hide(HIDDEN);
  const scope = await openHidden(a);
  const { id } = await a.api.show({ ...scope, entry: "site" });
  await a.api.change({ ...scope, label: "rm", operations: [{ op: "trash", id }] });
  for (const device of [a, b]) await sync(device);
  await b.api.change({ ...(await openHidden(b)), label: "restore", operations: [{ op: "restore", id }] });
  await a.api.purge(scope);
  for (const device of [a, b, a]) await sync(device);
  for (const device of [a, b]) expect(await device.everything(await openHidden(device))).toEqual([]);
});

test.each(["the edit", "the unhiding"])(
  "a hidden edit that crosses an unhiding is told of, %s first",
  async (first) => {
    await a.set("stays hidden", "value");
    for (const path of ["site", "stays hidden"]) await a.api.hide({ ...HIDDEN, path });
    for (const device of [a, b]) expect((await sync(device)).warnings).toEqual([]);
    await b.set("site", "late", await openHidden(b));
    await a.api.unhide(HIDDEN);
    const [earlier, later] = first === "the edit" ? [b, a] : [a, b];
    await sync(earlier);
    expect((await sync(later)).warnings).toEqual([CROSSED]);
    await openHidden(later);
    for (const device of [later, earlier]) expect((await sync(device)).warnings).toEqual([]);
    expect([await a.get("site"), await b.get("site")]).toEqual(["late", "late"]);
  },
);

test("such an edit waits in its space until its attachment has arrived", async () => {
  await a.api.hide(HIDDEN);
  for (const device of [a, b]) await sync(device);
  await a.api.unhide(HIDDEN);
  const scope = await openHidden(b);
  const edit = async (edit) => (await b.api.set({ ...scope, path: "site", edit })).entry;
  await edit({ addAttachments: [{ name: "key", bytes: Uint8Array.of(1, 2, 3) }] });
  await sync(b);
  const late = [...remote.files].at(-1);
  const { id } = await edit({ removeAttachments: ["key"] });
  await b.api.change({ ...scope, label: "revert", operations: [{ op: "revert", id, version: 2 }] });
  await sync(b);
  remote.files.delete(late[0]);
  await sync(a);
  await openHidden(a);
  remote.files.set(...late);
  await sync(a);
  await openHidden(a);
  expect([...(await a.api.attachment({ entry: "site", name: "key" })).bytes]).toEqual([1, 2, 3]);
});

test("hiding again under the same passphrase is no crossing", async () => {
  for (const verb of ["hide", "unhide", "hide"]) {
    await a.api[verb](HIDDEN);
    for (const device of [a, b]) expect((await sync(device)).warnings).toEqual([]);
  }
});

test("a repair during an upload does not make later edits pass for sent", async () => {
  const home = scratchHome();
  vi.stubEnv("COFFER_HOME", home.cofferHome);
  const file = home.path("v.db");
  (await createLocalVault(file, { ...credentials, costs: LOWEST_COSTS })).close();
  const empty = new MemoryRemote();
  const device = new Device(await unlockFile(file, credentials), undefined, { openFolder: async () => empty });
  await device.api.addRemote({ address: ADDRESS });
  await sync(device);
  for (const value of "abcde") await device.set("site", value);
  empty.put = async (name, bytes) => {
    delete empty.put;
    await empty.put(name, bytes);
    await repairFile(file, { credentials });
  };
  await sync(device);
  await sync(device);
  await device.set("site", "after the repair");
  expect((await sync(device)).sent).toMatchObject({ entries: 1 });
  device.close();
});
