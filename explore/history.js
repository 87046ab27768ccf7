// One history as far as it has gone: the real files, the model, and what was last seen on each device.
import { checkExit, checkStep } from "./invariants.js";
import { Model } from "./model.js";
import { HIDDEN_PASSPHRASE, keyringIn, personAt, vaultOf } from "./places.js";
import { readVault } from "./view.js";

const NOTHING_SEEN = { entries: [], remotes: [], items: new Set() };
/** What is typed on a device that has no passphrase left which its user knows. */
const UNKNOWN = "unknown";
const RECOVERY_CODE = /\b\w{4}(?:-\w{4}){9}(?![\w-])/;

export class History {
  model = new Model();
  /** By device: what `readVault` last gave, with the `file` that it read and the `passphrase` that opened it. */
  views = {};
  /** The steps since the starting state: `{ step, choices }`. */
  path = [];
  /** Those of the last step: `{ invariant, what, detail }`. */
  violations = [];
  /** Hears of every command, to show a history in full. */
  onCommand;
  #acting;

  /** `released` lists the devices that run an earlier release beside this one. They are not judged. */
  constructor(computer, world, released = []) {
    this.computer = computer;
    this.world = world;
    this.released = released;
  }

  fork() {
    const { computer, world, released, model, views, path, onCommand } = this;
    const copies = { model: model.fork(), views: { ...views }, path, onCommand };
    return Object.assign(new History(computer, world, released), copies);
  }

  /** Equal for histories that have the same future. */
  get digest() {
    const lastSeen = Object.values(this.views).map(({ file }) => file.digest);
    return `${this.world.digest} ${this.model.digest} ${lastSeen}`;
  }

  violate(invariant, what, detail) {
    if (this.released.includes(this.#acting)) return;
    if (this.violations.some((known) => known.invariant === invariant && known.what === what)) return;
    this.violations.push({ invariant, what, detail: detail.trim() });
  }

  #environment(passphrase = UNKNOWN, more = {}) {
    return { ...more, COFFER_PASSPHRASE: passphrase, COFFER_HIDDEN_PASSPHRASE: HIDDEN_PASSPHRASE };
  }

  /** Runs a command with the passphrase that the device's user knows. `readsDamage` if it reads a damaged copy. */
  async coffer(device, words, { env, stdin, answer, readsDamage } = {}) {
    const passphrase = env?.COFFER_PASSPHRASE ?? this.model.devices[device].passphrase;
    const invocation = { words, stdin, answer, env: this.#environment(passphrase, env) };
    const result = await this.computer.command(this.world, device, invocation);
    this.world = result.world;
    this.onCommand?.(device, words, result);
    this.#acting = device;
    checkExit(this, device, words, result, readsDamage);
    this.#acting = undefined;
    return result;
  }

  /** Runs a command to see what it would do. */
  probe(device, words, passphrase = this.model.devices[device].passphrase, world = this.world) {
    return this.computer.command(world, device, { words, env: this.#environment(passphrase) });
  }

  /** See `Computer.withVault`. The caller decides whether to go on in the world that results. */
  withVault(device, use) {
    const { passphrase = UNKNOWN } = this.model.devices[device];
    return this.computer.withVault(this.world, device, vaultOf(device), { passphrase }, use);
  }

  /** New slots are the device's own work: `claim.passphrase` opens a passphrase, and a code has been printed. */
  async #learnKeys(device, claim) {
    const { model } = this;
    const { keyring: before, passphrase } = model.devices[device];
    const keyring = keyringIn(this.world.get(vaultOf(device)));
    if (keyring.key === before?.key) return;
    const made = keyring.slots.filter(({ id }) => !model.slots.has(id));
    const act = made.length > 0 && model.record(device, "key").name;
    for (const { id, kind } of made) {
      const secret = kind === "recovery" ? RECOVERY_CODE.exec(claim.output)?.[0] : (claim.passphrase ?? passphrase);
      model.slots.set(id, { kind, secret, act });
      if (secret) model.note(personAt(device), "knows", secret);
    }
    if (before) {
      const gone = before.slots.map(({ id }) => id).filter((id) => !keyring.slots.some((slot) => slot.id === id));
      for (const id of [before.key, ...gone, ...(claim.retires ?? [])]) model.note(device, "dropped", id);
    }
    if (claim.acceptsOlderKeys)
      for (const { id } of [{ id: keyring.key }, ...keyring.slots]) model.forget(device, "dropped", id);
    const usable = model.unlockedSlots(device, keyring).filter(({ kind }) => kind === "passphrase");
    const wanted = [claim.retires && claim.passphrase, passphrase, ...usable.map(({ secret }) => secret)];
    model.update(device, { keyring, passphrase: wanted.find((one) => usable.some(({ secret }) => secret === one)) });
    model.update(device, { syncSecret: (await this.probe(device, ["remote", "secret"])).stdout.trim() });
  }

  /**
   * Looks at a device after a step, and holds it to the invariants. The claim says what the step set out to do:
   * `passphrase`, `output` and `retires` for keys; `mends`, `goesBack` and `replacesFile` for a repair or a restore;
   * and `record(before, after)`, which brings the model up to date once the outcome is known.
   */
  async review(device, worldBefore, claim = {}) {
    const { model } = this;
    const { keyring: keyringBefore, damage } = model.devices[device];
    const before = this.views[device] ?? NOTHING_SEEN;
    this.#acting = device;
    await this.#learnKeys(device, claim);
    if (claim.mends) model.update(device, { damage: undefined });
    const { value, error } = await this.withVault(device, readVault);
    const { passphrase } = model.devices[device];
    const after = value ? { ...value, passphrase, file: this.world.get(vaultOf(device)) } : before;
    // Damage may put an item out of reach. Whether it is lost shows when the vault has been mended.
    if (value && model.devices[device].damage) after.items = new Set([...before.items, ...value.items]);
    claim.record?.(before, value && after);
    this.views[device] = after;
    model.update(device, { isReadable: !error });
    for (const item of after.items) if (!before.items.has(item)) model.note(device, "held", item);
    if (error && passphrase && !model.devices[device].damage) {
      this.violate("contained", "a vault that should be sound cannot be read", `${device}: ${error.message}`);
    }
    const change = { device, before, after, keyringBefore, worldBefore, claim: { ...claim, damage } };
    if (keyringBefore) await checkStep(this, change);
    this.#acting = undefined;
  }
}
