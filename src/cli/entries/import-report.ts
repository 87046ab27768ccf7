import type { ImportReport } from "../../api/requests/transfer.ts";
import { roleLabel } from "../../formats/column-choices.ts";
import { howToAnswer } from "../../formats/questions.ts";
import type { ColumnReport } from "../../formats/types.ts";
import type { OnDuplicate } from "../../vault/types.ts";
import type { Output } from "../terminal/output.ts";
import { count, safe, width } from "../terminal/text.ts";

const FATES: Record<OnDuplicate, string> = {
  keep: "both kept; --on-duplicate skips or replaces instead",
  skip: "skipped",
  replace: "replaced; the earlier values are in history",
};

/** Which column became what. Empty columns are many in some exports, and became nothing. */
export function columnLines(columns: ColumnReport[]): string[] {
  const filled = columns.filter(({ holds }) => holds !== "nothing");
  if (filled.length === 0) return [];
  const rows = [
    ["", "Column", "Holds", "Becomes"],
    ...filled.map(({ number, name, holds, becomes }) => [
      String(number),
      safe(name.slice(0, 30)),
      holds,
      roleLabel(becomes),
    ]),
  ];
  const widths = [0, 1, 2].map((at) => Math.max(...rows.map((row) => width(row[at] ?? ""))));
  return rows.map(
    (row) => `  ${row.map((cell, at) => cell + " ".repeat(Math.max(0, (widths[at] ?? 0) - width(cell)))).join("  ")}`,
  );
}

/** Accounts for every item of the source. Only a dry run's list of entries is data. */
export function printImportReport(out: Output, report: ImportReport, onDuplicate: OnDuplicate, dryRun: boolean): void {
  const {
    format,
    added,
    replaced,
    unchanged,
    duplicates,
    skipped,
    warnings,
    preview = [],
    columns = [],
    questions = [],
  } = report;
  out.table(
    preview.map(({ path, username }) => [path, username]),
    [undefined, "cyan"],
  );
  const lines = [`${dryRun ? "Would import" : "Imported"} ${count(added + replaced, "entry")} (format: ${format}).`];
  // A product's columns are known. A spreadsheet's were worked out, so the user should see them.
  if (dryRun || format === "csv") lines.push(...columnLines(columns));
  if (unchanged > 0) lines.push(`Already in the vault: ${count(unchanged, "entry")}.`);
  if (duplicates.length > 0) {
    lines.push(`In the vault with other values: ${count(duplicates.length, "account")} (${FATES[onDuplicate]}):`);
  }
  out.notes([...lines, ...duplicates.map((path) => `  ${path}`)]);
  if (skipped.length > 0) {
    out.notes([
      `Skipped ${count(skipped.length, "item")}:`,
      ...skipped.map(({ item, reason }) => `  ${item}: ${reason}`),
    ]);
  }
  for (const warning of warnings) out.warn(warning);
  for (const { choices } of questions)
    out.note(`hint: ${dryRun ? "" : "undo the import and "}${howToAnswer(choices.slice(1))}`);
  if (dryRun && columns.length > 0) out.note("--review or --columns changes what a column becomes.");
  if (dryRun) out.note("This was a dry run: nothing was written.");
  else if (added + replaced > 0 || report.joined) out.note('"coffer undo" takes the whole import back.');
}
