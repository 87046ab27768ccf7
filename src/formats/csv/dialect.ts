// What a product's CSV may declare, and what its functions are given.
import type { Draft } from "../../vault/entry.ts";
import type { OpenItem, Part } from "../items/parts.ts";
import type { Findings } from "./findings.ts";
import type { Row, Syntax } from "./rows.ts";

/** For each part, the columns that may hold it, from 0. In each row, the first that is filled counts. */
export type Parts = Partial<Record<Part, number[]>>;

export interface Table {
  /** The header's names; none where the file has no header. */
  names: string[];
  /** The same as `nameKey` gives them. */
  keys: string[];
  /** The rows below the header. */
  rows: Row[];
  parts: Parts;
  findings: Findings;
}

/** One row, read by its column names. */
export interface NamedRow {
  item: OpenItem;
  cells: string[];
  /** The cell under a column's key, or "". */
  cell(key: string): string;
  /** Set where the row can be read in two ways: the opening of a warning that ends in line numbers. */
  doubt?: string;
}

/** Completes the item, or returns the reason why the row is not one. */
export type Refine = (row: NamedRow) => unknown;

export const ONLY_A_FOLDER = "it only declares a folder";

export interface Dialect {
  name: string;
  description: string;
  /**
   * Keys of columns that a header must have, joined by spaces. Any one line will do. After `=`, no other column may
   * be there; after `^`, the header must start with them in this order. A key after `!` must not be there.
   */
  headers?: string[];
  /** For a product that translates its header: whether the header and the first rows are laid out like its own. */
  fitsUnder?(header: Row, rows: Row[]): boolean;
  /** For a product that writes no header: whether `rows` look like its own. */
  fits?(rows: Row[]): boolean;
  /** Columns whose name means something else than usual, by key or number, with `+` between rivals. */
  columns?: Partial<Record<Part, string>>;
  /** Whether its columns vary, so that they are found as a spreadsheet's are. */
  flexible?: boolean;
  /** Whether the header's names say nothing about the cells below them. */
  unnamed?: boolean;
  /** Columns that `refine` reads. */
  special?: string[];
  /** Whether rows may have any length. `refine` then reads every cell that no part takes. */
  ragged?: boolean;
  /** Columns that mean something only inside the product, by key or number. */
  bookkeeping?: string[];
  syntax?: Omit<Syntax, "separator">;
  /** What some versions of the product do to values. The file must still show that it was done. */
  escapes?: "html" | "apostrophes";
  /** Whether values may be KeePass's field references. */
  references?: boolean;
  /** Whether a top folder that is named like a trash is one. */
  trash?: "certain" | "possible";
  /** These two undo what Coffer's own export did. */
  restoreCell?(cell: string): string;
  restore?(draft: Draft, row: NamedRow): void;
  refine?: Refine;
  /** For a `refine` that depends on other rows. */
  prepare?(table: Table): Refine;
}
