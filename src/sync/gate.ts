// The one entrance for what another copy of the vault holds, whether it comes by sync, merge, a drive, a repair or a
// browser. Keys are settled first (`KeyOffers`), and the copy is then judged by the keyring that results.
import type { Key } from "../crypto/key.ts";
import type { Contents } from "../vault/contents.ts";
import { revokedSince } from "../vault/keys/lineage.ts";
import { foreignCopy } from "../vault/keys/reconcile.ts";
import { type Absorbed, absorb } from "../vault/packs/absorb.ts";
import type { Copy } from "../vault/packs/pack.ts";
import type { Preview } from "../vault/questions.ts";
import type { Vault } from "../vault/vault.ts";
import { remoteAhead } from "./ledger.ts";

export interface Standing {
  /** The user has asked for what would be held, or this device knows that it wrote the copy itself. */
  trusted?: boolean;
  /** A question about keys is open, and its answer may exclude the copy. */
  keysInDoubt?: boolean;
  /** A vault key from a branch that this vault has not joined. */
  keyOf?(id: string): Key | undefined;
}

export type Hold =
  /** Someone who has been shut out could have written it, or its key is not this vault's. */
  | "revoked"
  /** It waits for the answer to a question about keys. */
  | "unsettled";

/** Merge under this key, or hold. It refuses by throwing. `keyring` is the one that the vault is about to take. */
export function judge(contents: Contents, copy: Copy, standing: Standing, keyring = contents.keyring): Key | Hold {
  if (copy.vault !== keyring.header.vault) throw foreignCopy();
  const ours = keyring.generation(copy.key)?.key;
  const key = ours ?? standing.keyOf?.(copy.key);
  if (key && standing.trusted) return key;
  if (ours && revokedSince(keyring, copy.key)) return "revoked";
  if (standing.keysInDoubt || remoteAhead(contents, keyring)) return "unsettled";
  return ours ?? "revoked";
}

export function admit(contents: Contents, copy: Copy, standing: Standing): Absorbed | Hold {
  const verdict = judge(contents, copy, standing);
  return typeof verdict === "string" ? verdict : absorb(contents, copy.records(verdict));
}

/** What merging these copies would change, as far as their keys are known. They are merged to find out, and that is undone. */
export function preview(vault: Vault, copies: Copy[], { keyOf }: Standing = {}): Preview {
  return vault.rehearse((contents) => {
    const total: Preview = { added: 0, changed: 0, purged: 0, conflicts: 0, other: 0, entries: [], erases: false };
    for (const copy of copies) {
      const merged = admit(contents, copy, { trusted: true, keyOf });
      if (typeof merged === "string") continue;
      for (const count of ["added", "changed", "purged", "conflicts", "other"] as const) total[count] += merged[count];
      if (merged.entries.length === 0) total.other += merged.chunks;
      total.entries.push(...merged.entries);
    }
    return { ...total, erases: contents.hasErased };
  });
}

export const bringsNothing = ({ added, changed, purged, other }: Preview): boolean =>
  added + changed + purged + other === 0;

export function holdsAllOf(vault: Vault, copy: Copy): boolean {
  return vault.keyring.generation(copy.key) !== undefined && bringsNothing(preview(vault, [copy]));
}
