// Keys that change on two devices at once, and what a device may send meanwhile.
import { beforeEach, expect, test } from "vitest";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";
import { ADDRESS, MemoryRemote } from "./memory-remote.js";

useCheapKeys();

const credentials = { passphrase: PASSPHRASE };
const partner = { passphrase: "a second person" };
const renewed = { passphrase: "a new passphrase" };
let remotes;
let a;

const sync = async (device, choices) => (await device.api.sync(choices))[0];
const passwd = (device, old, next) => device.api.changePassphrase({ credentials: old, next, allowWeak: true });

/** Gives the answers so far, then keeps every slot that survives. */
async function join(device, answers) {
  const { needs, slots } = await sync(device, answers);
  expect(needs).toBe("confirm-slots");
  await sync(device, { ...answers, keepSlots: slots.map(({ id }) => id) });
}

beforeEach(async () => {
  remotes = { remote: new MemoryRemote(), stick: new MemoryRemote() };
  a = await Device.create({ host: { openFolder: async (path) => remotes[path] } });
  await a.api.addKey({ credentials, label: "partner", next: partner, allowWeak: true });
  await a.api.addRemote({ address: ADDRESS });
  await a.set("site", "first");
  await sync(a);
});

test("two people who each change their own passphrase are asked, and come together again", async () => {
  const b = await a.copy(partner.passphrase);
  await passwd(a, credentials, renewed);
  await passwd(b, partner, { passphrase: "the partner's next" });
  await b.set("site", "from b");
  await sync(a);
  expect(await sync(b)).toMatchObject({ needs: "passphrase", stopped: true });
  await join(b, { credentials: partner });
  expect(await sync(a)).toMatchObject({ received: { keys: "adopted" }, held: 0 });
  expect(await a.get("site")).toBe("from b");
});

test("a passphrase changed here and a key removed there are both asked about", async () => {
  const b = await a.copy();
  await a.api.removeKey({ credentials, slot: "partner", recoveryCode: a.recoveryCode });
  await passwd(b, credentials, renewed);
  await sync(a);
  expect((await sync(b)).needs).toBe("sync-secret");
  const syncSecret = await a.api.syncSecret({ credentials });
  expect((await sync(b, { syncSecret })).needs).toBe("passphrase");
  await join(b, { syncSecret, credentials });
  await sync(a, { credentials: renewed });
  expect((await a.api.info()).slots.map(({ label }) => label).sort()).toEqual(["main", "recovery"]);
  expect(a.vault.keyring.id).toBe(b.vault.keyring.id);
});

test("once one remote has shown newer keys, no other is sent anything under the old ones", async () => {
  const b = await a.copy();
  await b.api.addRemote({ address: { kind: "folder", path: "stick" }, name: "stick" });
  await passwd(a, credentials, renewed);
  await sync(a);
  expect(await b.api.sync()).toMatchObject([{ needs: "passphrase" }, { stopped: true }]);
  expect(await sync(b, { remote: "stick" })).toMatchObject({ stopped: true, warnings: [expect.any(String)] });
  expect(remotes.stick.files.size).toBe(0);
  expect(await b.api.sync({ credentials: renewed })).toMatchObject([{ stopped: false }, { sent: { full: true } }]);
});

test("the answer frees every remote in the same sync, whichever was added first", async () => {
  const b = await a.copy();
  for (const device of [a, b])
    await device.api.addRemote({ address: { kind: "folder", path: "stick" }, name: "stick" });
  await passwd(a, credentials, renewed);
  await sync(a, { remote: "stick" });
  await sync(b, { remote: "stick" });
  expect(await b.api.sync({ credentials: renewed })).toMatchObject([{ stopped: false }, { stopped: false }]);
});

test("a device that has seen newer keys does not forget them when their pack is deleted", async () => {
  const [b, lost] = [await a.copy(), await a.copy()];
  await passwd(a, credentials, renewed);
  await sync(a);
  await sync(b);
  await lost.set("site", "planted");
  await sync(lost, { held: "discard" });
  expect(await sync(b)).toMatchObject({ stopped: true, held: 1, sent: { packs: 0 } });
  await sync(a);
  expect(await sync(b, { credentials: renewed })).toMatchObject({ stopped: false });
  await sync(a);
  expect([await a.get("site"), await b.get("site")]).toEqual(["first", "first"]);
});

test("keys that were seen and have gone can be given up", async () => {
  const [b, thief] = [await a.copy(), await a.copy()];
  await passwd(thief, credentials, renewed);
  await sync(thief);
  await sync(b);
  await sync(a, { held: "discard" });
  expect((await sync(b)).warnings.join()).toContain("have gone again");
  await sync(b, { held: "discard" });
  expect(await sync(b)).toMatchObject({ stopped: false, warnings: [] });
});

test("a copy under revoked keys cannot erase an entry that has yet to arrive", async () => {
  const b = await a.copy();
  await b.set("new", "from b");
  const lost = await b.copy(partner.passphrase);
  await a.api.removeKey({ credentials, slot: "partner", recoveryCode: a.recoveryCode });
  await lost.apply("trash", "new");
  await lost.api.purge();
  await a.mergeFrom(lost);
  await sync(lost);
  expect((await sync(a, { preview: true })).preview).toMatchObject({ purged: 0, erases: true });
  await sync(b);
  await sync(a);
  expect([await a.get("new"), await b.get("new")]).toEqual(["from b", "from b"]);
});

test("a handover that was altered is replaced", async () => {
  await a.api.removeKey({ credentials, slot: "partner", recoveryCode: a.recoveryCode });
  await sync(a);
  const [handover] = [...remotes.remote.files.values()].sort((one, other) => one.length - other.length);
  handover[100] ^= 1;
  await sync(a, { check: "all" });
  expect(await sync(a)).toMatchObject({ unreadable: 0, warnings: [] });
});
