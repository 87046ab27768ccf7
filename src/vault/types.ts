// What the vault's operations take and give, apart from entries themselves.
import type { Cipher } from "../crypto/seal.ts";
import type { Costs } from "./limits.ts";

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

export interface Progress {
  stage: string;
  done: number;
  total: number;
}

export type OnProgress = (progress: Progress) => void;

export interface Passphrase {
  passphrase: string;
  /** The contents of a key file, as a second factor. */
  keyFile?: Uint8Array;
}

/** One way into a vault. */
export type Credentials = Passphrase | { recoveryCode: string };

export interface NewPassphrase extends Passphrase {
  costs?: Partial<Costs>;
}

export interface SlotInfo {
  id: string;
  kind: "passphrase" | "recovery";
  label: string;
  created: string;
  costs: Costs;
  needsKeyFile: boolean;
  /** Whether this session came in through it. */
  current: boolean;
}

export interface VaultInfo {
  id: string;
  format: number;
  cipher: Cipher;
  /** Live entries, archived ones included. */
  entries: number;
  trashed: number;
  conflicted: number;
  hasHidden: boolean;
  /** Differs after every change, by this process or another. */
  version: string;
  created: string;
  keyCreated: string;
  slots: SlotInfo[];
}

export interface Query {
  /** Words that must all occur, or a regular expression. */
  text?: string;
  regex?: boolean;
  /** Also makes accents count. */
  matchCase?: boolean;
  /** Looks further than title, folder, user name, address and tags, which means opening every entry. */
  within?: ("notes" | "field-names" | "field-values" | "concealed-values")[];
  folder?: string;
  /** All of them must be present. */
  tags?: string[];
  category?: string;
  favourite?: boolean;
  conflicted?: boolean;
  /** Entries that have this field, with a value that contains `value`. Concealed values are not compared. */
  field?: { name: string; value?: string };
  /** `active` unless given. `all` is active and archived, without the trash. */
  state?: "active" | "archived" | "all" | "trashed";
  /** `path` unless given. Times sort newest first. */
  sort?: "path" | "title" | "username" | "category" | "updated" | "created";
  reverse?: boolean;
  /** Ahead of that order come titles that start with `text`, then titles that contain it. */
  titlesFirst?: boolean;
  offset?: number;
  limit?: number;
}

/** How many active entries each folder (not counting its subfolders), tag and category holds. */
export interface Facets {
  folders: [name: string, count: number][];
  tags: [name: string, count: number][];
  categories: [name: string, count: number][];
  active: number;
  favourites: number;
  archived: number;
  trashed: number;
  conflicted: number;
}

export interface LogLine {
  time: string;
  /** A version's action for an entry; for the vault, a phrase such as `rotated the vault key`. */
  action: string;
  id?: string;
  path?: string;
  changed?: string[];
}

export interface Problem {
  /** What is affected: an entry's path where it can be told, else the kind of record and its id. */
  subject: string;
  fault: string;
}

export interface VerifyReport {
  entries: number;
  records: number;
  problems: Problem[];
  /** What has yet to arrive, or was kept by a repair on this device alone. It is no damage. */
  missing: Problem[];
}

export interface MergeReport {
  added: number;
  changed: number;
  purged: number;
  /** Entries that the merge touched and that now have a conflict. */
  conflicts: number;
  /** Hidden records and settings that arrived. */
  other: number;
  keys: "same" | "older" | "adopted" | "joined";
}

export type OnDuplicate = "keep" | "skip" | "replace";

export interface AddReport {
  added: number;
  replaced: number;
  /** Entries that the vault already held with the same values. */
  unchanged: number;
  /** Accounts that the vault held with other values; `onDuplicate` decided what became of them. */
  duplicates: string[];
}
