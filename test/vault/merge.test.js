// Each way in which two copies can change apart, by name.
import { beforeEach, describe, expect, test } from "vitest";
import { absorb } from "../../src/vault/packs/absorb.ts";
import { historyFrame } from "../../src/vault/packs/shared.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";

useCheapKeys();

const HIDDEN = { passphrase: "quiet meadow copper violin", allowWeak: true };
const credentials = { passphrase: PASSPHRASE };
let a;
let b;

beforeEach(async () => {
  a = await Device.create();
  await a.set("work/site", "first");
  await a.apply("edit", "work/site", { edit: { addAttachments: [{ name: "file", bytes: Buffer.from("bytes") }] } });
  b = await a.copy();
});

/** Merges both ways, and checks that the copies are then equal and sound. */
async function meet() {
  await a.mergeFrom(b);
  await b.mergeFrom(a);
  expect(await a.everything()).toEqual(await b.everything());
  for (const { api } of [a, b]) expect((await api.verify()).problems).toEqual([]);
}

const show = (device, entry = "work/site") => device.api.show({ entry, reveal: true });
const purge = async (device) => (await device.apply("trash", "work/site")) && device.api.purge();
const openHidden = async (device, passphrase = HIDDEN.passphrase) => ({
  hidden: (await device.api.openHidden({ passphrase })).token,
});

describe("entries", () => {
  test("edits to different parts both hold", async () => {
    await a.set("work/site", "from a");
    await a.set("work/site", "1234", { field: "pin" });
    await b.set("work/site", "a note", { field: "notes" });
    await b.apply("edit", "work/site", { edit: { folder: "home", addTags: ["moved"] } });
    await meet();
    const { fields, tags, conflicts } = await show(a, "home/site");
    expect(Object.fromEntries(fields.map(({ name, value }) => [name, value]))).toEqual({
      password: "from a",
      pin: "1234",
      notes: "a note",
    });
    expect({ tags, conflicts }).toEqual({ tags: ["moved"], conflicts: [] });
  });

  test("two edits to one field are a conflict, which the longer history wins until someone chooses", async () => {
    await a.set("work/site", "from a");
    await b.set("work/site", "draft");
    await b.set("work/site", "from b");
    await meet();
    await a.set("work/site", "unrelated", { field: "notes" });
    const [{ part, label, choices }] = (await show(a)).conflicts;
    expect([label, ...choices.map(({ value }) => value)]).toEqual(["password", "from b", "from a"]);
    expect(await a.get("work/site")).toBe("from b");
    expect(JSON.stringify(await a.api.show({ entry: "work/site" }))).not.toMatch(/from [ab]/);
    await a.apply("edit", "work/site", { edit: { resolve: [{ part, revision: choices[1].revision }] } });
    await meet();
    expect(await b.get("work/site")).toBe("from a");
    expect((await b.api.info()).conflicted).toBe(0);
  });

  test("the same edit twice is no conflict, and one new field added twice is one field", async () => {
    for (const device of [a, b]) await device.set("work/site", "same");
    await a.set("work/site", "1", { field: "pin" });
    await b.set("work/site", "2", { field: "pin" });
    await meet();
    const { fields, conflicts } = await show(a);
    expect([fields.map(({ name }) => name), conflicts.map(({ label }) => label)]).toEqual([
      ["password", "pin"],
      ["pin"],
    ]);
  });

  test("an edit beats a delete, of the entry or of the field", async () => {
    await a.apply("edit", "work/site", { edit: { removeFields: ["password"] } });
    await a.apply("trash", "work/site");
    await b.set("work/site", "from b");
    await meet();
    expect(await a.get("work/site")).toBe("from b");
  });

  test("a purge travels, and an older copy does not bring the entry back", async () => {
    await purge(a);
    await meet();
    expect(await b.everything()).toEqual([]);
    expect(
      b.vault.read(({ records }) => [...records.scan()].filter(({ name }) => /^(chunk|revision)/.test(name))),
    ).toEqual([]);
  });

  test("an edit that a purge did not know of survives as a recovered entry, and nothing else does", async () => {
    await purge(a);
    await b.set("work/site", "late", { field: "pin" });
    await meet();
    expect(await show(a)).toMatchObject({
      tags: ["recovered"],
      fields: [{ name: "pin", value: "late" }],
      attachments: [],
    });
    expect(JSON.stringify(await b.everything())).not.toContain("first");
  });

  test("a recovered entry's history never names an attachment that the purge took", async () => {
    await purge(a);
    await b.apply("edit", "work/site", { edit: { removeAttachments: ["file"] } });
    await b.api.undo();
    await b.apply("edit", "work/site", { edit: { removeAttachments: ["file"] } });
    // Those edits set no value, so this is where the entry is written again.
    await b.mergeFrom(a);
    await meet();
    await b.api.undo();
    await meet();
    expect((await show(b)).attachments).toEqual([]);
    expect(await b.api.export({ format: "json", history: true })).toMatchObject({ entries: 1 });
  });

  test("undo takes back only what has not been changed since", async () => {
    await a.api.set({
      path: "work/site",
      edit: { setFields: [{ name: "password", value: "from a" }], addTags: ["new"] },
    });
    await b.mergeFrom(a);
    await b.set("work/site", "from b");
    await a.mergeFrom(b);
    expect(await a.api.undo()).toMatchObject({ entries: 1, changedSince: 1 });
    expect(await show(a)).toMatchObject({ tags: [], fields: [{ value: "from b" }] });
  });

  test("undoing one side of a conflict leaves the other", async () => {
    for (const value of ["earlier", "from a"]) await a.set("work/site", value);
    await b.set("work/site", "from b");
    await meet();
    await a.api.undo();
    await meet();
    expect(await show(b)).toMatchObject({ fields: [{ value: "from b" }], conflicts: [] });
  });

  test("a concealed user name still tells one account from another", async () => {
    await a.apply("edit", "work/site", { edit: { setFields: [{ name: "username", type: "password", value: "ada" }] } });
    const setAs = async (username) =>
      (await a.api.set({ path: "work/site", username, edit: { addTags: ["new"] } })).outcome;
    expect([await setAs("ada"), await setAs("bob")]).toEqual(["updated", "created"]);
  });

  test("a revision that other copies would refuse is never written", async () => {
    const addAttachments = [{ name: "odd", bytes: new ArrayBuffer(5) }];
    await expect(a.apply("edit", "work/site", { edit: { addAttachments } })).rejects.toMatchObject({ code: "invalid" });
    await meet();
  });

  test("settings merge key by key", async () => {
    await a.api.changeSettings({ settings: { theme: "dark" } });
    await b.api.changeSettings({ settings: { lockMinutes: 5 } });
    await meet();
    expect(await a.api.settings()).toEqual({ theme: "dark", lockMinutes: 5 });
  });

  test("what a later version adds to a revision, a part or a field is carried along", async () => {
    const { id, fields } = await show(a);
    const [{ revision: parent }] = (await a.api.history({ entry: id })).slice(-1);
    const part = `field:${fields[0].id}`;
    const changes = {
      "passkey:1": { rp: "example.org" },
      [part]: { name: "password", type: "future", value: "v", hint: "h" },
    };
    const revision = { id: "f".repeat(32), parents: [parent], depth: 3, time: 1, changes, signature: "kept" };
    a.vault.write((contents) =>
      absorb(contents, [historyFrame(id, { revisions: [revision], erased: [], hiddenIn: [] })]),
    );
    await a.set("work/site", "edited");
    await a.api.rotate();
    await meet();
    const { revisions } = b.vault.read(({ collection }) => collection.history(collection.load(id)));
    expect(revisions.at(-2)).toEqual(revision);
    expect(revisions.at(-1).changes[part]).toEqual({ name: "password", type: "future", value: "edited", hint: "h" });
  });
});

