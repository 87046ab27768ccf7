// The first step of a sync: open what has arrived from every remote, and settle the keys that it brings.
import { Key } from "../crypto/key.ts";
import { parseCode } from "../vault/code.ts";
import { type CofferError, hasCode } from "../vault/errors.ts";
import { fingerprint } from "../vault/keys/keyring.ts";
import { revokesBeyond } from "../vault/keys/lineage.ts";
import { foreignCopy, KeyOffers, type KeyQuestion } from "../vault/keys/reconcile.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { MergeReport, OnProgress } from "../vault/types.ts";
import type { Vault } from "../vault/vault.ts";
import type { Standing } from "./gate.ts";
import type { RemoteFile } from "./remote.ts";
import type { SyncChoices, SyncReport } from "./report.ts";
import { type Handover, secretIn, unwrapFile } from "./wrapping.ts";

export interface Arrival {
  file: RemoteFile;
  /** Dropped once it has been unwrapped. */
  wrapped?: Uint8Array;
  content?: Pack | Handover;
  /** The fingerprint of the sync secret that opened it. */
  secret?: string;
  /** Why it is of no use. */
  fault?: CofferError;
  /** For a handover: whether it tells of a sync secret that is not this vault's. */
  unsettled?: boolean;
}

/** Notes on the arrival a fault that is its own, and not this vault's. */
export function blame(arrival: Arrival, error: unknown): void {
  if (!hasCode(error, "damaged", "foreign", "newer-format")) throw error;
  arrival.fault = error;
}

export const isTooNew = ({ fault }: Arrival): boolean => fault?.code === "newer-format";

export function unwrapArrival(arrival: Arrival, secrets: Map<string, Key>): void {
  for (const [id, secret] of secrets) {
    if (!arrival.wrapped || arrival.fault) return;
    try {
      arrival.content = unwrapFile(secret, arrival.wrapped);
      if (arrival.content) Object.assign(arrival, { wrapped: undefined, secret: id });
    } catch (error) {
      arrival.secret = id;
      blame(arrival, error);
    }
  }
}

export const packIn = ({ content, fault }: Arrival): Pack | undefined =>
  content instanceof Pack && !fault ? content : undefined;

const handoverIn = ({ content }: Arrival): Handover | undefined => (content instanceof Pack ? undefined : content);

export class Intake {
  readonly #vault: Vault;
  readonly #choices: SyncChoices;
  readonly #arrivals: Arrival[];
  readonly #offers: KeyOffers;
  /** Every sync secret worth trying, by fingerprint. They are copies, because the keyring may be replaced. */
  readonly #secrets = new Map<string, Key>();
  readonly #offered = new Set<Arrival>();
  /** The fingerprints of the vault keys that were followed, and how. */
  readonly #followed = new Map<string, MergeReport["keys"]>();
  readonly #warnings: string[] = [];
  #questions: KeyQuestion[] = [];

  constructor(vault: Vault, arrivals: Arrival[], choices: SyncChoices) {
    this.#vault = vault;
    this.#arrivals = arrivals;
    this.#choices = { ...choices };
    this.#offers = new KeyOffers(vault, this.#choices);
  }

  #learn(secret: Key | undefined): void {
    if (secret && !this.#secrets.has(fingerprint(secret))) this.#secrets.set(fingerprint(secret), secret);
    else secret?.wipe();
  }

  trySecret(code: string | undefined): void {
    if (code !== undefined) this.#learn(Key.take(parseCode("sync", code)));
  }

  async #offer(arrival: Arrival, { vault, keyring }: Pack): Promise<void> {
    this.#offered.add(arrival);
    if (vault !== this.#vault.id) throw foreignCopy();
    if (keyring) await this.#offers.add(keyring);
  }

  /** Each secret or keyring may open more, so this goes round until nothing new is learnt. */
  async #open(): Promise<void> {
    for (let known = -1; known < this.#secrets.size + this.#offers.opened.length; ) {
      known = this.#secrets.size + this.#offers.opened.length;
      for (const { secrets } of [this.#vault.keyring, ...this.#offers.opened]) {
        for (const secret of secrets.syncSecrets) this.#learn(secret.clone());
      }
      for (const arrival of this.#arrivals) {
        unwrapArrival(arrival, this.#secrets);
        const { content, fault } = arrival;
        if (!content || fault || this.#offered.has(arrival)) continue;
        if (content instanceof Pack) await this.#offer(arrival, content).catch((error) => blame(arrival, error));
        else this.#learn(secretIn(content, this.#vault));
      }
    }
  }

  /** The handovers of a sync secret that no keyring which has opened accounts for. */
  #strangeHandovers(arrivals: Arrival[]): Handover[] {
    const keyrings = [this.#vault.keyring, ...this.#offers.opened];
    const known = keyrings.flatMap(({ secrets }) => secrets.syncSecrets.map(fingerprint));
    return arrivals.flatMap((arrival) => handoverIn(arrival) ?? []).filter(({ secret }) => !known.includes(secret));
  }

  /** Those that tell of keys which cannot be judged: a newer format, or a pack whose keyring has yet to come. */
  #unreadKeys(arrivals: Arrival[]): Arrival[] {
    const { keyring } = this.#vault;
    // Under a replaced secret, someone who was shut out may have written it.
    const replaced = keyring.secrets.syncSecrets.slice(1).map(fingerprint);
    const carried = new Set(
      this.#arrivals.flatMap((arrival) => (packIn(arrival)?.keyring && packIn(arrival)?.key) ?? []),
    );
    const isUnknown = (key?: string) =>
      key && !carried.has(key) && !keyring.generation(key) && !this.#offers.keyOf(key);
    return arrivals.filter(
      (arrival) => (isTooNew(arrival) || isUnknown(packIn(arrival)?.key)) && !replaced.includes(arrival.secret ?? ""),
    );
  }

  #hasUnread(): boolean {
    return this.#strangeHandovers(this.#arrivals).length + this.#unreadKeys(this.#arrivals).length > 0;
  }

