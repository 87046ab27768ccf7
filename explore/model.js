// The reference model: who did what, and who could have known of it. It knows nothing of packs or of merging.
import { digestOf } from "./machine/world.js";
import { DEVICES, OWNERS_DEVICES, personAt } from "./places.js";

export const setsValue = ({ password, file }) => Boolean(password || file);

export class Model {
  /** By name: `{ passphrase, syncSecret, keyring, acts, damage }`, where `acts` is a count. */
  devices = Object.fromEntries(DEVICES.map((device) => [device, { acts: 0 }]));
  /** What was acknowledged, by names such as "A2": `{ name, by, kind, items }`, and what its kind adds. */
  acts = new Map();
  /** The act that wrote each item. */
  origins = new Map();
  /** By id: `{ kind, secret, act }`. */
  slots = new Map();
  /** Each device's last whole vault on each remote: `{ by, remote, files, passphrase, shutsOut }`. */
  uploads = new Map();
  /**
   * "PERSON knows SECRET"        "DEVICE held ITEM"         "DEVICE dropped SLOT-OR-KEY"   "DEVICE is warned"
   * "ACT reached CHANNEL"        "ACT is admitted"          "DEVICE is suspect"            "history has EVENT"
   * "ITEM is sent"               "ITEM is endangered"       "ITEM is on-the-drive"         "ITEM is reported"
   * "DEVICE saved ITEM"          "DEVICE has let-go"
   */
  #facts = new Set();

  fork() {
    const model = new Model();
    model.devices = { ...this.devices };
    for (const table of ["acts", "origins", "slots", "uploads"]) model[table] = new Map(this[table]);
    model.#facts = new Set(this.#facts);
    return model;
  }

  get digest() {
    const tables = [this.acts, this.slots, this.uploads].map((table) =>
      [...table].sort(([a], [b]) => (a < b ? -1 : 1)),
    );
    return digestOf(JSON.stringify([this.devices, tables, [...this.#facts].sort()]));
  }

  note(subject, verb, object) {
    this.#facts.add(`${subject} ${verb} ${object}`);
  }

  forget(subject, verb, object) {
    this.#facts.delete(`${subject} ${verb} ${object}`);
  }

  has(subject, verb, object) {
    return this.#facts.has(`${subject} ${verb} ${object}`);
  }

  happened(...events) {
    return events.some((event) => this.has("history", "has", event));
  }

  update(device, changes) {
    this.devices[device] = { ...this.devices[device], ...changes };
  }

  /** The name of the device's next act, which also serves as a password or a passphrase that nobody has used. */
  nextName(device) {
    return `${device}${this.devices[device].acts + 1}`;
  }

  record(device, kind, details = {}) {
    const act = { name: this.nextName(device), by: device, kind, items: [], ...details };
    this.update(device, { acts: this.devices[device].acts + 1 });
    this.acts.set(act.name, act);
    if (kind === "write") for (const item of act.items) this.origins.set(item, act);
    return act;
  }

  actsOf(kind) {
    return [...this.acts.values()].filter((act) => act.kind === kind);
  }

  // Keys

  /** The slots of a keyring that the person at `device` can open, as `{ id, kind, secret }`. */
  unlockedSlots(device, { slots }) {
    const known = slots.map(({ id }) => ({ id, ...this.slots.get(id) }));
    return known.filter(({ secret }) => this.has(personAt(device), "knows", secret));
  }

  /** Whether the keys on `device` leave L's user no way in. */
  shutsOut(device) {
    return this.unlockedSlots("L", this.devices[device].keyring).length === 0;
  }

  isHonest(device) {
    return device !== "L" || !OWNERS_DEVICES.some((owners) => this.shutsOut(owners));
  }

  /** Whether L made this slot, it got in fairly, and the owner has not removed it since. */
  isWelcome(id) {
    const act = this.acts.get(this.slots.get(id)?.act);
    return act?.by === "L" && this.isEntitled(act) && !OWNERS_DEVICES.some((owners) => this.has(owners, "dropped", id));
  }

  // What L did counts once the owner has asked for it, or has taken it in with no way to know better.

  isEntitled(act) {
    return act.by !== "L" || this.has(act.name, "is", "admitted");
  }

  admit(act) {
    this.note(act.name, "is", "admitted");
  }

  /** A channel is a remote, the drive, or L's own file. */
  releaseFromL(channels) {
    for (const act of this.acts.values()) {
      if (act.by === "L") for (const channel of channels) this.note(act.name, "reached", channel);
    }
  }

  admitFrom(channels) {
    for (const act of this.acts.values()) {
      if (channels.some((channel) => this.has(act.name, "reached", channel))) this.admit(act);
    }
  }

  /** The uploads that lie whole on their remotes. */
  standingUploads(world) {
    return [...this.uploads.values()].filter(({ files }) =>
      files.every(([path, is]) => world.get(path)?.digest === is),
    );
  }

  /** Whether `device` has shut L out, or has met that change on a remote, or meets it wherever it now looks. */
  couldKnow(device, world, channels) {
    const revocations = this.standingUploads(world).filter(({ shutsOut }) => shutsOut);
    return (
      this.shutsOut(device) ||
      this.has(device, "is", "warned") ||
      channels.every((channel) => revocations.some(({ remote }) => remote === channel))
    );
  }

  // Contents

  /**
   * An erasure covers what its author had. It also takes along a move to the trash that crossed it, and a hidden
   * entry's restoring, which no merge can open to keep the entry whole.
   */
  erasuresOf(item) {
    const write = this.origins.get(item);
    const endsInTrash = ({ name }) =>
      this.actsOf("write").some((later) => later.trashed && (later.name === name || later.saw.includes(name)));
    const isEmptyHanded = write && !setsValue(write) && (this.actsOf("hide").length > 0 || endsInTrash(write));
    const covered = isEmptyHanded ? [item, ...write.saw.flatMap((name) => this.acts.get(name).items)] : [item];
    return this.actsOf("erase").filter(({ items }) => covered.some((one) => items.includes(one)));
  }

  /** An attaching that crosses a hiding is out of sight until its bytes are there. */
  fileAwaitedBy(item) {
    const { file } = this.origins.get(item) ?? {};
    return file && item.startsWith("revision") && this.actsOf("hide").length > 0 ? `file ${file}` : undefined;
  }

  /** Whether every copy may be gone through no fault of Coffer's: damaged or restored over, and safe on no remote. */
  mayBeGone(item) {
    const file = this.fileAwaitedBy(item);
    if (file && this.mayBeGone(file)) return true;
    const isSafe = this.has(item, "is", "sent") && !this.happened("remote fault", "discard", "key change");
    return (this.has(item, "is", "endangered") && !isSafe) || this.has(item, "is", "reported");
  }

  /** The writes among an entry's versions. One made where nothing could be read back is known by its password. */
  writesIn({ versions }) {
    const writeOf = ({ revision, password }) => {
      const blind = this.origins.get(`password ${password}`);
      return this.origins.get(revision) ?? (blind?.isBlind ? blind : undefined);
    };
    return [...new Set(versions.flatMap((version) => writeOf(version) ?? []))];
  }
}

/** Those that no other was made in sight of. Each of them must show, in force or as a side of a conflict. */
export function latestOf(writes) {
  return writes.filter(({ name }) => !writes.some(({ saw }) => saw.includes(name)));
}
