import type { Draft, FieldType } from "../../vault/entry.ts";
import { addToGroup } from "../../vault/grouping.ts";
import { field, isoTime, makeDraft } from "../items/draft.ts";
import { categoryOf, knownType, nameKey } from "../items/known-fields.ts";
import { listWarning, pathOf } from "../report.ts";
import type { Input, Reader } from "../source/input.ts";
import { asList, asText, parseIfJson } from "../source/json.ts";
import { checkCount } from "../source/limits.ts";
import type { Skipped } from "../types.ts";
import type { Columns, Part } from "./columns.ts";
import type { NamedRow } from "./dialect.ts";
import { findLayout, type Layout, SEPARATOR_LINE } from "./layout.ts";
import { readRows } from "./rows.ts";

const FLAGS = ["favourite", "archived"] as const;
const TIMES = ["created", "updated", "expires"] as const;
const YES = /^\s*(1|true|yes|y|x)\s*$/i;
const NO = /^\s*((0|false|no|n)\s*)?$/i;

function splitTags(cell: string): string[] {
  const list = parseIfJson(cell);
  return list ? asList(list).map(asText) : cell.split(/[,;]/).map((tag) => tag.trim());
}

/** Makes the function that reads a row's cells by the layout's columns. What no part takes becomes a field. */
function rowReader({ dialect, header, columns }: Layout): (cells: string[]) => NamedRow {
  const names = header?.cells.map((name) => name.trim()) ?? [];
  const keys = names.map(nameKey);
  const indexes = new Map(keys.map((key, index) => [key, index] as const).reverse());
  const types: FieldType[] = names.map(knownType);
  const claimed = [...(dialect.special ?? []), ...(dialect.bookkeeping ?? [])].map((key) => keys.indexOf(key));
  const taken = new Set([...Object.values<number>(columns as Required<Columns>), ...claimed]);

  return (cells) => {
    const part = (name: Part) => cells[columns[name] ?? -1] ?? "";
    const category = part("category");
    const item: NamedRow["item"] = {
      title: part("title"),
      folder: part("folder"),
      username: part("username"),
      password: part("password"),
      urls: [part("url")],
      notes: part("notes"),
      totp: part("totp"),
      tags: part("tags") ? splitTags(part("tags")) : undefined,
      category: category && dialect.headers ? categoryOf(category) : category,
      fields: [],
    };
    const keepAsText = (name: Part) => item.fields.push(field(names[columns[name] ?? -1] ?? name, part(name), "text"));
    for (const flag of FLAGS) {
      if (YES.test(part(flag))) item[flag] = true;
      else if (!NO.test(part(flag))) keepAsText(flag);
    }
    for (const time of TIMES) {
      if (!part(time)) continue;
      // A date such as 01/02/2024 can be read two ways, so it stays text.
      item[time] = /^\d{1,8}$/.test(part(time)) ? undefined : isoTime(part(time));
      if (!item[time]) keepAsText(time);
    }
    for (let index = 0; index < cells.length && !dialect.ragged; index++) {
      const value = cells[index];
      if (value && !taken.has(index))
        item.fields.push(field(names[index] || `column ${index + 1}`, value, types[index]));
    }
    return { item, cells, cell: (key) => cells[indexes.get(key) ?? -1] ?? "" };
  };
}

function layoutWarnings({ dialect, header, columns }: Layout): string[] {
  if (dialect.fits) {
    return [
      `The file has no header and was read as ${dialect.description}. If it is not, undo the import and use --columns.`,
    ];
  }
  if (!header)
    return [
      "No header was found, so the first row was imported too. To mark it as one, name a column of it in --columns.",
    ];
  const names = header.cells.map((name) => name.trim());
  const warnings: string[] = [];
  const unused = names.filter((name) => dialect.bookkeeping?.includes(nameKey(name)));
  if (unused.length > 0) warnings.push(`Columns that only the source can use were left out: ${unused.join(", ")}.`);
  const password = names[columns.password ?? -1];
  if (password && names.filter((name) => nameKey(name) === nameKey(password)).length > 1) {
    warnings.push(`Several columns are named ${password}, and the first was taken. --columns chooses another.`);
  }
  if (columns.password === undefined && dialect.name === "csv") {
    warnings.push("No column was taken for the password. --columns password=NAME names one.");
  }
  return warnings;
}

/** Whether the file was typed with a space after every separator. Only then is a leading space not part of a value. */
function isPadded(text: string, { header, separator, dialect }: Layout): boolean {
  if (!header?.cells.slice(1).every((name) => name.startsWith(" "))) return false;
  for (const { line, tight } of readRows(text, { separator, backslashes: dialect.backslashes, padded: true })) {
    if (tight && line > header.line) return false;
  }
  return true;
}

export const readCsv: Reader<Input> = ({ text }, options) => {
  const layout = findLayout(text, options);
  const { dialect, header, separator, columns } = layout;
  const padded = isPadded(text, layout);
  const rows = () => readRows(text, { separator, backslashes: dialect.backslashes, padded });
  const readRow = rowReader(layout);

  let filedIn: Set<string> | undefined;
  const folders = () => {
    filedIn ??= new Set(Array.from(rows(), ({ cells }) => cells[columns.folder ?? -1] ?? ""));
    return filedIn;
  };

  const entries: Draft[] = [];
  const skipped: Skipped[] = [];
  const doubts = new Map<string, string[]>();
  for (const { line, cells } of rows()) {
    if (line === header?.line || (line === 1 && SEPARATOR_LINE.test(cells.join(separator)))) continue;
    checkCount(entries.length + skipped.length + 1);
    if (header && (line < header.line || header.cells.every((name, index) => name === cells[index]))) {
      skipped.push({
        item: `line ${line}`,
        reason: line < header.line ? "it is above the header" : "it repeats the header",
      });
      continue;
    }
    const row = readRow(dialect.restoreCell ? cells.map(dialect.restoreCell) : cells);
    const reason = dialect.refine?.(row, folders);
    if (header && !dialect.ragged && cells.slice(header.cells.length).some(Boolean)) {
      row.doubt = "Check these rows, which have more cells than the header, so a value may have been split";
    }
    if (row.doubt) addToGroup(doubts, row.doubt, `line ${line}`);
    const draft = makeDraft(row.item);
    dialect.restore?.(draft, row);
    // A product's own empty entry has a time or a kind. A heading or a total has neither.
    const isEmpty =
      !row.item.title &&
      draft.fields.length === 0 &&
      !draft.created &&
      !cells[columns.url ?? -1] &&
      !cells[columns.category ?? -1];
    if (isEmpty) skipped.push({ item: `line ${line}`, reason: "it has no title and no values" });
    else if (typeof reason === "string") skipped.push({ item: `${pathOf(draft)} (line ${line})`, reason });
    else entries.push(draft);
  }

  const warnings = [...layoutWarnings(layout), ...[...doubts].flatMap(([doubt, lines]) => listWarning(doubt, lines))];
  if (padded) warnings.push("Every separator is followed by a space, which was not taken as part of the values.");
  return { format: dialect.name, plaintext: true, entries, skipped, warnings };
};
