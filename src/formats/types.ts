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
  /** For a table: from a part of an entry (`title`, `password`…), `field` or `skip` to columns' names or numbers. */
  columns?: Record<string, string>;
  /** From one of the `TOPICS` to its answer. */
  assume?: Record<string, string>;
  /** An empty passphrase differs from none. An encrypted source that lacks one fails with `locked`. */
  passphrase?: string;
  keyFile?: Uint8Array;
}

/** What settles a question. With `skipOversized`, entries past a limit are left out and the rest is imported. */
export type Answer = Pick<ImportOptions, "encoding" | "columns" | "assume"> & { skipOversized?: boolean };

export interface Choice {
  /** What it does, to follow "to". */
  label: string;
  options: Answer;
}

export interface Question {
  text: string;
  choices: Choice[];
}

/** What became of one column of a table. It holds none of the column's values. */
export interface ColumnReport {
  /** From 1. */
  number: number;
  /** Empty where the file has no header. */
  name: string;
  /** A part of an entry, `field`, `skip`, or `unpacked` for cells that hold several values. */
  becomes: string;
  /** What its cells look like, such as "addresses". */
  holds: string;
  /** Whether `ImportOptions.columns` said so. */
  chosen: boolean;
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
  /** Left open by the source. Each was given its first answer, which changes and drops nothing. */
  questions?: Question[];
  columns?: ColumnReport[];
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
