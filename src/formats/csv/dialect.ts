import type { Draft } from "../../vault/entry.ts";
import type { Item } from "../items/draft.ts";
import type { Part } from "./columns.ts";
import type { Row } from "./rows.ts";

/** One row, read by its column names. */
export interface NamedRow {
  item: Item & Required<Pick<Item, "fields" | "urls">>;
  cells: string[];
  /** The cell under a column's key, or "". */
  cell(key: string): string;
  /** Set where the row can be read in two ways: the opening of a warning that ends in line numbers. */
  doubt?: string;
}

export interface Dialect {
  name: string;
  description: string;
  /** Keys of columns that a header must have, joined by spaces. Any one line will do; after `=`, no other column may be there. */
  headers?: string[];
  /** For a product that writes no header: whether `rows` look like its own. */
  fits?(rows: Row[]): boolean;
  /** Columns whose name means something else than usual, by key or number. */
  columns?: Partial<Record<Part, string>>;
  /** Columns that `refine` reads. */
  special?: string[];
  /** Whether rows may have any length. `refine` then reads every cell that no part takes. */
  ragged?: boolean;
  /** Columns that mean something only inside the product. */
  bookkeeping?: string[];
  backslashes?: boolean;
  /** These two undo what Coffer's own export did. */
  restoreCell?(cell: string): string;
  restore?(draft: Draft, row: NamedRow): void;
  /** Completes the item, or returns the reason why the row is not one. `folders` are those that rows are filed in. */
  refine?(row: NamedRow, folders: () => Set<string>): unknown;
}
