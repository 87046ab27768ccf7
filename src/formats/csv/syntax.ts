// Reads a table's rows, in the syntax that the file itself shows: backslash quotes, padding, rows quoted twice.
import { CofferError } from "../../vault/errors.ts";
import { questionOn, unanswered } from "../questions.ts";
import type { Findings } from "./findings.ts";
import { findLayout, type Layout } from "./layout.ts";
import { type Row, type Syntax, tryRows } from "./rows.ts";
import { unwrap } from "./wrapped.ts";

type Reading = ReturnType<typeof tryRows> & { syntax: Syntax };

const read = (text: string, syntax: Syntax): Reading => ({ ...tryRows(text, syntax), syntax });

/** The first line on which two readings differ. */
function difference(one: Reading, other: Reading): number | undefined {
  return one.rows.find(({ cells }, at) => cells.join("\0") !== other.rows[at]?.cells.join("\0"))?.line;
}

/** How badly a reading fits the header. */
function misfit({ rows, fault }: Reading, header: Row | undefined): number {
  const width = header?.cells.length ?? Number.POSITIVE_INFINITY;
  return fault ? Number.POSITIVE_INFINITY : rows.filter(({ cells }) => cells.slice(width).some(Boolean)).length;
}

const BACKSLASHES = {
  none: "keep every backslash",
  quotes: 'read \\" as a quote',
  all: 'read \\" as a quote and \\\\ as one backslash',
};

function settleBackslashes(text: string, standard: Reading, layout: Layout, findings: Findings): Reading {
  const readWith = (backslashes: Syntax["backslashes"]) => read(text, { ...standard.syntax, backslashes });
  if (!text.includes('\\"') || (!layout.dialect.flexible && misfit(standard, layout.header) === 0)) return standard;
  const quotes = readWith("quotes");
  // A writer that doubles backslashes leaves none alone.
  const mayBeDoubled = text.includes("\\\\") && !text.replace(/\\["\\]/g, "").includes("\\");
  const all = mayBeDoubled ? readWith("all") : undefined;
  const readings = [standard, quotes, ...(all ? [all] : [])];
  const least = Math.min(...readings.map((reading) => misfit(reading, layout.header)));
  const [best = standard, ...rivals] = readings.filter((reading) => misfit(reading, layout.header) === least);
  if (best.fault) return standard;

  const rival = rivals.find((other) => difference(best, other) && (best !== standard || other !== all));
  if (rival) {
    const modes = [best, rival].map(({ syntax }) => syntax.backslashes ?? "none");
    const cause = `line ${difference(best, rival)} has a backslash that may be an escape or part of a value`;
    const question = questionOn(
      "backslashes",
      cause,
      Object.fromEntries(modes.map((mode) => [mode, BACKSLASHES[mode]])),
    );
    // 1Password escapes quotes and nothing else, so there the likelier reading is only named.
    if (layout.dialect.name !== "1password-csv" || best === standard) throw unanswered(question);
    findings.questions.push(question);
  }
  return best;
}

const isSpaced = (cell: string) => cell.startsWith(" ");

/** Whether every cell after the first starts with a space, or is empty, and at least two do. */
function isPaddedRow({ cells }: Row): boolean {
  if (cells[1] && !isSpaced(cells[1])) return false;
  const later = cells.slice(1).filter(Boolean);
  return later.length >= 2 && later.every(isSpaced);
}

function settlePadding(text: string, plain: Reading, { header }: Layout, findings: Findings): Reading {
  const assumed = findings.assumed("padding");
  const isHeaderPadded = header?.cells.slice(1).some(isSpaced);
  const body = plain.rows.filter(({ line }) => line > (header?.line ?? 0));
  // In the first row a quoted cell without its space does not hide the habit.
  const startsPadded = (body[0]?.cells.slice(1).filter(isSpaced).length ?? 0) >= 2 && isSpaced(body[0]?.cells[1] ?? "");
  // In a table of two columns, no single row shows it.
  const isAllPadded = body.length > 1 && body.every(({ cells }) => cells.length === 2 && isSpaced(cells[1] ?? ""));
  const isPadded = isHeaderPadded || startsPadded || isAllPadded || body.some(isPaddedRow);
  if (assumed === "no" || (!assumed && !isPadded)) return plain;

  const model = header ?? plain.rows[0];
  const isAligned = isHeaderPadded && model?.cells.slice(0, -1).every((cell) => cell.endsWith(" "));
  const padding = isAligned || model?.cells.some((cell) => cell.startsWith("  ")) ? "around" : "after";
  const padded = read(text, { ...plain.syntax, padding });
  if (assumed || (padded.fault && plain.fault)) return padded;
  if (padded.fault) return plain;
  const spaced = padded.rows.find(({ line, raw }) => raw && line > (header?.line ?? 0));
  const tight = padded.rows.find(({ line, tight }) => tight && line > (header?.line ?? 0));
  if (!tight || !spaced) return padded;
  const cause = `line ${spaced.line} has a space after a separator and ${tight === spaced ? "none after another" : `line ${tight.line} has none`}, so the space may be part of a value`;
  throw unanswered(questionOn("padding", cause, { yes: "drop such spaces", no: "keep them" }));
}

function readIn(text: string, layout: Layout, findings: Findings): Reading {
  const { separator, dialect } = layout;
  const assumed = findings.assumed("backslashes") as Syntax["backslashes"];
  const given = read(text, { separator, ...dialect.syntax, ...(assumed && { backslashes: assumed }) });
  const reading =
    given.syntax.backslashes || given.syntax.unquoted ? given : settleBackslashes(text, given, layout, findings);
  return settlePadding(text, reading, layout, findings);
}

/** Every row of the file, the header among them. */
export function readTable(text: string, findings: Findings): { layout: Layout; rows: Row[] } {
  let layout = findLayout(text, findings.options);
  let reading = readIn(text, layout, findings);
  const inner = layout.dialect.ragged && !layout.header ? undefined : unwrap(text, layout, reading.rows);
  if (inner !== undefined && inner !== text) {
    layout = findLayout(inner, findings.options);
    reading = readIn(inner, layout, findings);
    findings.say("Whole rows stood inside a second pair of quotes, or one cell, and the rows inside were read.");
  }
  const { rows, fault, syntax } = reading;
  if (fault) throw fault;
  if (syntax.padding && rows.some(({ line, raw }) => raw && line !== layout.header?.line))
    findings.say("The space after each separator was not taken as part of the values.");
  if (syntax.backslashes && syntax.backslashes !== "none" && !layout.dialect.syntax) {
    findings.say("The file writes a quote inside a cell with a backslash before it, and was read that way.");
  }
  const header = layout.header && rows.find(({ line }) => line === layout.header?.line);
  if (layout.header && !header) throw new CofferError("invalid", `line ${layout.header.line} is inside a quoted cell`);
  return { layout: { ...layout, header }, rows };
}
