// Splits CSV text into rows. The usual libraries need Node's Buffer, lack KeePass's escapes, and slow down
// severalfold on rows that are shorter than the header.
import { CofferError, hasCode } from "../../vault/errors.ts";
import { checkCount } from "../source/limits.ts";
import { lineAt } from "../source/text.ts";

export interface Row {
  /** Where it starts, from 1. */
  line: number;
  cells: string[];
  /** Cells as the file has them, where decoding has changed them. */
  raw?: string[];
  /** With `padding`: whether an unquoted cell follows its separator without a space. */
  tight?: boolean;
}

export interface Syntax {
  separator: string;
  /** `quotes`: a quote inside a cell is `\"`. `all`: a backslash is `\\` too. */
  backslashes?: "none" | "quotes" | "all";
  /** `after`: one space after a separator belongs to it. `around`: all spaces on both sides of it do. */
  padding?: "after" | "around";
  /** Whether a quote is a character like any other. */
  unquoted?: boolean;
}

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;
/** A file of nothing but separators would otherwise fill the memory. */
const MOST_CELLS = 64_000_000;
const [LF, CR, SPACE, QUOTE, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x5c];

function closingQuote(text: string, start: number, backslashes: boolean): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH && backslashes) at++;
    else if (code === QUOTE && text.charCodeAt(++at) !== QUOTE) return at - 1;
  }
  return -1;
}

/** Where only quotes are escaped, a cell that ends in a backslash seems to go on. The next quote gives that away. */
function closingBareQuote(text: string, start: number, endsCell: (code: number) => boolean): number {
  let afterBackslash = -1;
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    const couldClose = endsCell(text.charCodeAt(at + 1));
    if (text.charCodeAt(at - 1) !== BACKSLASH) return couldClose || afterBackslash < 0 ? at : afterBackslash;
    if (couldClose) afterBackslash = at;
  }
  return afterBackslash;
}

function isBlank(cell: string): boolean {
  return /^\s*(```\w*)?$/.test(cell);
}

export function changeCell(row: Row, index: number, value: string): void {
  const before = row.cells[index];
  if (before === undefined || before === value) return;
  row.raw ??= [];
  row.raw[index] ??= before;
  row.cells[index] = value;
}

function unescaped(cell: string, isQuoted: boolean, backslashes: Syntax["backslashes"]): string {
  if (backslashes === "all") return cell.replace(isQuoted ? /\\(["\\])|"(")/g : /\\(["\\])()/g, "$1$2");
  return isQuoted ? cell.replaceAll('\\"', '"') : cell;
}

function withoutEndSpaces(cell: string): string {
  let end = cell.length;
  while (cell.charCodeAt(end - 1) === SPACE) end--;
  return cell.slice(0, end);
}

/** Leaves out rows that hold nothing, or only a code fence. Only `padding` trims a cell. */
export function* readRows(
  text: string,
  { separator, backslashes = "none", padding, unquoted }: Syntax,
): Generator<Row> {
  const separatorCode = separator.charCodeAt(0);
  const endsCell = (code: number) => code === separatorCode || code === LF || code === CR || Number.isNaN(code);
  let line = 1;
  for (let at = 0; at < text.length; line++) {
    const row: Row = { line, cells: [] };
    do {
      const index = row.cells.length;
      const start = at;
      if (padding === "around") while (text.charCodeAt(at) === SPACE) at++;
      else if (padding && index > 0 && text.charCodeAt(at) === SPACE) at++;
      const isQuoted = text.charCodeAt(at) === QUOTE && !unquoted;
      let cell: string;
      if (isQuoted) {
        const end =
          backslashes === "quotes"
            ? closingBareQuote(text, at, endsCell)
            : closingQuote(text, at, backslashes === "all");
        if (end < 0) throw new CofferError("invalid", `line ${line} opens a quote that is never closed`);
        cell = text.slice(at + 1, end);
        for (at = end + 1; text.charCodeAt(at) === SPACE; ) at++;
        if (!endsCell(text.charCodeAt(at))) {
          throw new CofferError("invalid", `line ${line} has a quoted cell that does not end at its closing quote`, {
            hint: 'a quote inside a quoted cell is written twice ("")',
          });
        }
        line += lineAt(cell, cell.length) - 1;
        row.cells.push(backslashes === "none" ? cell.replaceAll('""', '"') : cell);
      } else {
        const first = at;
        while (!endsCell(text.charCodeAt(at))) at++;
        cell = text.slice(first, at);
        if (padding === "around") cell = withoutEndSpaces(cell);
        if (padding && index > 0 && first === start && cell !== "") row.tight = true;
        row.cells.push(padding && cell !== "" ? text.slice(start, at) : cell);
        if (padding) changeCell(row, index, cell);
      }
      if (backslashes !== "none") changeCell(row, index, unescaped(cell, isQuoted, backslashes));
      if (index >= MOST_COLUMNS) {
        throw new CofferError("limit", `line ${line} has more than the limit of ${MOST_COLUMNS} columns`);
      }
    } while (text.charCodeAt(at++) === separatorCode);
    if (text.charCodeAt(at - 1) === CR && text.charCodeAt(at) === LF) at++;
    // A list that grew by pushing has room to spare, which a large table would carry to the end.
    row.cells = row.cells.slice();
    if (!row.cells.every(isBlank)) yield row;
  }
}

/** The rows as far as the text follows `syntax`, up to `most` of them, and the fault that stopped the reading. */
export function tryRows(text: string, syntax: Syntax, most?: number): { rows: Row[]; fault?: CofferError } {
  const rows: Row[] = [];
  let cells = 0;
  try {
    for (const row of readRows(text, syntax)) {
      // One row is the header.
      checkCount(rows.length);
      cells += row.cells.length;
      if (cells > MOST_CELLS) {
        throw new CofferError("limit", `the file has more than the limit of ${MOST_CELLS.toLocaleString("en")} cells`);
      }
      if (rows.push(row) === most) break;
    }
  } catch (fault) {
    if (!hasCode(fault, "invalid", "limit")) throw fault;
    return { rows, fault };
  }
  return { rows };
}

export function filledCells({ cells }: Row): number {
  return cells.reduce((count, cell) => (cell === "" ? count : count + 1), 0);
}
