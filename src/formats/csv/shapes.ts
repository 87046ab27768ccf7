// What a cell looks like, whatever its column is called.
import type { Row } from "./rows.ts";

export function isAddress(cell = ""): boolean {
  return /^\s*([a-z][\w+.-]{0,30}:\/|[\w-]+(\.[\w-]+){1,9}(:\d+)?(\/|\s*$)|localhost)/i.test(cell);
}

const LONGEST_PASSWORD = 256;

/** Each is worded to follow "holds". The first that fits is a cell's shape. */
const SHAPES = {
  "one-time secrets": /^otpauth:\/\//i,
  addresses:
    /^([a-z][\w+.-]{0,30}:\/\/|www\.|([a-z\d-]+\.){1,9}[a-z]{2,12}(:\d+)?(\/|$)|(\d{1,3}\.){3}\d{1,3}(:\d+)?(\/|$))/,
  "email addresses": /^[\w.+'-]+@[\w-]+(\.[\w-]+)*\.\p{L}{2,}$/u,
  ids: /^\{?[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i,
  dates: /^\d{1,4}([-./])\d{1,2}\1\d{1,4}([ T].*)?$/,
  numbers: /^[+-]?\d[\d .,/-]*$/,
  passwords: { test: looksMadeUp },
};

export type Shape = keyof typeof SHAPES | "text" | "nothing";

/** Words and names have letters and perhaps a dash, or a digit or two. A password mixes more. */
function looksMadeUp(cell: string): boolean {
  if (cell.length < 6 || /\s/.test(cell) || !/\p{L}/u.test(cell)) return false;
  const marks = [/\d/, /[^\p{L}\p{M}\d._'’/-]/u, /.\p{Lu}/u.test(cell) ? /\p{Ll}/u : /\p{Lu}.*\d|\d\p{L}|\d{3}/u];
  return marks.filter((mark) => mark.test(cell)).length >= 2;
}

export function shapeOf(cell: string): Shape {
  const text = cell.trim();
  if (text === "") return "nothing";
  if (text.length > LONGEST_PASSWORD) return /^https?:\/\/\S+$/.test(text) ? "addresses" : "text";
  const found = Object.entries(SHAPES).find(([, shape]) => shape.test(text));
  return (found?.[0] as Shape | undefined) ?? "text";
}

/** The shape of at least half of `cells`, or else text. */
export function commonShape(cells: string[]): Shape {
  const shapes = cells.map(shapeOf);
  const isCommon = (shape: Shape) => shapes.filter((other) => other === shape).length * 2 >= shapes.length;
  return (
    [...new Set(shapes)].find((shape) => shape !== "text" && isCommon(shape)) ?? (cells.length ? "text" : "nothing")
  );
}

const SAMPLED_CELLS = 40;

/** For each column, its first few cells that hold something. */
export function sampleColumns(rows: Row[], width = 0): string[][] {
  const samples: string[][] = Array.from({ length: width }, () => []);
  for (const { cells } of rows) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      samples[index] ??= [];
      const sample = samples[index];
      if (cell && sample && sample.length < SAMPLED_CELLS) sample.push(cell);
    }
  }
  return samples;
}
