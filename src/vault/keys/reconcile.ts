// What to do about the keyrings of other copies of the vault. All that are on offer are weighed together, because
// one of them may shut out the author of another.
import type { Key } from "../../crypto/key.ts";
import type { Contents } from "../contents.ts";
import { damaged } from "../encoding.ts";
import { CofferError } from "../errors.ts";
import { getLocal, setLocal } from "../local.ts";
import type { Credentials, MergeReport } from "../types.ts";
import type { Rekeying, Vault } from "../vault.ts";
import { type Keyring, type KeyringHeader, parseKeyring } from "./keyring.ts";
import {
  agreeOnSlots,
  describeSlots,
  hasSlot,
  joinKeyrings,
  joinSilently,
  lagsBehind,
  revokesBeyond,
  shareAncestor,
  slotQuestion,
} from "./lineage.ts";
import { KeyringOpener, keyAmong } from "./opener.ts";
import { slotsOpenedBy, wrongCredentials } from "./slot.ts";

export interface KeyChoices {
  /** What opens the other copy, where this session's slot does not. */
  credentials?: Credentials;
  /** The slots that survive a join, as the user confirmed them. */
  keepSlots?: string[];
}

export interface KeyQuestion {
  error: CofferError;
  /** The fingerprints of the keyrings that it is about. */
  about: string[];
  /** Whether one of them may have shut out someone who can still read what this copy writes. */
  behind: boolean;
}

export interface KeyringChange {
  relation: Extract<MergeReport["keys"], "adopted" | "joined">;
  rekeying: Rekeying;
  /** Call it in the write that takes the new keyring. */
  record(contents: Contents): void;
  warnings: string[];
}

export function foreignCopy(): CofferError {
  return new CofferError("foreign", "that is a copy of another vault", { hint: "export from it and import instead" });
}

/** The slots that came from other copies without a question. Any other was made or confirmed here. */
const unconfirmedSlots = (contents: Contents) => getLocal<string[]>(contents, "unconfirmed-slots") ?? [];

const descendsFrom = (keyring: Keyring, id: string) => keyring.generation(id) !== undefined;
const newestOf = (all: Keyring[]) => all.filter((a) => !all.some((b) => b !== a && descendsFrom(b, a.id)));

/** The same as `lagsBehind`, as far as a keyring shows it unopened. Such a copy will ask its own user. */
function seemsToLag({ slots }: KeyringHeader, other: Keyring): boolean {
  const isRetired = ({ id }: { id: string }) => other.secrets.retired.includes(id);
  return slots.some(isRetired) && slots.every((slot) => isRetired(slot) || hasSlot(other, slot.id));
}

function recoveryWarnings(before: Keyring, after: Keyring): string[] {
  const codesIn = (keyring: Keyring) => describeSlots(keyring).filter(({ kind }) => kind === "recovery");
  const lost = codesIn(before).filter(({ id }) => !hasSlot(after, id));
  if (lost.length === 0) return [];
  if (codesIn(after).length === 0) return ['no recovery code is left; "coffer key add --recovery" makes one'];
  return lost.map(({ label }) => `the recovery code "${label}" that this copy had no longer opens the vault`);
}

export class KeyOffers {
  readonly #vault: Vault;
  readonly #choices: KeyChoices;
  readonly #opener: KeyringOpener;
  readonly #opened = new Map<string, Keyring>();
  readonly #closed = new Map<string, KeyringHeader>();
  /** Our slots that the given credentials open as well. */
  #twins: string[] | undefined;

  constructor(vault: Vault, choices: KeyChoices) {
    this.#vault = vault;
    this.#choices = choices;
    this.#opener = new KeyringOpener([choices.credentials]);
  }

