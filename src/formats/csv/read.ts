// Reads a table: its syntax, then its columns, then what the exporter did to its values, and then each row.
import type { Draft } from "../../vault/entry.ts";
import { makeDraft } from "../items/draft.ts";
import { nameKey } from "../items/known-fields.ts";
import { truthOf } from "../items/labels.ts";
import { IN_TRASH, pathOf, unknownFormat } from "../report.ts";
import type { Input, Reader } from "../source/input.ts";
import { assignColumns, type Column, reportColumns } from "./columns.ts";
import type { Table } from "./dialect.ts";
import { undoEscapes } from "./escapes.ts";
import { Findings } from "./findings.ts";
import { trashFolders } from "./folders.ts";
import { isSeparatorLine, type Layout } from "./layout.ts";
import { rowReader, sourceOf } from "./named-row.ts";
import { checkFirstRow, checkPasswords, unnamedColumns } from "./password-column.ts";
import { resolveReferences } from "./references.ts";
import type { Row } from "./rows.ts";
import { sampleColumns } from "./shapes.ts";
import { readTable } from "./syntax.ts";
import { holdsRow } from "./wrapped.ts";

function bodyOf(rows: Row[], { header, separator }: Layout, { skipped }: Findings): Row[] {
  return rows.filter((row) => {
    const { line, cells } = row;
    if (line === header?.line || isSeparatorLine(row, separator)) return false;
    // Where files were joined, the second header may still have its byte-order mark.
    const repeats = header?.cells.every(
      (name, index) => name === (index === 0 ? cells[0]?.replace(/^\ufeff"?|"$/g, "") : (cells[index] ?? "")),
    );
    if (!header || (line > header.line && !repeats)) return true;
    skipped.push({
      item: `line ${line}`,
      reason: line < header.line ? "it is above the header" : "it repeats the header",
    });
    return false;
  });
}

function describeColumns(table: Table, columns: Column[], { dialect, header }: Layout): void {
  const { findings, parts, keys } = table;
  if (!header && dialect.fits) {
    findings.say(
      `The file has no header and was read as ${dialect.description}. If it is not, undo the import and use --columns.`,
    );
  } else if (!header) checkFirstRow(table);
  const unused = columns.filter(({ role, isChosen }) => role === "skip" && !isChosen).map(({ name }) => name);
  if (unused.length > 0) findings.say(`Columns that only the source can use were left out: ${unused.join(", ")}.`);
  const password = columns[parts.password?.[0] ?? -1];
  if (password?.name && !password.isChosen && keys.filter((key) => key === keys[password.index]).length > 1) {
    findings.say(`Several columns are named ${password.name}, and the first was taken. --columns chooses another.`);
  }
}

function doubtAbout(
  row: Row,
  { header, separator, dialect }: Layout,
  width: number,
  passwords: string[],
): string | undefined {
  if (!header) return undefined;
  if (!dialect.ragged && row.cells.length > width && row.cells.slice(width).some(Boolean)) {
    return "Check these rows, which have more cells than the header, so a value may have been split";
  }
  if (holdsRow(row, separator, header.cells.length))
    return "Check these rows, which have all their values in one quoted cell";
  if (new Set(passwords).size > 1)
    return "These rows have several passwords, of which the first was taken and the others became fields";
  return undefined;
}

function readEntries(table: Table, columns: Column[], layout: Layout): Draft[] {
  const { dialect } = layout;
  const { findings, parts } = table;
  const readRow = rowReader(table, columns, dialect);
  const refine = dialect.prepare?.(table) ?? dialect.refine;
  const trash = trashFolders(table, dialect);
  const entries: Draft[] = [];
  const lacking: Row[] = [];
  const width = Math.max(table.names.length, columns.findLastIndex(({ role }) => role !== "field") + 1);
  let logins = 0;
  for (const row of table.rows) {
    const { line, cells } = row;
    const named = readRow(dialect.restoreCell ? cells.map(dialect.restoreCell) : cells);
    const { item } = named;
    const isMarked =
      parts.trashed && truthOf(cells[sourceOf(table, "trashed", cells)] ?? "") && findings.assumed("trash") !== "no";
    const reason = refine?.(named) ?? (isMarked || trash.holds(item.folder) ? IN_TRASH : undefined);
    const draft = makeDraft(item);
    dialect.restore?.(draft, named);
    // A product's own empty entry has a time or a kind. A heading or a total has neither.
    const isEmpty =
      !item.title &&
      draft.fields.length === 0 &&
      !draft.created &&
      sourceOf(table, "url", cells) < 0 &&
      sourceOf(table, "category", cells) < 0;
    if (isEmpty) findings.skipped.push({ item: `line ${line}`, reason: "it has no title and no values" });
    else if (typeof reason === "string") findings.skipped.push({ item: `${pathOf(draft)} (line ${line})`, reason });
    if (isEmpty || typeof reason === "string") continue;

    const rivals =
      (parts.password?.length ?? 0) > 1 ? (parts.password ?? []).flatMap((index) => cells[index] || []) : [];
    const doubt = named.doubt ?? doubtAbout(row, layout, width, rivals);
    if (doubt) findings.list(doubt, `line ${line}`);
    const raw = row.raw?.[parts.password ? sourceOf(table, "password", cells) : cells.indexOf(item.password ?? "")];
    if (raw) {
      draft.history = [makeDraft({ ...item, password: raw })];
      findings.list("The password as the file spells it is in the history of", pathOf(draft));
    }
    if (item.username || item.urls[0]) logins++;
    if ((item.username || item.urls[0]) && !item.password) lacking.push(row);
    entries.push(draft);
  }
  trash.finish();
  checkPasswords(table, columns, dialect, logins, lacking);
  return entries;
}

function checkIsTable({ header, dialect, sample, fault }: Layout, rows: Row[], { options }: Findings): void {
  if (header || dialect.fits || Object.keys(options.columns ?? {}).length > 0) return;
  if (sample.some(({ cells }) => cells.length > 1) || (options.format && !fault)) throw unnamedColumns(rows);
  throw fault ?? unknownFormat();
}

export const readCsv: Reader<Input> = ({ text }, options) => {
  const findings = new Findings(options);
  const { layout, rows: allRows } = readTable(text, findings);
  const { dialect } = layout;
  const rows = bodyOf(allRows, layout, findings);
  checkIsTable(layout, rows, findings);
  const names = dialect.unnamed ? [] : (layout.header?.cells.map((name) => name.trim()) ?? []);
  const { columns, parts } = assignColumns(names, sampleColumns(rows, names.length), dialect, options.columns ?? {});
  const table: Table = { names, keys: names.map(nameKey), rows, parts, findings };
  describeColumns(table, columns, layout);
  undoEscapes(table, dialect);
  resolveReferences(table, dialect);
  const entries = readEntries(table, columns, layout);
  const { skipped, warnings, questions } = findings;
  return {
    format: dialect.name,
    plaintext: true,
    entries,
    skipped,
    warnings,
    questions,
    columns: reportColumns(columns),
  };
};
