// Enpass writes a title, pairs of label and value, and perhaps a note. Only old versions write a header.
import { knownType, nameKey } from "../items/known-fields.ts";
import { meaningsOf } from "../items/labels.ts";
import { fileLabelled, type Labelled } from "../items/parts.ts";
import type { Dialect } from "./dialect.ts";
import { filledCells, type Row } from "./rows.ts";

const isStarred = (cell: string) => /^\*\p{L}[\p{L}\p{M} /-]{1,40}$/u.test(cell);
const isLabel = (cell: string) => meaningsOf(cell).size > 0 || knownType(cell) !== "password" || isStarred(cell);

/** Whether labels stand where Enpass puts them, with something else than labels between them. */
function hasPairs({ cells }: Row): boolean {
  const labels = cells.filter((cell, index) => index % 2 === 1 && isLabel(cell));
  const values = cells.filter((cell, index) => index % 2 === 0 && index > 0 && cell !== "");
  if (labels.some(isStarred) && labels.length >= 2) return values.some((value) => !isLabel(value));
  const startsWithLabel = cells.length >= 3 && isLabel(cells[1] ?? "");
  return (
    startsWithLabel &&
    (labels.length >= 2 || isStarred(cells[1] ?? "")) &&
    values.filter(isLabel).length * 2 < values.length
  );
}

function looksLikeEnpass(rows: Row[]): boolean {
  const [first, ...later] = rows.filter((row) => filledCells(row) >= 3);
  if (!first || first.cells.filter(Boolean).every(isLabel)) return false;
  // A header may have known names at every other place, but then the rows below it do not.
  return later.length > 0
    ? later.filter(hasPairs).length >= later.length / 2 ||
        (hasPairs(first) &&
          first.cells.some(isStarred) &&
          rows.some(({ cells }) => cells.length !== first.cells.length))
    : hasPairs(first);
}

/** The file does not say what kind an item is, but the labels of its template do. */
function categoryBy(labels: Set<string>): string | undefined {
  if (labels.has("cardholder") || labels.has("cvc")) return "card";
  if (labels.has("firstname") && labels.has("lastname") && !labels.has("password")) return "identity";
  if (labels.has("bankname") || labels.has("iban") || labels.has("routingnumber")) return "bank account";
  return labels.has("networkname") || labels.has("ssid") ? "wifi" : undefined;
}

export const ENPASS: Dialect = {
  name: "enpass-csv",
  description: "Enpass CSV",
  // Its old header, in any language, is "Title","Field","Value","Field","Value",.........,"Note".
  fitsUnder: ({ cells }) =>
    cells.length >= 5 &&
    cells[1] === cells[3] &&
    cells[2] === cells[4] &&
    (/^\.{3,}$/.test(cells[5] ?? "") || cells[1] === "Field"),
  fits: looksLikeEnpass,
  columns: { title: "1" },
  ragged: true,
  unnamed: true,
  prepare({ rows }) {
    // A spreadsheet fills every row up to the longest, after which a note would pass for a label.
    const isFilledUp = rows.length > 1 && rows.every(({ cells }) => cells.length === rows[0]?.cells.length);
    const labels = new Set(rows.flatMap(({ cells }) => cells.filter((_, at) => at % 2 === 1 && cells[at + 1])));
    return ({ item, cells: all }) => {
      const last = all.findLastIndex(Boolean);
      const lastCell = all[last] ?? "";
      const mayBeNote = (isFilledUp || last === 1) && !labels.has(lastCell) && !isLabel(lastCell);
      const end = last % 2 === 1 && (last === all.length - 1 || mayBeNote) ? last : last + 1;
      if (end === last) item.notes = lastCell;
      const values: Labelled[] = [];
      for (let at = 1; at < end; at += 2) {
        const [label = "", value = ""] = all.slice(at, at + 2);
        values.push({ label: label.replace(/^\*/, ""), value, concealed: label.startsWith("*") });
      }
      item.category = categoryBy(new Set(values.flatMap(({ label, value }) => (value ? nameKey(label) : []))));
      fileLabelled(item, values);
    };
  },
};
