// Merging one whole copy: a backup, another file of the vault, or what a browser saved.
import { CofferError } from "../vault/errors.ts";
import { fingerprint, type Keyring } from "../vault/keys/keyring.ts";
import { type KeyChoices, KeyOffers } from "../vault/keys/reconcile.ts";
import { absorb } from "../vault/packs/absorb.ts";
import { keyringOf } from "../vault/packs/backup.ts";
import { CROSSED } from "../vault/packs/hidden-items.ts";
import type { Copy } from "../vault/packs/pack.ts";
import type { Preview } from "../vault/questions.ts";
import type { MergeReport, OnProgress } from "../vault/types.ts";
import type { Vault } from "../vault/vault.ts";
import { admit, bringsNothing, type Hold, judge, preview } from "./gate.ts";

const REASONS: Record<Hold, string> = {
  revoked: "that copy was changed under keys that have since been revoked",
  unsettled: "a remote has newer keys, which may shut out whoever changed that copy",
};

/** Removing someone always replaces the sync secret, and a routine change of passphrase does not. */
function removedSomeoneSince(keyring: Keyring, copy: Copy): boolean {
  const theirs = keyring.earlier(keyringOf(copy));
  try {
    return !theirs?.secrets.syncSecrets.map(fingerprint).includes(fingerprint(keyring.syncSecret));
  } finally {
    theirs?.wipe();
  }
}

/** Whether a held copy needs more than a script's having named it. */
export function needsConfirming(keyring: Keyring, copy: Copy, hold: Hold, changes: Preview): boolean {
  return hold === "unsettled" || changes.erases || removedSomeoneSince(keyring, copy);
}

/** `beforeWriting` is called once nothing stands in the way. Keys and records change in one transaction. */
export async function merge(
  vault: Vault,
  copy: Copy,
  { trusted, ...choices }: KeyChoices & { trusted?: boolean },
  beforeWriting: () => Promise<void>,
  onProgress?: OnProgress,
): Promise<MergeReport> {
  const offers = new KeyOffers(vault, choices);
  let unused: ReturnType<KeyOffers["decide"]>["change"];
  try {
    await offers.add(keyringOf(copy));
    const { change, questions } = offers.decide({ withLagging: true });
    unused = change;
    const question = offers.lagging ?? questions[0];
    if (question) throw question.error;

    const keyring = change?.rekeying.keyring;
    const verdict = vault.read((contents) => judge(contents, copy, { trusted }, keyring));
    if (typeof verdict === "string") {
      const changes = preview(vault, [copy], { keyOf: (id) => offers.keyOf(id) });
      if (!bringsNothing(changes) || (change && verdict === "unsettled")) {
        const details = {
          preview: changes,
          needsConfirming: needsConfirming(keyring ?? vault.keyring, copy, verdict, changes),
        };
        throw new CofferError("held", `${REASONS[verdict]}; nothing was merged`, details);
      }
    }
    const keys = change?.relation ?? (copy.key === vault.keyring.id ? "same" : "older");
    await beforeWriting();
    const report = vault.write(
      (contents): MergeReport => {
        // A held copy that changes nothing here is still left out: it may erase an entry that has yet to arrive.
        const merged = typeof verdict === "string" ? absorb(contents, []) : admit(contents, copy, { trusted });
        if (typeof merged === "string") throw new CofferError("busy", "the vault's keys were changed meanwhile");
        change?.record(contents);
        const { added, changed, purged, conflicts, other, hidden } = merged;
        for (const warning of [...(change?.warnings ?? []), ...(hidden.haveCrossed() ? [CROSSED] : [])]) {
          contents.warn?.(warning);
        }
        return { added, changed, purged, conflicts, other, keys };
      },
      change && { ...change.rekeying, onProgress },
    );
    unused = undefined;
    return report;
  } finally {
    for (const spent of [offers, unused?.rekeying.keyring, unused?.rekeying.unlockedSlot]) spent?.wipe();
  }
}
