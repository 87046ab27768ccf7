// The first step of a sync: open what has arrived, and follow the keys that it brings.
import { Key } from "../crypto/key.ts";
import { parseCode } from "../vault/code.ts";
import { CofferError, hasCode } from "../vault/errors.ts";
import { fingerprint } from "../vault/keys/keyring.ts";
import { foreignCopy, type Reconciliation, reconcile } from "../vault/keys/reconcile.ts";
import { Pack } from "../vault/packs/pack.ts";
import type { OnProgress } from "../vault/types.ts";
import type { Vault } from "../vault/vault.ts";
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
  /** Why its keyring has not been followed. */
  unsettled?: { question: CofferError; behind: boolean };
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

export class Intake {
  readonly #vault: Vault;
  readonly #report: SyncReport;
  readonly #choices: SyncChoices;
  readonly #onProgress: OnProgress | undefined;
  /** Every sync secret worth trying, by fingerprint. They are copies, because the keyring may be replaced. */
  readonly #secrets = new Map<string, Key>();

  constructor(vault: Vault, report: SyncReport, choices: SyncChoices, onProgress?: OnProgress) {
    this.#vault = vault;
    this.#report = report;
    this.#choices = { ...choices };
    this.#onProgress = onProgress;
  }

  #learn(secret: Key | undefined): boolean {
    const isNew = secret !== undefined && !this.#secrets.has(fingerprint(secret));
    if (isNew) this.#secrets.set(fingerprint(secret), secret);
    else secret?.wipe();
    return isNew;
  }

  async #judge({ vault, keyring }: Pack): Promise<Reconciliation | undefined> {
    if (vault !== this.#vault.keyring.header.vault) throw foreignCopy();
    return keyring && reconcile(this.#vault, keyring, this.#choices);
  }

  /** Returns whether the vault now has other keys. If it cannot take them, the sync must fail and send nothing. */
  async #follow(arrival: Arrival, pack: Pack): Promise<boolean> {
    const outcome = await this.#judge(pack).catch((error: unknown) => blame(arrival, error));
    if (!outcome) return false;
    arrival.unsettled = "question" in outcome ? outcome : undefined;
    if ("question" in outcome || !outcome.rekeying) return false;
    // The user confirmed one list of slots, which says nothing of a further branch.
    if (outcome.confirmed) this.#choices.keepSlots = undefined;
    this.#vault.write(() => {}, { ...outcome.rekeying, onProgress: this.#onProgress });
    this.#report.received.keys = outcome.relation;
    return true;
  }

  /** Each secret or keyring may open more, so this goes round until nothing new is learnt. */
  async #settle(arrivals: Arrival[]): Promise<void> {
    const { syncSecret } = this.#choices;
    if (syncSecret !== undefined) this.#learn(Key.take(parseCode("sync", syncSecret)));
    for (let learnt = true; learnt; ) {
      learnt = false;
      for (const secret of this.#vault.keyring.secrets.syncSecrets) this.#learn(secret.clone());
      for (const arrival of arrivals) {
        unwrapArrival(arrival, this.#secrets);
        const { content } = arrival;
        if (!content || arrival.fault) continue;
        const isNews =
          content instanceof Pack ? await this.#follow(arrival, content) : this.#learn(secretIn(content, this.#vault));
        learnt ||= isNews;
      }
    }
  }

  /** Puts the most pressing open question in the report. */
  #ask(arrivals: Arrival[]): void {
    const report = this.#report;
    const { secrets, syncSecret } = this.#vault.keyring;
    const ours = secrets.syncSecrets.map(fingerprint);
    for (const arrival of arrivals) {
      const { content, secret } = arrival;
      if (!content || content instanceof Pack || ours.includes(content.secret)) continue;
      const question = new CofferError("keys-changed", "the sync secret was replaced on another device");
      arrival.unsettled = { question, behind: secret === fingerprint(syncSecret) };
      if (!this.#secrets.has(content.secret)) report.needs = "sync-secret";
    }
    const open = arrivals.flatMap(({ unsettled }) => unsettled ?? []);
    report.stopped = open.some(({ behind }) => behind);
    // Its keys may have shut someone out, and there is no telling. Under a replaced secret, that someone may have written it.
    if (arrivals.some((arrival) => isTooNew(arrival) && !ours.slice(1).includes(arrival.secret ?? ""))) {
      report.stopped = true;
      report.warnings.push("another device writes a newer format; upgrade Coffer here");
    }
    report.warnings.push(...new Set(open.map(({ question }) => question.message)));
    const refused = open.find(({ question }) => hasCode(question, "wrong-passphrase", "locked"));
    if (refused && report.received.keys === "same") throw refused.question;
    // A keyring that seems to lag is still the way on, if it lies under a sync secret that has replaced ours.
    const isInTheWay = ({ content, unsettled, secret = "" }: Arrival) =>
      content instanceof Pack && unsettled && (unsettled.behind || (report.stopped && !ours.includes(secret)));
    const toConfirm = open.find(({ question }) => question.code === "confirm-slots");
    if (toConfirm) Object.assign(report, { needs: "confirm-slots", slots: toConfirm.question.details.slots });
    else if (arrivals.some(isInTheWay)) report.needs = "passphrase";
  }

  async run(arrivals: Arrival[]): Promise<void> {
    if (arrivals.length === 0) return;
    try {
      await this.#settle(arrivals);
      this.#ask(arrivals);
    } finally {
      for (const secret of this.#secrets.values()) secret.wipe();
    }
  }
}
