// Whole copies: making one, opening one, and merging one in.
import type { Key } from "../../crypto/key.ts";
import type { Contents } from "../contents.ts";
import { damaged } from "../encoding.ts";
import { Collection } from "../entries/collection.ts";
import { IndexCache } from "../entries/entry-index.ts";
import { CofferError } from "../errors.ts";
import { parseKeyring } from "../keys/keyring.ts";
import { foreignCopy, type KeyChoices, reconcile } from "../keys/reconcile.ts";
import { unlockKeyring } from "../keys/unlock.ts";
import { RecordCodec } from "../records/codec.ts";
import { checkKeyringHash, openHead } from "../records/head.ts";
import { SealedRecords } from "../records/sealed-records.ts";
import type { Store } from "../store.ts";
import type { Credentials, MergeReport, OnProgress } from "../types.ts";
import { Vault } from "../vault.ts";
import { type Absorbed, absorb, checkShared } from "./absorb.ts";
import { CROSSED } from "./hidden-items.ts";
import { type Copy, type Links, NO_LINKS, Pack, writePack } from "./pack.ts";
import { allShared } from "./shared.ts";

/** Every record is checked against the tree on the way, and read back as a restore would: a damaged vault makes no pack. */
export function fullPack(contents: Contents, links: Links, onProgress?: OnProgress): Uint8Array {
  const { keyring, collection, records } = contents;
  const bytes = writePack(keyring, "full", allShared(collection, records.scan([], onProgress)), links);
  checkShared(new Pack(bytes).records(keyring.key));
  return bytes;
}

export function backup(vault: Vault, onProgress?: OnProgress): Uint8Array {
  return vault.read((contents) => fullPack(contents, NO_LINKS, onProgress));
}

export function keyringOf(copy: Copy): Uint8Array {
  if (!copy.keyring) throw new CofferError("invalid", "that pack holds only some changes, not a whole vault");
  return copy.keyring;
}

/** Merges a copy that is sealed under the present vault key or an earlier one. */
export function absorbCopy(contents: Contents, copy: Copy): Absorbed {
  const generation = contents.keyring.generation(copy.key);
  if (!generation) throw damaged("the copy", "is sealed under a key that this vault has never had");
  return absorb(contents, copy.records(generation.key));
}

/** Whether merging `copy` would bring nothing. It is merged to find out, in a write that is then undone. */
export function holdsAllOf(vault: Vault, copy: Copy): boolean {
  if (!vault.keyring.generation(copy.key)) return false;
  const undo = new Error("undo");
  let news = 0;
  try {
    vault.write((contents) => {
      const { added, changed, purged, other } = absorbCopy(contents, copy);
      news = added + changed + purged + other;
      throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
  return news === 0;
}

/** Makes a vault in an empty store from a full pack or another whole copy. */
export async function restore(store: Store, source: Uint8Array | Copy, credentials: Credentials): Promise<Vault> {
  const copy = source instanceof Uint8Array ? new Pack(source) : source;
  const vault = Vault.initialise(store, ...(await unlockKeyring(keyringOf(copy), credentials)));
  try {
    vault.write((contents) => absorbCopy(contents, copy));
    return vault;
  } catch (error) {
    vault.close();
    throw error;
  }
}

/** Another vault file as a copy to merge. The store must stay unchanged while it is read. */
export function copyInStore(store: Store): Copy & { open(key: Key): Pick<Contents, "records"> } {
  const [bytes = new Uint8Array(0), stored] = store.read(() => [store.getHeader("keyring"), store.getHeader("head")]);
  checkKeyringHash(stored, bytes);
  const header = parseKeyring(bytes);
  function open(key: Key) {
    const { meta, root } = openHead({ bytes, header, key }, stored);
    return { records: new SealedRecords(store, new RecordCodec(header.vault, header.cipher, key), meta, root) };
  }
  return {
    vault: header.vault,
    key: header.key,
    keyring: bytes,
    open,
    records(key) {
      const { records } = open(key);
      return allShared(new Collection(records, { hidden: false, cache: new IndexCache() }), records.scan());
    },
  };
}

/** `beforeWriting` is called once nothing stands in the way. Keys and records change in one transaction. */
export async function merge(
  vault: Vault,
  copy: Copy,
  choices: KeyChoices,
  beforeWriting: () => Promise<void>,
  onProgress?: OnProgress,
): Promise<MergeReport> {
  if (copy.vault !== vault.keyring.header.vault) throw foreignCopy();
  const outcome = await reconcile(vault, keyringOf(copy), choices);
  if ("question" in outcome) throw outcome.question;
  await beforeWriting();
  const { relation, rekeying } = outcome;
  const work = (contents: Contents) => {
    const { heldErased, hidden, ...counts } = absorbCopy(contents, copy);
    if (hidden.haveCrossed()) contents.warn?.(CROSSED);
    return { ...counts, keys: relation };
  };
  return vault.write(work, rekeying && { ...rekeying, onProgress });
}