describe("hidden entries", () => {
  test("an edit that arrives after the entry was hidden and returned is told of, and found", async () => {
    for (const verb of ["hide", "unhide"]) await a.api[verb]({ ...HIDDEN, path: "work" });
    expect((await a.api.info()).hasHidden).toBe(false);
    await b.set("work/site", "late");
    await a.mergeFrom(b);
    expect((await a.api.info()).hasHidden).toBe(true);
    await openHidden(a);
    expect(await a.get("work/site")).toBe("late");
    expect((await a.api.info()).hasHidden).toBe(false);
    await meet();
  });

  test("an edit made under a hidden passphrase that was changed meanwhile follows its entry", async () => {
    await a.api.hide({ path: "work", ...HIDDEN });
    await meet();
    await b.set("work/site", "late", await openHidden(b));
    await a.api.unhide({ path: "work", ...HIDDEN });
    await a.api.hide({ path: "work", passphrase: "another", allowWeak: true });
    await meet();
    expect(await b.paths(await openHidden(b))).toEqual([]);
    expect(await b.get("work/site", await openHidden(b, "another"))).toBe("late");
    await meet();
    expect(await a.get("work/site", await openHidden(a, "another"))).toBe("late");
  });

  test("of two attachments with one name in one edit, the first is never stored", async () => {
    const addAttachments = ["first", "second"].map((text) => ({ name: "twice", bytes: Buffer.from(text) }));
    await a.apply("edit", "work/site", { edit: { addAttachments } });
    expect((await show(a)).attachments).toMatchObject([{ name: "file" }, { name: "twice", size: 6 }]);
    await a.api.hide({ path: "work", ...HIDDEN });
    expect(a.vault.read(({ records }) => [...records.scan()].filter(({ name }) => name.startsWith("chunk/")))).toEqual(
      [],
    );
  });

  test("a late edit stays unlisted until the hidden passphrase is given, and then joins its entry", async () => {
    await a.api.hide({ path: "work", ...HIDDEN });
    await b.set("work/site", "late");
    await meet();
    expect(await a.everything()).toEqual([]);
    expect(JSON.stringify([await a.api.log(), await a.api.facets()])).not.toContain("work");
    const scope = await openHidden(a);
    expect(await a.get("work/site", scope)).toBe("late");
    expect((await a.api.history({ entry: "work/site", ...scope })).length).toBe(3);
    expect((await a.api.attachment({ entry: "work/site", name: "file", ...scope })).bytes).toEqual(
      new TextEncoder().encode("bytes"),
    );
    await meet();
    expect(
      b.vault.read(({ records }) => [...records.scan()].some(({ body }) => Buffer.from(body).includes("late"))),
    ).toBe(false);
  });

  test("two copies that hid one folder under different passphrases keep both", async () => {
    await a.set("work/site", "from a");
    await a.api.hide({ path: "work", ...HIDDEN });
    await b.set("work/site", "from b");
    await b.api.hide({ path: "work", passphrase: "another one", allowWeak: true });
    await meet();
    expect(await b.get("work/site", await openHidden(b))).toBe("from a");
    expect(await a.get("work/site", await openHidden(a, "another one"))).toBe("from b");
  });

  test("two copies that unhid it end with one entry", async () => {
    await a.api.hide({ path: "work", ...HIDDEN });
    await meet();
    for (const { api } of [a, b]) await api.unhide({ path: "work", ...HIDDEN });
    await meet();
    expect(await a.paths()).toEqual(["work/site"]);
    expect((await a.api.info()).hasHidden).toBe(false);
  });
});

