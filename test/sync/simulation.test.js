// Five devices edit at random, with wrong clocks, over remotes that misbehave. COFFER_SIMULATIONS sets the number of runs.
import { afterEach, expect, test, vi } from "vitest";
import { MemoryStore } from "../../src/vault/memory-store.ts";
import { restore } from "../../src/vault/packs/backup.ts";
import { useCheapKeys } from "../support/cheap-keys.js";
import { Device, PASSPHRASE } from "../support/memory-vault.js";
import { seeded } from "../support/seeded.js";
import { FlakyRemote } from "./memory-remote.js";

useCheapKeys();

const RUNS = Number(process.env.COFFER_SIMULATIONS ?? 25);
const STEPS = 90;
const YEAR = 365 * 24 * 60 * 60 * 1000;
const HIDDEN = { passphrase: "quiet meadow copper violin", allowWeak: true };

afterEach(() => vi.useRealTimers());

const valuesIn = (history) => history.flatMap(({ entry }) => entry.fields.map(({ value }) => value));

class World {
  /** Copies that were replaced by a copied file or a restored backup. They come online again at the end. */
  drawer = [];
  backups = [];
  passphrases = [PASSPHRASE];
  acknowledged = new Set();
  purged = new Set();

  async start(seed) {
    this.random = seeded(seed);
    this.remotes = { one: new FlakyRemote(this.random), two: new FlakyRemote(this.random) };
    this.host = { openFolder: async (path) => this.remotes[path] };
    const first = await this.connect(await Device.create({ host: this.host }));
    this.devices = [first, await first.copy(), await first.copy(), await first.copy(), await first.copy()];
    this.clocks = this.devices.map(() => Date.now() + (this.random.below(21) - 10) * YEAR);
    // The fifth reaches the others only through the fourth.
    for (const device of this.devices.slice(3))
      await device.api.addRemote({ address: { kind: "folder", path: "two" } });
    await this.devices[4].api.removeRemote({ name: "folder" });
  }

  async connect(device) {
    await device.api.addRemote({ address: { kind: "folder", path: "one" } });
    return device;
  }

  /** Like a person who remembers every passphrase, but not which is current where. */
  async withSomePassphrase(attempt) {
    for (const passphrase of this.passphrases.toReversed()) {
      try {
        return await attempt(passphrase);
      } catch (error) {
        if (error.code !== "wrong-passphrase") throw error;
      }
    }
    return undefined;
  }

  async sync(device, choices = {}) {
    const reports = await device.api.sync(choices);
    for (const { remote, needs, slots } of reports) {
      if (needs === "confirm-slots") await device.api.sync({ remote, keepSlots: slots.map(({ id }) => id) });
      if (needs !== "passphrase") continue;
      await this.withSomePassphrase(async (passphrase) => {
        const [asked] = await device.api.sync({ remote, credentials: { passphrase } });
        const keepSlots = asked.slots?.map(({ id }) => id);
        if (keepSlots) await device.api.sync({ remote, credentials: { passphrase }, keepSlots });
      });
    }
    return reports;
  }

  async hiddenScope(device) {
    const opened = await device.api.openHidden(HIDDEN).catch((error) => {
      if (error.code !== "wrong-passphrase") throw error;
    });
    return { hidden: opened?.token };
  }

