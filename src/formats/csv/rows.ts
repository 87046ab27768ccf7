// Splits CSV text into rows. The usual libraries need Node's Buffer, lack KeePass's escapes, and slow down
// severalfold on rows that are shorter than the header.
import { CofferError } from "../../vault/errors.ts";
import { lineAt } from "../source/text.ts";

export interface Row {
  /** Where it starts, from 1. */
  line: number;
  cells: string[];
  /** With `padded`: whether a cell follows its separator without the space. */
  tight?: boolean;
}

export interface Syntax {
  separator: string;
  /** Whether `\"` and `\\` are escapes. */
  backslashes?: boolean;
  /** Whether one space after a separator belongs to it. */
  padded?: boolean;
}

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;
const [LF, CR, SPACE, QUOTE, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x5c];

function closingQuote(text: string, start: number, backslashes: boolean): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === BACKSLASH && backslashes) at++;
    else if (code === QUOTE && text.charCodeAt(++at) !== QUOTE) return at - 1;
  }
  return -1;
}

function isBlank(cell: string): boolean {
  return /^\s*(```\w*)?$/.test(cell);
}

/** Leaves out rows that hold nothing, or only a code fence. Cells are never trimmed. */
export function* readRows(text: string, { separator, backslashes = false, padded = false }: Syntax): Generator<Row> {
  const separatorCode = separator.charCodeAt(0);
  const endsCell = (code: number) => code === separatorCode || code === LF || code === CR || Number.isNaN(code);
  let line = 1;
  for (let at = 0; at < text.length; line++) {
    const row: Row = { line, cells: [] };
    do {
      if (padded && row.cells.length > 0) {
        if (text.charCodeAt(at) === SPACE) at++;
        else if (!endsCell(text.charCodeAt(at))) row.tight = true;
      }
      let cell: string;
      if (text.charCodeAt(at) === QUOTE) {
        const end = closingQuote(text, at, backslashes);
        if (end < 0) throw new CofferError("invalid", `line ${line} opens a quote that is never closed`);
        cell = text.slice(at + 1, end);
        for (at = end + 1; text.charCodeAt(at) === SPACE; ) at++;
        if (!endsCell(text.charCodeAt(at))) {
          throw new CofferError("invalid", `line ${line} has a quoted cell that does not end at its closing quote`, {
            hint: 'a quote inside a quoted cell is written twice ("")',
          });
        }
        line += lineAt(cell, cell.length) - 1;
        cell = backslashes ? cell.replace(/\\(["\\])|"(")/g, "$1$2") : cell.replaceAll('""', '"');
      } else {
        const start = at;
        while (!endsCell(text.charCodeAt(at))) at++;
        cell = backslashes ? text.slice(start, at).replace(/\\(["\\])/g, "$1") : text.slice(start, at);
      }
      if (row.cells.push(cell) > MOST_COLUMNS) {
        throw new CofferError("limit", `line ${line} has more than the limit of ${MOST_COLUMNS} columns`);
      }
    } while (text.charCodeAt(at++) === separatorCode);
    if (text.charCodeAt(at - 1) === CR && text.charCodeAt(at) === LF) at++;
    if (!row.cells.every(isBlank)) yield row;
  }
}