describe("keys", () => {
  const second = { passphrase: "a second person" };
  const addSecond = (device) => device.api.addKey({ credentials, label: "second", next: second, allowWeak: true });

  test("two rotations join without a question", async () => {
    for (const { api } of [a, b]) await api.rotate();
    expect((await a.mergeFrom(b)).keys).toBe("joined");
    expect((await b.mergeFrom(a)).keys).toBe("adopted");
    await b.api.confirm({ credentials: { recoveryCode: a.recoveryCode } });
  });

  test("a changed passphrase is asked for, and the old one then opens neither copy", async () => {
    await a.api.changePassphrase({ credentials, next: second, allowWeak: true });
    await expect(b.mergeFrom(a)).rejects.toMatchObject({ code: "keys-changed" });
    await expect(b.mergeFrom(a, { credentials })).rejects.toMatchObject({ code: "wrong-passphrase" });
    await b.mergeFrom(a, { credentials: second });
    await expect(b.copy()).rejects.toMatchObject({ code: "wrong-passphrase" });
  });

  test("where a slot changed the user confirms, and removal wins", async () => {
    await addSecond(a);
    await meet();
    await a.api.removeKey({ credentials, slot: "second", recoveryCode: a.recoveryCode });
    await b.api.rotate();
    const { code, details } = await b.mergeFrom(a).catch((error) => error);
    expect([code, ...details.slots.map(({ label }) => label)]).toEqual(["confirm-slots", "main", "recovery"]);
    const everySlot = (await b.api.info()).slots.map(({ id }) => id);
    await b.mergeFrom(a, { keepSlots: everySlot });
    await expect(b.api.confirm({ credentials: second })).rejects.toMatchObject({ code: "wrong-passphrase" });
    expect(await b.api.syncSecret({ credentials })).toBe(await a.api.syncSecret({ credentials }));
  });

  test("someone who was removed cannot slip in a branch that copies the removal", async () => {
    await addSecond(a);
    const removed = await a.copy(second.passphrase);
    await a.api.removeKey({ credentials, slot: "second", recoveryCode: a.recoveryCode });
    const forged = await removed.copy();
    await forged.api.removeKey({ credentials, slot: "second", recoveryCode: a.recoveryCode });
    await forged.set("work/site", "planted");
    await expect(a.mergeFrom(forged)).rejects.toMatchObject({ code: "confirm-slots" });
    expect(await a.get("work/site")).toBe("first");
  });

  test("a damaged pack changes neither keys nor entries", async () => {
    await b.api.rotate();
    await b.set("work/site", "from b");
    const [pack, before] = [await b.api.backup(), await a.api.info()];
    pack[pack.length - 1] ^= 1;
    await expect(a.api.merge({ pack })).rejects.toMatchObject({ code: "damaged" });
    expect(await a.api.info()).toEqual(before);
  });

  test("another vault's pack is refused", async () => {
    await expect(a.mergeFrom(await Device.create())).rejects.toMatchObject({ code: "foreign" });
  });
});