  /** Takes the keys that need no question, or whose question is answered. If it cannot, the sync must end. */
  async settle(onProgress?: OnProgress): Promise<void> {
    const { held } = this.#choices;
    while (this.#arrivals.length > 0) {
      await this.#open();
      const how = { unread: this.#hasUnread(), dismiss: held === "discard", withLagging: held === "merge" };
      const { change, questions } = this.#offers.decide(how);
      this.#questions = questions;
      if (!change) return;
      const { relation, rekeying, record, warnings } = change;
      const news = rekeying.keyring.secrets.generations.filter(({ id }) => !this.#vault.keyring.generation(id));
      try {
        this.#vault.write(record, { ...rekeying, onProgress });
      } catch (error) {
        for (const unused of [rekeying.keyring, rekeying.unlockedSlot]) unused?.wipe();
        throw error;
      }
      for (const { id } of news) this.#followed.set(id, relation);
      this.#warnings.push(...warnings);
      // The user confirmed one list of slots, which says nothing of a further branch.
      if (relation === "joined") this.#choices.keepSlots = undefined;
      // The slot that the session now has may open more.
      this.#offered.clear();
    }
  }

  lacksSecret(arrivals: Arrival[]): boolean {
    return this.#strangeHandovers(arrivals).some(({ secret }) => !this.#secrets.has(secret));
  }

  /** The error of credentials that were given and opened nothing. */
  get refusal(): CofferError | undefined {
    const errors = [...this.#questions, ...this.#laggingInTheWay(this.#arrivals)].map(({ error }) => error);
    return this.#followed.size > 0 ? undefined : errors.find((error) => hasCode(error, "wrong-passphrase", "locked"));
  }

  /** A keyring that seems to lag must be opened after all if its contents are asked for, or it lies under a newer sync secret. */
  #laggingInTheWay(arrivals: Arrival[]): KeyQuestion[] {
    const { lagging } = this.#offers;
    if (!lagging) return [];
    const ours = this.#vault.keyring.secrets.syncSecrets.map(fingerprint);
    const isAskedFor = this.#choices.held === "merge" || this.#choices.held === "preview";
    const isInTheWay = (arrival: Arrival) =>
      lagging.about.includes(packIn(arrival)?.key ?? "") && (isAskedFor || !ours.includes(arrival.secret ?? ""));
    return arrivals.some(isInTheWay) ? [{ ...lagging, behind: false }] : [];
  }

  /**
   * Puts in the report of one remote what came of its keys, and the most pressing open question.
   * Returns the fingerprints of the vault keys and sync secrets there that may shut out someone who has ours.
   */
  report(arrivals: Arrival[], report: SyncReport): string[] {
    if (arrivals.length === 0) return [];
    const { keyring } = this.#vault;
    const keys = arrivals.flatMap((arrival) => packIn(arrival)?.key ?? []);
    report.received.keys = keys.flatMap((key) => this.#followed.get(key) ?? []).at(-1) ?? "same";
    if (report.received.keys !== "same") report.warnings.push(...this.#warnings.splice(0));
    const ours = keyring.secrets.syncSecrets.map(fingerprint);
    for (const arrival of arrivals) {
      const handover = handoverIn(arrival);
      arrival.unsettled = handover && !ours.includes(handover.secret);
    }
    if (this.#choices.held === "discard") return [];

    const questions = [
      ...this.#questions.filter(({ about }) => about.some((key) => keys.includes(key))),
      ...this.#laggingInTheWay(arrivals),
    ];
    const handovers = arrivals.filter(({ unsettled }) => unsettled);
    const unread = this.#unreadKeys(arrivals);
    const said: [boolean, string][] = [
      [handovers.length > 0, "the sync secret was replaced on another device"],
      [unread.some(isTooNew), "another device writes a newer format; upgrade Coffer here"],
      [!unread.every(isTooNew), "another device has changed the keys, and the pack that carries them has not arrived"],
    ];
    report.warnings.push(...said.flatMap(([holds, text]) => (holds ? text : [])));
    report.warnings.push(...questions.map(({ error }) => error.message));
    const revoking = this.#offers.opened.filter((theirs) => keys.includes(theirs.id) && revokesBeyond(theirs, keyring));
    const awaited = [
      ...questions.flatMap(({ behind, about }) => (behind ? about : [])),
      ...handovers.flatMap((arrival) => (arrival.secret === ours[0] && handoverIn(arrival)?.secret) || []),
      ...revoking.map(({ id }) => id),
    ];
    report.stopped = awaited.length > 0 || unread.some(isTooNew);

    const toConfirm = questions.find(({ error }) => error.code === "confirm-slots")?.error.details;
    if (toConfirm)
      Object.assign(report, { needs: "confirm-slots", slots: toConfirm.slots, removedSlots: toConfirm.removedSlots });
    else if (questions.length > 0) report.needs = "passphrase";
    else if (this.lacksSecret(arrivals)) report.needs = "sync-secret";
    return awaited;
  }

  /** How the gate is to take the packs. */
  get standing(): Standing {
    const { held } = this.#choices;
    const isOpen = this.#arrivals.length > 0 && (this.#questions.length > 0 || this.#hasUnread());
    return {
      trusted: held === "merge",
      keysInDoubt: isOpen && held !== "discard",
      keyOf: (id) => this.#offers.keyOf(id),
    };
  }

  wipe(): void {
    for (const held of [this.#offers, ...this.#secrets.values()]) held.wipe();
  }
}
