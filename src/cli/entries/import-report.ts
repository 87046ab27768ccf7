import type { ImportReport } from "../../api/requests/transfer.ts";
import type { OnDuplicate } from "../../vault/types.ts";
import type { Output } from "../terminal/output.ts";
import { count } from "../terminal/text.ts";

const FATES: Record<OnDuplicate, string> = {
  keep: "both kept; --on-duplicate skips or replaces instead",
  skip: "skipped",
  replace: "replaced; the earlier values are in history",
};

/** Accounts for every item of the source. Only a dry run's list of entries is data. */
export function printImportReport(out: Output, report: ImportReport, onDuplicate: OnDuplicate, dryRun: boolean): void {
  const { format, added, replaced, unchanged, duplicates, skipped, warnings, preview = [] } = report;
  out.table(
    preview.map(({ path, username }) => [path, username]),
    [undefined, "cyan"],
  );
  const lines = [`${dryRun ? "Would import" : "Imported"} ${count(added + replaced, "entry")} (format: ${format}).`];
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
  if (dryRun) out.note("This was a dry run: nothing was written.");
  else if (added + replaced > 0 || report.joined) out.note('"coffer undo" takes the whole import back.');
}
