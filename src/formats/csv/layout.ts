// Works out a table's separator, header and dialect from its first rows.
import type { CofferError } from "../../vault/errors.ts";
import { nameKey } from "../items/known-fields.ts";
import { PARTS, RANK, rankOf } from "../items/parts.ts";
import type { ImportOptions } from "../types.ts";
import { columnIndexes } from "./columns.ts";
import type { Dialect } from "./dialect.ts";
import { DIALECTS, SPREADSHEET } from "./dialects.ts";
import { filledCells, type Row, tryRows } from "./rows.ts";
import { shapeOf } from "./shapes.ts";

export interface Layout {
  separator: string;
  dialect: Dialect;
  /** Absent where the file has none. */
  header?: Row;
  /** The first rows, the header among them. */
  sample: Row[];
  /** Why a separator could not read the first rows to their end. */
  fault?: CofferError;
}

interface Sample {
  separator: string;
  rows: Row[];
  fault?: CofferError;
}

export const SEPARATORS = [",", ";", "\t", "|"];
const SAMPLE_ROWS = 30;
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*$/i;
/** No header is judged by more names than this. */
const MOST_NAMES = 512;

export function isSeparatorLine({ line, cells }: Row, separator: string): boolean {
  return line === 1 && SEPARATOR_LINE.test(cells.join(separator));
}

function takeSample(text: string, separator: string): Sample {
  // The separator or the escapes may be wrong. The rows before a fault can still show a header.
  const { rows, fault } = tryRows(text, { separator }, SAMPLE_ROWS);
  return { separator, rows: rows.filter((row) => !isSeparatorLine(row, separator)), fault };
}

function hasHeader({ headers = [] }: Dialect, keys: string[]): boolean {
  return headers.some((header) => {
    const wanted = header.replace(/^[=^]/, "").split(" ");
    if (header.startsWith("^")) return wanted.every((key, index) => keys[index] === key);
    const nothingElse = !header.startsWith("=") || keys.filter(Boolean).length === wanted.length;
    return (
      nothingElse && wanted.every((key) => (key.startsWith("!") ? !keys.includes(key.slice(1)) : keys.includes(key)))
    );
  });
}

const isValue = (cell: string) => !["text", "nothing"].includes(shapeOf(cell));

/** How much a row is like the header of a table of secrets: the number of parts that it names, or 0. */
function headerScore(row: Row): number {
  const names = row.cells.slice(0, MOST_NAMES);
  if (names.some((cell) => cell.includes("://") || shapeOf(cell) === "email addresses")) return 0;
  const meanings = names.map((name) => PARTS.find((part) => (rankOf(name, part) ?? Number.NaN) <= RANK.address));
  // A few names may look like values, as a year or the name of a form's input does.
  const values = names.filter(
    (name, index) => !meanings[index] && isValue(name) && !/^(\p{L}[\p{L}_-]*\d\d?|20\d\d)$/u.test(name),
  ).length;
  const known = meanings.filter(Boolean);
  const score = new Set(known).size;
  return score >= 2 && known.length > 3 * values ? score : 0;
}

/** Whether a row above `candidate` is one of its kind, and not a title or a remark. */
function isData(row: Row, candidate: Row): boolean {
  const filled = filledCells(row);
  if (filled >= 3 && row.cells.some((cell) => /:\/\/|\w@\w/.test(cell))) return true;
  return filled >= filledCells(candidate) && row.cells.some((cell) => shapeOf(cell) === "passwords");
}

function widest(samples: Sample[]): Sample {
  const separators = ({ rows }: Sample) => rows.reduce((count, { cells }) => count + Math.min(cells.length - 1, 8), 0);
  return samples.reduce((best, next) => (separators(next) > separators(best) ? next : best));
}

interface Header {
  sample: Sample;
  row: Row;
  score: number;
  dialect: Dialect | undefined;
}

/** The row that is most like a header, under any separator. Titles and the like may stand above it. */
function findHeader(samples: Sample[], dialects: Dialect[], wanted: string[]): Header | undefined {
  const byName = wanted.filter((columns) => columnIndexes(columns, []).includes(-1));
  let best: Header | undefined;
  for (const sample of samples) {
    for (const [index, row] of sample.rows.entries()) {
      // What follows a header or a row of data is data, however much it looks like a header.
      if (sample.rows.slice(0, index).some((above) => isData(above, row))) continue;
      const keys = row.cells.map(nameKey);
      const below = sample.rows.slice(index + 1);
      const dialect = dialects.find((one) => hasHeader(one, keys) || one.fitsUnder?.(row, below));
      const asked = byName.filter((columns) => !columnIndexes(columns, keys).includes(-1)).length;
      const score = dialect ? 100 : asked > 0 ? 20 + asked : headerScore(row);
      if (score > (best?.score ?? 0)) best = { sample, row, score, dialect };
      if (score >= 3) break;
    }
  }
  return best;
}

export function findLayout(text: string, { format, columns = {}, assume = {} }: ImportOptions): Layout {
  const declared = SEPARATOR_LINE.exec(text.slice(0, 256).split(/[\r\n]/, 1)[0] ?? "")?.[1];
  const samples = (declared ? [declared] : SEPARATORS).map((separator) => takeSample(text, separator));
  const named = DIALECTS.filter(({ name }) => name === format);
  const [fallback = SPREADSHEET] = named;
  const fault = widest(samples).fault ?? samples.find((one) => one.fault)?.fault;
  const layOut = ({ separator, rows }: Sample, dialect: Dialect, header?: Row): Layout => ({
    separator,
    dialect,
    header,
    sample: rows,
    fault,
  });

  const wanted = Object.values(columns);
  const found = assume.header === "no" ? undefined : findHeader(samples, named.length > 0 ? named : DIALECTS, wanted);
  if (found?.dialect) return layOut(found.sample, found.dialect, found.row);
  const sample = widest(samples);
  if (assume.header === "yes") {
    return layOut(found?.sample ?? sample, fallback, found?.row ?? sample.rows.find((row) => filledCells(row) > 1));
  }
  if (fallback.fits) return layOut(sample, fallback);
  const isTold = named.length > 0 || wanted.length > 0;
  // Two words such as "user" and "password" may also be somebody's login, and more may be labels between values.
  const rivals = DIALECTS.filter(({ name }) => (found?.score ?? 0) <= 2 || name === "enpass-csv");
  const headerless = isTold ? undefined : rivals.find(({ fits }) => fits?.(sample.rows));
  if (headerless) return layOut(sample, headerless);
  return found ? layOut(found.sample, fallback, found.row) : layOut(sample, fallback);
}

/** Whether a first row of words that nobody knows stands over columns of addresses, numbers and the like. */
export function mayBeHeader([first, ...rest]: Row[]): boolean {
  if (!first || rest.length === 0 || first.cells.some(isValue)) return false;
  return first.cells.some((name, index) => {
    const below = rest.map(({ cells }) => cells[index] ?? "").filter(Boolean);
    return name !== "" && below.length > 0 && below.every(isValue);
  });
}
