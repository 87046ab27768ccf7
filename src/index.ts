// The library. Everything exported here is a promise to keep, so it is a small face on the full set of requests.

import { runChecked } from "./api/check-request.ts";
import { checked } from "./api/library-arguments.ts";
import { remoteApi } from "./api/wire.ts";
import { createLocalVault, type LocalVault, openLocalVault } from "./host/local-vault.ts";
import type { Entry, EntryEdit, FieldType, Summary } from "./vault/entry.ts";
import type { Costs } from "./vault/limits.ts";
import type { Passphrase } from "./vault/types.ts";

export type { Entry, EntryEdit, Field, FieldType, Summary } from "./vault/entry.ts";
export { CofferError, type ErrorCode } from "./vault/errors.ts";

/** Picks among several entries that have one path. */
export interface Account {
  username?: string;
}

/** An unlocked vault. `path` is an entry's path or its id. Failures are `CofferError`s. */
export interface Vault {
  /** A field's value; `password` unless `field` says otherwise. A `binary` value is Base64. */
  get(path: string, options?: Account & { field?: string }): Promise<string>;
  /** Stores a value, in a new entry if need be. The old value stays in the entry's history. */
  set(path: string, value: string, options?: Account & { field?: string; type?: FieldType }): Promise<Summary>;
  /** Like `set`, for any parts of an entry at once. */
  update(path: string, edit: EntryEdit, options?: Account): Promise<Summary>;
  /** The whole entry, concealed values included. */
  entry(path: string, options?: Account): Promise<Entry>;
  attachment(path: string, name: string, options?: Account): Promise<Uint8Array>;
  /** The entries in a folder and below it, or all. Neither archived ones nor the trash. */
  list(folder?: string): Promise<Summary[]>;
  /** The entries whose path, user name, addresses and tags hold every word of `text`. */
  search(text: string): Promise<Summary[]>;
  /** Moves an entry to the trash. */
  remove(path: string, options?: Account): Promise<void>;
  /** Wipes the keys and closes the file. */
  close(): void;
}

export interface CreateOptions extends Passphrase {
  costs?: Partial<Costs>;
  cipher?: "xchacha20" | "cascade";
  /** Accepts a passphrase that is short or easily guessed. */
  allowWeak?: boolean;
}

function present({ api: unchecked, close }: LocalVault): Vault {
  // Not every caller has the compiler's help.
  const api = remoteApi((name, params) => runChecked(unchecked, name, params));
  const update: Vault["update"] = async (path, edit, options = {}) =>
    (await api.set({ path, ...checked.account(options), edit: checked.edit(edit) })).entry;
  return {
    close,
    update,
    get: async (entry, options = {}) => (await api.get({ entry, ...checked.get(options) })).value,
    async set(path, value, options = {}) {
      const { field = "password", type, username } = checked.set(options);
      return update(path, { setFields: [{ name: field, type, value: checked.value(value) }] }, { username });
    },
    entry: async (entry, options = {}) => api.show({ entry, ...checked.account(options), reveal: true }),
    attachment: async (entry, name, options = {}) =>
      (await api.attachment({ entry, name, ...checked.account(options) })).bytes,
    list: async (folder) => (await api.list({ folder })).entries,
    search: async (text) => (await api.list({ text })).entries,
    async remove(entry, options = {}) {
      const { id } = await api.show({ entry, ...checked.account(options) });
      await api.change({ label: "rm", operations: [{ op: "trash", id }] });
    },
  };
}

/** Creates a vault file, never over an existing one. The recovery code is given only this once. */
export async function createVault(
  file: string,
  options: CreateOptions,
): Promise<{ vault: Vault; recoveryCode: string }> {
  const created = await createLocalVault(file, checked.newVault(options));
  return { vault: present(created), recoveryCode: created.recoveryCode };
}

export async function openVault(file: string, credentials: Passphrase): Promise<Vault> {
  return present(await openLocalVault(file, checked.credentials(credentials)));
}
