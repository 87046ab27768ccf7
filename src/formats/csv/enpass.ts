// Enpass writes a title, pairs of label and value, and perhaps a note. Only old versions write a header.
import { knownType, nameKey } from "../items/known-fields.ts";
import { meaningsOf } from "../items/labels.ts";
import { categoryBy, fileLabelled, type Labelled } from "../items/parts.ts";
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
  if (!first || first.cells.every((cell) => /^\.*$/.test(cell) || /^(Field|Value)$/.test(cell) || isLabel(cell)))
    return false;
  if (later.length === 0) return hasPairs(first);
  // A header may have known names at every other place, but then the rows below it do not, and are as long as it is.
  const isRagged = rows.some(({ cells }) => cells.length !== first.cells.length);
  return (
    later.filter(hasPairs).length >= later.length / 2 || (isRagged && hasPairs(first) && first.cells.some(isStarred))
  );
}

export const ENPASS: Dialect = {
  name: "enpass-csv",
  description: "Enpass CSV",
  // Its old header, in any language, is "Title","Field","Value","Field","Value",.........,"Note".
  fitsUnder({ cells }) {
    const [, label, value, nextLabel, nextValue] = cells.slice(0, 5).map(nameKey);
    const repeats = Boolean(label) && label === nextLabel && value === nextValue;
    return repeats && (label === "field" || cells[5]?.includes("...") === true);
  },
  fits: looksLikeEnpass,
  columns: { title: "1" },
  ragged: true,
  unnamed: true,
  prepare({ rows }) {
    // Another program may have added empty cells to every row, after which a note would pass for a label.
    const isFilledUp = rows.every(({ cells }) => cells.at(-1) === "" || cells.length === rows[0]?.cells.length);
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
      item.category = categoryBy(values.flatMap(({ label, value }) => (value ? label : [])));
      fileLabelled(item, values);
    };
  },
};
