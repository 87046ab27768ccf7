// Enpass writes a title, pairs of label and value, and perhaps a note. Only old versions write a header.
import { CofferError } from "../../vault/errors.ts";
import { knownType, nameKey } from "../items/known-fields.ts";
import { meaningsOf } from "../items/labels.ts";
import { categoryBy, fileLabelled, type Labelled } from "../items/parts.ts";
import type { Dialect } from "./dialect.ts";
import { filledCells, type Row } from "./rows.ts";
import { shapeOf } from "./shapes.ts";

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
  // No header stands alone with stars in just those places, whatever its values are.
  const stars = first.cells.flatMap((cell, index) => (isStarred(cell) ? index % 2 : []));
  if (later.length === 0) return hasPairs(first) || (rows.length === 1 && stars.includes(1) && !stars.includes(0));
  // A header may have known names at every other place, but then the rows below it do not, and are as long as it is.
  const isRagged = rows.some(({ cells }) => cells.length !== first.cells.length);
  return (
    later.filter(hasPairs).length >= later.length / 2 || (isRagged && hasPairs(first) && first.cells.some(isStarred))
  );
}

const namesPassword = (cell: string) => meaningsOf(cell).has("password");

/** Whether a row has its labels where values belong, as after a column was put in or taken out. */
function isShifted({ cells }: Row): boolean {
  const labelsAt = (parity: number) => cells.filter((cell, at) => at > 0 && at % 2 === parity && isLabel(cell)).length;
  return labelsAt(0) >= 2 && labelsAt(0) > 2 * labelsAt(1);
}

/** Whether a row has its password before the label, as one that is written from right to left has. */
function isReversed({ cells }: Row): boolean {
  const at = cells.findIndex(namesPassword);
  const comesLast = cells.slice(at + 1).some((cell) => meaningsOf(cell).has("username"));
  return comesLast && shapeOf(cells[at - 1] ?? "") === "passwords" && shapeOf(cells[at + 1] ?? "") !== "passwords";
}

function checkOrder(all: Row[]): void {
  const rows = all.filter((row) => filledCells(row) >= 5).slice(0, 100);
  const odd = rows.filter((row) => isShifted(row) || isReversed(row));
  if (!odd[0] || odd.length * 2 <= rows.length) return;
  throw new CofferError(
    "invalid",
    `line ${odd[0].line} does not have its cells in Enpass's order of title, label and value`,
    {
      hint: "import the file as Enpass wrote it, or add --format enpass-csv to read it in that order all the same",
    },
  );
}

export const ENPASS: Dialect = {
  name: "enpass-csv",
  description: "Enpass CSV",
  // Its old header, in any language, is "Title","Field","Value","Field","Value",.........,"Note".
  fitsUnder({ cells }) {
    // Where columns were moved, the dots still tell whose file it is.
    const keys = cells.slice(0, 9).map(nameKey);
    const start = keys.findIndex((key, at) => key !== "" && key === keys[at + 2] && keys[at + 1] === keys[at + 3]);
    return start > 0 && ((start === 1 && keys[1] === "field") || cells.some((cell) => cell.includes("...")));
  },
  fits: looksLikeEnpass,
  columns: { title: "1" },
  ragged: true,
  unnamed: true,
  prepare({ rows, findings }) {
    if (!findings.options.format) checkOrder(rows);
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
