// Works out a CSV file's separator, header and dialect from its first rows.
import { CofferError, hasCode } from "../../vault/errors.ts";
import { nameKey } from "../items/known-fields.ts";
import { unknownFormat } from "../report.ts";
import type { ImportOptions } from "../types.ts";
import { assignColumns, type Columns, columnIndex, partNamed } from "./columns.ts";
import type { Dialect } from "./dialect.ts";
import { DIALECTS, SPREADSHEET } from "./dialects.ts";
import { type Row, readRows } from "./rows.ts";

export interface Layout {
  separator: string;
  dialect: Dialect;
  /** Absent where the file has none. */
  header?: Row;
  columns: Columns;
}

interface Sample {
  separator: string;
  rows: Row[];
  fault?: CofferError;
}

const SEPARATORS = [",", ";", "\t", "|"];
const SAMPLE_ROWS = 30;
const COLUMNS_HINT = "say which column is which, by name or number: --columns title=1,username=2,password=3";
export const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*$/i;

function takeSample(text: string, separator: string): Sample {
  const rows: Row[] = [];
  try {
    for (const row of readRows(text, { separator })) {
      if (!SEPARATOR_LINE.test(row.cells.join(separator)) && rows.push(row) === SAMPLE_ROWS) break;
    }
  } catch (fault) {
    // The separator or the escapes may be wrong. The rows so far can still show a header.
    if (!hasCode(fault, "invalid", "limit")) throw fault;
    return { separator, rows, fault };
  }
  return { separator, rows };
}

function hasHeader({ headers = [] }: Dialect, keys: string[]): boolean {
  return headers.some((header) => {
    const wanted = header.replace("=", "").split(" ");
    const nothingElse = !header.startsWith("=") || keys.filter(Boolean).length === wanted.length;
    return nothingElse && wanted.every((key) => keys.includes(key));
  });
}

/** How much a row is like the header of a spreadsheet of secrets: the number of parts that it names, or 0. */
function headerScore({ cells }: Row, keys: string[], chosen: Columns): number {
  if (cells.some((cell) => cell.includes("://"))) return 0;
  const named = assignColumns(keys);
  const score = Object.keys(named).length;
  const hasSecret = (chosen.password ?? named.password ?? named.totp ?? named.notes) !== undefined;
  return hasSecret && score >= 2 ? score : 0;
}

function isData({ cells }: Row): boolean {
  return cells.filter(Boolean).length >= 3 && cells.some((cell) => /:\/\/|\w@\w/.test(cell));
}

function locate(wanted: Record<string, string>, keys: string[]): Columns {
  const found = Object.entries(wanted).map(([part, column]) => [partNamed(part), columnIndex(column, keys)] as const);
  return Object.fromEntries(found.filter(([, index]) => index >= 0));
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
function findHeader(samples: Sample[], dialects: Dialect[], wanted: Record<string, string>): Header | undefined {
  const byName = Object.values(wanted).filter((column) => columnIndex(column, []) < 0);
  let best: Header | undefined;
  for (const sample of samples) {
    for (const row of sample.rows) {
      const keys = row.cells.map(nameKey);
      const dialect = dialects.find((candidate) => hasHeader(candidate, keys));
      const asked = byName.filter((column) => columnIndex(column, keys) >= 0).length;
      const score = dialect ? 100 : asked > 0 ? 20 + asked : headerScore(row, keys, locate(wanted, keys));
      if (score > (best?.score ?? 0)) best = { sample, row, score, dialect };
      // What follows a header or a row of data is data, however much it looks like a header.
      if (score >= 3 || isData(row)) break;
    }
  }
  return best;
}

function layOut({ separator, rows }: Sample, dialect: Dialect, wanted: Record<string, string>, header?: Row): Layout {
  const keys = header?.cells.map(nameKey) ?? [];
  const exists = (index: number) => index >= 0 && rows.some(({ cells }) => index < cells.length);
  const missing = Object.values(wanted).find((column) => !exists(columnIndex(column, keys)));
  if (missing !== undefined) {
    throw new CofferError("invalid", `the file has no column "${missing}"`, { hint: COLUMNS_HINT });
  }
  const chosen = { ...locate(dialect.columns ?? {}, keys), ...locate(wanted, keys) };
  return { separator, dialect, header, columns: assignColumns(keys, chosen, dialect.special) };
}

export function findLayout(text: string, { format, columns: wanted = {} }: ImportOptions): Layout {
  const declared = SEPARATOR_LINE.exec(text.slice(0, 256).split(/[\r\n]/, 1)[0] ?? "")?.[1];
  const samples = (declared ? [declared] : SEPARATORS).map((separator) => takeSample(text, separator));
  const named = DIALECTS.filter(({ name }) => name === format);
  const [fallback = SPREADSHEET] = named;

  const found = findHeader(samples, named.length > 0 ? named : DIALECTS, wanted);
  const header = fallback.fits && !found?.dialect ? undefined : found;
  const sample = widest(samples);
  const isTold = named.length > 0 || Object.keys(wanted).length > 0;
  const headerless = isTold ? undefined : DIALECTS.find(({ fits }) => fits?.(sample.rows));
  // Two words such as "user" and "password" may also be somebody's login.
  if (headerless && (header?.score ?? 0) <= 2) return layOut(sample, headerless, wanted);
  if (header) return layOut(header.sample, header.dialect ?? fallback, wanted, header.row);
  if (fallback.fits || Object.keys(wanted).length > 0) return layOut(sample, fallback, wanted);

  const fault = sample.fault ?? samples.find((one) => one.fault)?.fault;
  if (sample.rows.some(({ cells }) => cells.length > 1) || (format && !fault)) {
    throw new CofferError("invalid", "no header says which column holds the passwords", { hint: COLUMNS_HINT });
  }
  throw fault ?? unknownFormat();
}