  /** Those on offer that have opened, and are not of this vault's own line. */
  get opened(): Keyring[] {
    return [...this.#opened.values()];
  }

  /** The vault key of a copy whose keyring has opened, whether or not this vault has taken it. */
  keyOf(id: string): Key | undefined {
    return keyAmong(this.opened, id);
  }

  /** Throws for a keyring that is damaged, or another vault's. */
  async add(bytes: Uint8Array): Promise<void> {
    const [vault, header, { credentials }] = [this.#vault, parseKeyring(bytes), this.#choices];
    if (header.vault !== vault.id) throw foreignCopy();
    if (header.key === vault.keyring.id || descendsFrom(vault.keyring, header.key) || this.#opened.has(header.key))
      return;
    const theirs = this.#opener.keep(vault.openKeyring(bytes)) ?? (await this.#opener.open(bytes));
    if (!theirs) return void this.#closed.set(header.key, header);
    if (!shareAncestor(vault.keyring, theirs)) throw foreignCopy();
    if (![vault.keyring, ...this.opened].every((other) => agreeOnSlots(other, theirs))) {
      throw damaged("the other copy's keyring");
    }
    this.#closed.delete(header.key);
    this.#opened.set(header.key, theirs);
    if (!credentials || this.#opener.unlockedSlots.length === 0) return;
    const slots = vault.keyring.header.slots.filter(({ id }) => !theirs.secrets.retired.includes(id));
    const apart = slots.filter(({ id }) => !hasSlot(theirs, id));
    this.#twins ??= (await slotsOpenedBy(vault.id, apart, credentials)).map(({ id }) => id);
  }

  /** Unopened keyrings that are not known to be older than one that opened. */
  #unopened(): { header: KeyringHeader; lags: boolean }[] {
    const known = [this.#vault.keyring, ...this.opened];
    return [...this.#closed.values()]
      .filter(({ key }) => !known.some((keyring) => descendsFrom(keyring, key)))
      .map((header) => ({ header, lags: known.some((keyring) => seemsToLag(header, keyring)) }));
  }

  #askPassphrase(headers: KeyringHeader[], message: string): CofferError {
    const { credentials } = this.#choices;
    const slots = headers.flatMap((header) => header.slots);
    if (credentials && this.#opener.unlockedSlots.length === 0) return wrongCredentials(slots, credentials);
    return new CofferError("keys-changed", message);
  }

  /** The fingerprints of the keyrings that merely lag, and that only an earlier passphrase opens. */
  get lagging(): { about: string[]; error: CofferError } | undefined {
    const headers = this.#unopened().flatMap(({ header, lags }) => (lags ? header : []));
    if (headers.length === 0) return undefined;
    const error = this.#askPassphrase(headers, "the other copy still has an earlier passphrase");
    return { about: headers.map(({ key }) => key), error };
  }

  #change(branches: Keyring[], dropped: string[], confirmed: boolean): KeyringChange | undefined {
    const ours = this.#vault.keyring;
    const [only] = branches.length === 1 ? branches : [];
    if (only === ours) return undefined;
    const keyring = only?.clone() ?? joinKeyrings(branches, dropped);
    const unlockedSlot = hasSlot(keyring, this.#vault.slot) ? undefined : this.#opener.slotFor(keyring);
    if (!unlockedSlot && !hasSlot(keyring, this.#vault.slot)) {
      keyring.wipe();
      throw new CofferError("invalid", "none of the passphrases to keep is one that you have just used", {
        hint: "keep yours, or unlock with one that stays",
      });
    }
    const arrived = keyring.header.slots.flatMap(({ id }) =>
      hasSlot(ours, id) || id === unlockedSlot?.slot ? [] : id,
    );
    return {
      relation: only ? "adopted" : "joined",
      rekeying: { follows: ours.id, keyring, unlockedSlot },
      warnings: recoveryWarnings(ours, keyring),
      record(contents) {
        const unconfirmed = confirmed ? [] : [...unconfirmedSlots(contents), ...arrived];
        setLocal(contents, "unconfirmed-slots", unconfirmed.length > 0 ? unconfirmed : undefined);
      },
    };
  }

  /** Of two slots that are known to have one passphrase, ours goes: replacing the other must leave none. */
  #droppedBy(keepSlots: string[], slots: { id: string }[]): string[] {
    const given = this.#opener.unlockedSlots.map(({ slot }) => slot);
    const keepsTheirs = slots.some(({ id }) => given.includes(id) && keepSlots.includes(id));
    const isTwin = (id: string) => keepsTheirs && !given.includes(id) && this.#twins?.includes(id);
    return slots.map(({ id }) => id).filter((id) => !keepSlots.includes(id) || isTwin(id));
  }

  /**
   * Decides, and changes nothing: the caller writes with the change.
   * `unread` says that further keys are known of and cannot be read. Like a keyring that does not open, they could
   * exclude any of the others, so only those that the user has opened are then followed. `dismiss` gives both up.
   * `withLagging` joins in the copies that merely lag, which changes no slot.
   */
  decide({ unread = false, dismiss = false, withLagging = false }): {
    change?: KeyringChange;
    questions: KeyQuestion[];
  } {
    const { keyring: ours, slot } = this.#vault;
    const questions: KeyQuestion[] = [];
    const closed = this.#unopened().flatMap(({ header, lags }) => (lags ? [] : header));
    if (closed.length > 0) {
      const error = this.#askPassphrase(closed, "the passphrase was changed on another copy of this vault");
      questions.push({ error, about: closed.map(({ key }) => key), behind: true });
    }
    const given = this.#opener.unlockedSlots.map((unlockedSlot) => unlockedSlot.slot);
    const waits = !dismiss && (unread || closed.length > 0);
    const offered = this.opened.filter((theirs) => !waits || given.some((id) => hasSlot(theirs, id)));
    const all = [ours, ...offered.filter(({ id }) => !descendsFrom(ours, id))];
    const lagging = all.filter((a) => a !== ours && all.some((b) => lagsBehind(a, b)));
    const branches = newestOf(all.filter((keyring) => !lagging.includes(keyring)));
    const joined = withLagging ? newestOf([...branches, ...lagging]) : branches;
    if (joinSilently(branches)) return { change: this.#change(joined, [], false), questions };

    const unconfirmed = this.#vault.read(unconfirmedSlots);
    const isOwn = (id: string) => [slot, ...given].includes(id) || (hasSlot(ours, id) && !unconfirmed.includes(id));
    const question = slotQuestion(ours, branches, isOwn);
    const { keepSlots } = this.#choices;
    if (keepSlots) return { change: this.#change(joined, this.#droppedBy(keepSlots, question.slots), true), questions };
    const theirs = branches.filter((branch) => branch !== ours);
    questions.push({
      error: new CofferError("confirm-slots", "the ways into the vault were changed on two copies apart", question),
      about: theirs.map(({ id }) => id),
      behind: theirs.some((branch) => revokesBeyond(branch, ours)),
    });
    return { questions };
  }

  wipe(): void {
    this.#opener.wipe();
  }
}
