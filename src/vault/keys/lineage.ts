// How two keyrings of one vault relate, and how those that grew apart are joined.
import { Key, secretsEqual } from "../../crypto/key.ts";
import { CofferError } from "../errors.ts";
import type { SlotChoice, SlotQuestion } from "../questions.ts";
import { fingerprint, Keyring, type KeyringPlan, slotLine } from "./keyring.ts";

function unique<T>(items: T[], idOf: (item: T) => string): T[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(idOf(item)).size);
}

/** The vault key `id`, and every one that came before it. */
export function ancestry(keyring: Keyring, id: string): Set<string> {
  const known = new Set([id]);
  for (const next of known) for (const parent of keyring.generation(next)?.parents ?? []) known.add(parent);
  return known;
}

/** Whether someone who has since been shut out knows the earlier vault key `id`. */
export function revokedSince(keyring: Keyring, id: string): boolean {
  const known = ancestry(keyring, id);
  return keyring.secrets.generations.some((generation) => generation.revokes && !known.has(generation.id));
}

/** Whether `keyring` has shut out someone whom `other` does not know to be shut out. */
export function revokesBeyond(keyring: Keyring, other: Keyring): boolean {
  return keyring.secrets.generations.some(({ id, revokes }) => revokes && !other.generation(id));
}

export function shareAncestor(a: Keyring, b: Keyring): boolean {
  return a.secrets.generations.some(({ id }) => b.generation(id));
}

/** A slot never changes under its id. One that did would shut out its holder, who was not asked for a passphrase. */
export function agreeOnSlots(a: Keyring, b: Keyring): boolean {
  const sameSlots = a.header.slots.every((slot) =>
    b.header.slots.every((other) => other.id !== slot.id || slotLine(other) === slotLine(slot)),
  );
  const sameKeys = a.secrets.members.every(({ id, publicKey, authSecret }) =>
    b.secrets.members.every(
      (other) =>
        other.id !== id ||
        (other.publicKey === publicKey && secretsEqual(other.authSecret.reveal(), authSecret.reveal())),
    ),
  );
  return sameSlots && sameKeys;
}

export const hasSlot = ({ header }: Keyring, slot: string): boolean => header.slots.some(({ id }) => id === slot);

export function describeSlots({ header, secrets }: Keyring): SlotQuestion["removedSlots"] {
  return header.slots.map(({ id, kind }, index) => ({ id, label: secrets.members[index]?.label ?? "", kind }));
}

/** Whether `keyring` has missed a revocation that `other` made, and says nothing new about who may come in. */
export function lagsBehind(keyring: Keyring, other: Keyring): boolean {
  const { members, retired } = keyring.secrets;
  const isRetired = (id: string) => other.secrets.retired.includes(id);
  return (
    revokesBeyond(other, keyring) &&
    !revokesBeyond(keyring, other) &&
    retired.every(isRetired) &&
    members.every(({ id }) => isRetired(id) || hasSlot(other, id))
  );
}

/**
 * Someone who was shut out can still branch from a keyring that they once opened. So a join needs
 * the user's word unless all branches have the same slots and have seen the same revocations.
 */
export function joinSilently(branches: Keyring[]): boolean {
  const agree = (a: Keyring, b: Keyring) => a.header.slots.every(({ id }) => hasSlot(b, id)) && !revokesBeyond(a, b);
  return branches.every((a) => branches.every((b) => agree(a, b)));
}

/** The slots that a join would have, in which removal wins. `isOwn` tells those that the user is known to want. */
export function slotQuestion(ours: Keyring, branches: Keyring[], isOwn: (slot: string) => boolean): SlotQuestion {
  const removes = (branch: Keyring, id: string) => branch.secrets.retired.includes(id);
  function adviceOn(id: string): SlotChoice["advice"] {
    const makers = branches.filter((branch) => hasSlot(branch, id));
    const doubters = [ours, ...branches].filter(
      (branch) => !hasSlot(branch, id) && makers.every((maker) => revokesBeyond(branch, maker)),
    );
    if (isOwn(id) || doubters.length === 0) return "keep";
    const isOneSided = doubters.some((doubter) => makers.every((maker) => !revokesBeyond(maker, doubter)));
    return isOneSided || doubters.includes(ours) ? "drop" : "ask";
  }
  const slots = unique(branches.flatMap(describeSlots), ({ id }) => id)
    .filter(({ id }) => !branches.some((branch) => removes(branch, id)))
    .map((slot) => ({ ...slot, advice: adviceOn(slot.id) }));
  const doubted = branches.filter((branch) => [ours, ...branches].some((other) => revokesBeyond(other, branch)));
  const removedSlots = describeSlots(ours).filter(({ id }) => doubted.some((branch) => removes(branch, id)));
  return { slots, removedSlots };
}

function joinSyncSecrets(branches: Keyring[]): Key[] {
  const supersedes = (a: Keyring, b: Keyring) =>
    a.secrets.syncSecrets.map(fingerprint).includes(fingerprint(b.syncSecret));
  // Where each side replaced it, each new secret is known to the person whom the other side removed.
  const present = branches.find((a) => branches.every((b) => supersedes(a, b)))?.syncSecret ?? Key.random();
  return unique([present, ...branches.flatMap(({ secrets }) => secrets.syncSecrets)], fingerprint);
}

/** A keyring that descends from all these, with the slots that none has removed, less those that are `dropped`. */
export function joinKeyrings(branches: Keyring[], dropped: string[]): Keyring {
  const plans = branches.map(({ plan }) => plan);
  const all = <T extends { id: string }>(pick: (plan: KeyringPlan) => T[]) =>
    unique(plans.flatMap(pick), ({ id }) => id);
  const retired = [...new Set([...plans.flatMap((plan) => plan.retired), ...dropped])];
  const members = all((plan) => plan.members).filter(({ id }) => !retired.includes(id));
  if (members.length === 0) throw new CofferError("invalid", "no way into the vault would be left");
  const plan: KeyringPlan = {
    ...(Object.assign({}, ...plans.toReversed()) as KeyringPlan),
    cipher: plans.some(({ cipher }) => cipher === "cascade") ? "cascade" : "xchacha20",
    slots: all((plan) => plan.slots),
    members,
    retired,
    generations: all((plan) => plan.generations),
    syncSecrets: joinSyncSecrets(branches),
  };
  const parents = branches.map(({ id }) => id);
  return Keyring.create(plan, parents, dropped.length > 0);
}
