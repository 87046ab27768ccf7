import type { Draft, ExportedEntry } from "../vault/entry.ts";
import type { Json, OnProgress } from "../vault/types.ts";

export interface SourceFile {
  name: string;
  bytes: Uint8Array;
}

/** A store that is a folder. Paths are relative and use `/`. */
export interface SourceFolder {
  name: string;
  /** Every regular file in it or below it. */
  paths: string[];
  read(path: string): Uint8Array;
  /** What else is in it, such as links that lead out of it. */
  unread?: Skipped[];
}

/** Decrypts with `passphrase` if given, else with secret keys. */
export type DecryptPgp = (message: Uint8Array, passphrase?: string) => Promise<Uint8Array>;

/** What some formats need from the machine. A browser has neither. */
export interface ImportTools {
  /** Decrypts with the user's `gpg`: by `passphrase` if given, else with the user's own keys. */
  decryptPgp?: DecryptPgp;
  /** Runs `work` with a `gpg` that has these secret keys and no others. The user's keyring is left alone. */
  withPgpKeys?<T>(keys: Uint8Array, work: (decrypt: DecryptPgp) => Promise<T>): Promise<T>;
  /** The rows of each table of an SQLite file. */
  readTables?(database: Uint8Array): Record<string, Record<string, unknown>[]>;
}

export interface ImportOptions {
  /** Detected from the content unless given. */
  format?: string;
  encoding?: string;
  /** For a spreadsheet: from a part of an entry (`title`, `password`…) to a column's name or number. */
  columns?: Record<string, string>;
  /** An empty passphrase differs from none. An encrypted source that lacks one fails with `locked`. */
  passphrase?: string;
  keyFile?: Uint8Array;
}

export interface ImportContext extends ImportOptions {
  tools?: ImportTools;
  onProgress?: OnProgress;
}

export interface Skipped {
  item: string;
  reason: string;
}

/** What a source holds. */
export interface Imported {
  format: string;
  /** Whether the source can be read without a secret, and so should be deleted afterwards. */
  plaintext: boolean;
  entries: Draft[];
  /** As in `ExportOptions`. */
  settings?: Record<string, Json>;
  skipped: Skipped[];
  warnings: string[];
}

export interface ExportOptions {
  format: string;
  /** For an encrypted format. */
  passphrase?: string;
  /** The vault's settings that are to travel. An uploaded icon is the setting `icon:NAME`. */
  settings?: Record<string, Json>;
  /** Only the warnings are wanted, so no passphrase is needed. */
  dryRun?: boolean;
}

export interface Exported {
  bytes: Uint8Array;
  /** What the format could not carry, and other things to know, as sentences. */
  warnings: string[];
}

export type Exporter = (entries: ExportedEntry[], options: ExportOptions) => Exported | Promise<Exported>;
