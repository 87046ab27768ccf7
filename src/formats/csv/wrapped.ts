// A script, or a spreadsheet that expected another separator, may put each whole row into one quoted cell.
import { type Layout, SEPARATORS } from "./layout.ts";
import { filledCells, type Row, tryRows } from "./rows.ts";

const NO_SEPARATOR = "\0";

/** Whether the only cell of `row` is itself a row of `width` cells, or the start of one. */
export function holdsRow(row: Row, separator: string, width: number): boolean {
  const [first = ""] = row.cells;
  if (row.cells[1] || !first.includes(separator) || filledCells(row) > 1) return false;
  const { rows, fault } = tryRows(first, { separator }, 2);
  const cells = fault ? first.split(separator).length : (rows[0]?.cells.length ?? 0);
  return cells >= Math.min(width, 3) && (row.cells.length === 1 || cells === width);
}

/** The separator of the outer rows, where there are such. */
function outerSeparator(text: string, { header, separator, sample }: Layout, rows: Row[]): string | undefined {
  // The spreadsheet split some rows at its own separator, and filled up the others.
  const trailing = /[,;\t]$/.exec(
    header ? (header.cells.at(-1) ?? "") : (text.slice(0, 4096).split(/[\r\n]/, 1)[0] ?? ""),
  )?.[0];
  if (header) {
    if (trailing && trailing !== separator) return trailing;
    return rows.some((row) => row.line > header.line && holdsRow(row, separator, header.cells.length))
      ? NO_SEPARATOR
      : undefined;
  }
  const [first] = sample;
  const isWrapped =
    first &&
    text.trimStart().startsWith('"') &&
    SEPARATORS.some((inner) => holdsRow({ ...first, cells: first.cells.slice(0, 1) }, inner, 2));
  return isWrapped && filledCells(first) === 1 ? (trailing ?? NO_SEPARATOR) : undefined;
}

/** The text inside the outer rows, line for line, if `rows` show that there are such. */
export function unwrap(text: string, layout: Layout, rows: Row[]): string | undefined {
  const separator = outerSeparator(text, layout, rows);
  if (separator === undefined) return undefined;
  const outer = tryRows(text, { separator });
  if (outer.fault) return undefined;
  let nextLine = 1;
  const lines = outer.rows.map(({ line, cells }) => {
    const inner = cells.slice(0, cells.findLastIndex(Boolean) + 1).join(separator);
    const gap = "\n".repeat(Math.max(0, line - nextLine));
    nextLine = line + inner.split(/\r\n?|\n/).length;
    return gap + inner;
  });
  return lines.join("\n");
}
