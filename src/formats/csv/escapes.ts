// What exporters do to values, undone only where the file shows that it was done.
import { decodeHTMLStrict } from "entities/decode";
import { questionOn, unanswered } from "../questions.ts";
import { someLines } from "../report.ts";
import type { Dialect, Table } from "./dialect.ts";
import { changeCell } from "./rows.ts";

interface Escape {
  /** Finds the cells that need a look, quickly. */
  concerns: RegExp;
  undo(cell: string): string;
  /** Finds what the exporter would have written. */
  shows: RegExp;
  /** Whether a cell holds what the exporter would have escaped. */
  isBare(cell: string, isCredential: boolean): boolean;
  cause: string;
  labels: { no: string; yes: string };
  done: string;
}

const ENTITY = /&(#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/gi;

const HTML: Escape = {
  concerns: /&/,
  undo: (cell) => decodeHTMLStrict(cell),
  // Of HTML's two thousand names, a random password has one such as &mu; now and then.
  shows: /&(amp|lt|gt|quot|apos|nbsp|euro|pound|szlig|[a-z](uml|acute|grave|circ|tilde|cedil|ring)|#\d+|#x[\da-f]+);/i,
  isBare: (cell) => cell.replace(ENTITY, (entity) => (decodeHTMLStrict(entity) === entity ? "&" : "")).includes("&"),
  cause: "holds what may be an HTML entity, such as &amp; for &, or may be meant as it stands",
  labels: { no: "keep such text", yes: "decode it" },
  done: "The file was written as HTML, so entities such as &amp; were decoded in",
};

const GUARDED = /^'[@'=+-]/;

/** RoboForm puts an apostrophe before a value that a spreadsheet would run or strip. So do some other exporters. */
const APOSTROPHES: Escape = {
  concerns: /^['@]/,
  undo: (cell) => (GUARDED.test(cell) ? cell.slice(1) : cell),
  shows: GUARDED,
  isBare: (cell, isCredential) => isCredential && cell.startsWith("@"),
  cause: "starts with an apostrophe that may be a guard against spreadsheets, or part of the password",
  labels: { no: "keep it", yes: "drop it" },
  done: "The apostrophe that the exporter puts before some values was dropped in",
};

function weigh({ rows, parts }: Table, scheme: Escape) {
  const evidence = { inPasswords: [] as number[], isElsewhere: false, isContradicted: false };
  for (const { line, cells } of rows) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      if (!cell || !scheme.concerns.test(cell)) continue;
      const isPassword = parts.password?.includes(index) === true;
      evidence.isContradicted ||= scheme.isBare(cell, isPassword || parts.username?.includes(index) === true);
      if (!scheme.shows.test(cell)) continue;
      if (isPassword) evidence.inPasswords.push(line);
      else evidence.isElsewhere = true;
    }
  }
  return evidence;
}

function wasEscaped(table: Table, topic: "html" | "apostrophes", scheme: Escape, dialect: Dialect): boolean {
  const assumed = table.findings.assumed(topic);
  if (assumed) return assumed === "yes";
  const isItsHabit = dialect.escapes === topic;
  if (!isItsHabit && dialect.name !== "csv") return false;
  const { inPasswords, isElsewhere, isContradicted } = weigh(table, scheme);
  const question = () => questionOn(topic, `the password in ${someLines(inPasswords)} ${scheme.cause}`, scheme.labels);
  if (!isItsHabit) {
    if (inPasswords.length > 0 && !isContradicted) table.findings.questions.push(question());
    return false;
  }
  // One bare ampersand rules out HTML, and a password alone does not prove it. RoboForm guards unless the file is old.
  if (topic === "html" && isContradicted) return false;
  if (inPasswords.length > 0 && (topic === "html" ? !isElsewhere : isContradicted)) throw unanswered(question());
  return !isContradicted && (isElsewhere || inPasswords.length > 0);
}

export function undoEscapes(table: Table, dialect: Dialect): void {
  for (const [topic, scheme] of [
    ["html", HTML],
    ["apostrophes", APOSTROPHES],
  ] as const) {
    if (!wasEscaped(table, topic, scheme, dialect)) continue;
    for (const row of table.rows) {
      const decoded = row.cells.map(scheme.undo);
      if (decoded.some((cell, index) => cell !== row.cells[index]))
        table.findings.list(scheme.done, `line ${row.line}`);
      for (const [index, cell] of decoded.entries()) changeCell(row, index, cell);
    }
  }
}