  async step() {
    const { random } = this;
    const index = random.below(5);
    const device = this.devices[index];
    const { api } = device;
    vi.setSystemTime(this.clocks[index] + random.below(YEAR));
    const scope = random.chance(0.15) ? await this.hiddenScope(device) : {};
    const some = async (state) => random.pick((await api.list({ ...scope, state })).entries);
    const change = (operation) => api.change({ ...scope, label: "step", operations: [operation] });
    const [live, trashed] = [await some("all"), await some("trashed")];
    const value = `value ${this.acknowledged.size}`;
    const field = { name: random.pick(["password", "pin", "notes"]), value };
    const replace = (next) => this.drawer.push(this.devices.splice(index, 1, next)[0]);
    const roll = random.below(100);

    if (roll < 32) await this.sync(device);
    else if (roll < 42 || !live) {
      await change({
        op: "create",
        entry: { title: `site ${random.below(6)}`, fields: [{ ...field, type: "password" }] },
      });
      this.acknowledged.add(value);
    } else if (roll < 66) {
      const addAttachments = random.chance(0.2) ? [{ name: "file", bytes: Buffer.from(value) }] : [];
      await change({
        op: "edit",
        id: live.id,
        edit: { setFields: [field], addTags: [`tag ${roll % 3}`], addAttachments },
      });
      this.acknowledged.add(value);
    } else if (roll < 72) await change({ op: "edit", id: live.id, edit: { folder: `folder ${random.below(3)}` } });
    else if (roll < 80) await change({ op: "trash", id: live.id });
    else if (roll < 82 && trashed) await change({ op: "restore", id: trashed.id });
    else if (roll < 87 && trashed) {
      const history = await api.history({ ...scope, entry: trashed.id, trashed: true, reveal: true });
      await api.purge({ ...scope, ids: [trashed.id] });
      for (const gone of valuesIn(history)) this.purged.add(gone);
    } else if (roll < 87) this.backups.push(await api.backup());
    else if (roll < 91) await api.rotate();
    else if (roll < 93) await api[live.hidden ? "unhide" : "hide"]({ ...HIDDEN, path: live.id });
    else if (roll < 94) {
      const next = { passphrase: `passphrase ${this.passphrases.length}` };
      await this.withSomePassphrase((passphrase) =>
        api.changePassphrase({ credentials: { passphrase }, next, allowWeak: true }),
      );
      this.passphrases.push(next.passphrase);
    } else if (roll < 97)
      replace((await this.withSomePassphrase((passphrase) => random.pick(this.devices).copy(passphrase))) ?? device);
    else if (this.backups.length > 0) {
      const [store, pack] = [new MemoryStore(), random.pick(this.backups)];
      const vault = await this.withSomePassphrase((passphrase) => restore(store, pack, { passphrase }));
      replace(await this.connect(new Device(vault, store, this.host)));
    }
  }

  /** Syncs everyone until a whole round moves nothing. */
  async settle(everyone) {
    for (const remote of Object.values(this.remotes)) remote.heal();
    for (let round = 0; round < 25; round++) {
      const reports = [];
      for (const device of everyone) {
        await this.hiddenScope(device);
        reports.push(...(await this.sync(device)));
      }
      if (reports.every(({ sent, received, needs, removed }) => sent.packs + received.packs + removed === 0 && !needs))
        return;
    }
    throw new Error("the devices never settled");
  }
}

test.each(Array.from({ length: RUNS }, (_, seed) => seed + 1))("run %i ends equal, with nothing lost", async (seed) => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const world = new World();
  await world.start(seed);
  for (let step = 0; step < STEPS; step++) await world.step();
  const everyone = [...new Set([...world.devices, ...world.drawer])];
  await world.settle(everyone);

  const views = [];
  for (const device of everyone) {
    expect((await device.api.verify()).problems).toEqual([]);
    const scope = await world.hiddenScope(device);
    const entries = await device.everything(scope);
    for (const { id, trashed, attachments } of entries.map(({ entry }) => entry)) {
      for (const { name } of attachments) await device.api.attachment({ ...scope, entry: id, trashed, name });
    }
    views.push({ key: device.vault.keyring.id, entries });
  }
  for (const view of views) expect(view).toEqual(views[0]);
  const kept = new Set(views[0].entries.flatMap(({ history }) => valuesIn(history)));
  expect(world.acknowledged.size).toBeGreaterThan(10);
  expect([...world.acknowledged].filter((value) => !kept.has(value) && !world.purged.has(value))).toEqual([]);
  for (const device of everyone) device.close();
});
