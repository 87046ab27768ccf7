// Which column of a table holds which part of an entry.
import { CofferError } from "../../vault/errors.ts";
import { nameKey } from "../items/known-fields.ts";
import { meaningsOf, wordsOf } from "../items/labels.ts";
import { PARTS, type Part, RANK, rankOf } from "../items/parts.ts";
import type { ColumnReport } from "../types.ts";
import type { Dialect, Parts } from "./dialect.ts";
import { commonShape, isAddress, type Shape } from "./shapes.ts";

export const COLUMNS_HINT = "say which column is which, by name or number: --columns title=1,username=2,password=3";

type Role = Part | "field" | "skip" | "unpacked";

export interface Column {
  index: number;
  name: string;
  role: Role;
  shape: Shape;
  /** Whether the user gave it its role. */
  isChosen: boolean;
}

function roleNamed(name: string): Role {
  const key = nameKey(name);
  if (key === "field" || key === "skip") return key;
  const found = PARTS.find((part) => part === key) ?? PARTS.find((part) => rankOf(name, part) !== undefined);
  if (found) return found;
  const hint = `the parts are ${PARTS.join(", ")}; "field" keeps a column as a field, and "skip" leaves it out`;
  throw new CofferError("invalid", `--columns names "${name}", which is no part of an entry`, { hint });
}

function columnIndex(column: string, keys: string[]): number {
  const named = nameKey(column) === "" ? -1 : keys.indexOf(nameKey(column));
  return named < 0 && /^[1-9]\d*$/.test(column.trim()) ? Number(column) - 1 : named;
}

/** The indexes that names, or numbers from 1, stand for when joined by `+`; -1 for each that is none. */
export function columnIndexes(columns: string, keys: string[]): number[] {
  const whole = columnIndex(columns, keys);
  return whole >= 0 ? [whole] : columns.split("+").map((column) => columnIndex(column, keys));
}

const isMostly = (cells: string[], fits: (cell: string) => boolean) => cells.filter(fits).length * 2 >= cells.length;

/** A name such as Site, Address or Account stands for one part or another, and the cells decide. */
function fits(part: Part, rank: number, name: string, cells: string[]): boolean {
  if (rank === RANK.address && part === "url") return cells.length > 0 && isMostly(cells, isAddress);
  if (rank === RANK.address) return !/^(location|ad+res\w*)$/.test(nameKey(name));
  return part !== "totp" || rank < RANK.compound || commonShape(cells) !== "numbers";
}

export const hintsAtSecret = (name: string) =>
  wordsOf(name).some((word) => /^(pin|key|code|secret|token|seed|answer|phrase|cvv|cvc)s?$|pass|pwd/.test(word));

class Assignment {
  readonly columns: Column[];
  readonly parts: Parts = {};
  readonly #samples: string[][];
  readonly #free: Set<Column>;

  constructor(names: string[], samples: string[][]) {
    this.#samples = samples;
    this.columns = samples.map((cells, index) => ({
      index,
      name: names[index] ?? "",
      role: "field",
      shape: commonShape(cells),
      isChosen: false,
    }));
    this.#free = new Set(this.columns);
  }

  give(column: Column | undefined, role: Role): void {
    if (!column || !this.#free.delete(column)) return;
    column.role = role;
    const part = PARTS.find((candidate) => candidate === role);
    if (part) this.parts[part] = [...(this.parts[part] ?? []), column.index];
  }

  /** The columns without a role whose names fit `part`, the best first. */
  named(part: Part, worst: number): Column[] {
    const ranked = [...this.#free].flatMap((column) => {
      const rank = rankOf(column.name, part);
      const isFit =
        rank !== undefined && rank <= worst && fits(part, rank, column.name, this.#samples[column.index] ?? []);
      return isFit ? [{ column, rank }] : [];
    });
    return ranked.sort((a, b) => a.rank - b.rank).map(({ column }) => column);
  }

  /** Gives a part that no name stands for to the first column without a role that `looksRight`. */
  infer(part: Part, looksRight: (column: Column) => boolean): void {
    if (!this.parts[part]) this.give([...this.#free].find(looksRight), part);
  }
}

/** Parts for which exporters have several columns, and fill one in each row. */
const RIVALLED: Part[] = ["password", "username", "url", "title", "notes", "totp"];

/** Every row tries each rival. Any beyond these are fields. */
const MOST_RIVALS = 200;

const DESCRIPTION = /^(descri|beschr|beskriv|omschrijving|описание|opis)/i;

function assignByCells(assignment: Assignment): void {
  const isUnknown = ({ name }: Column) => name !== "" && meaningsOf(name).size === 0 && !hintsAtSecret(name);
  // The user has taken another column for the passwords, because the header is in the wrong order.
  const isPassedOver = ({ name }: Column) => meaningsOf(name).has("password");
  assignment.infer("totp", ({ shape }) => shape === "one-time secrets");
  assignment.infer("url", (column) => column.shape === "addresses" && (isUnknown(column) || isPassedOver(column)));
  // A title is not concealed, so only the column that people keep for it will do.
  assignment.infer("title", (column) => column.index === 0 && column.shape === "text" && isUnknown(column));
  assignment.infer("username", ({ name, shape }) => nameKey(name) === "id" && shape !== "ids" && shape !== "numbers");
}

/** The user's word comes first, then the dialect's, then the header's, and then the cells'. */
export function assignColumns(
  names: string[],
  samples: string[][],
  dialect: Dialect,
  wanted: Record<string, string>,
): { columns: Column[]; parts: Parts } {
  const assignment = new Assignment(names, samples);
  const { columns, parts } = assignment;
  const keys = names.map(nameKey);
  for (const [role, list] of Object.entries(wanted)) {
    for (const index of columnIndexes(list, keys)) {
      const column = columns[index];
      if (!column) throw new CofferError("invalid", `the file has no column "${list}"`, { hint: COLUMNS_HINT });
      if (column.isChosen) throw new CofferError("invalid", `--columns names column ${index + 1} twice`);
      assignment.give(column, roleNamed(role));
      column.isChosen = true;
    }
  }
  const open = PARTS.filter((part) => !parts[part]);
  for (const key of dialect.special ?? []) assignment.give(columns[columnIndex(key, keys)], "unpacked");
  for (const key of dialect.bookkeeping ?? []) {
    assignment.give(columns[columnIndex(key, keys)], "skip");
  }
  for (const part of open) {
    for (const index of columnIndexes(dialect.columns?.[part] ?? "", keys)) assignment.give(columns[index], part);
  }
  if (dialect.flexible && DESCRIPTION.test(names[0] ?? "") && assignment.named("title", RANK.compound).length === 0) {
    assignment.infer("title", ({ index }) => index === 0);
  }
  for (const worst of dialect.flexible ? [RANK.email, RANK.address] : [RANK.account]) {
    for (const part of open) if (!parts[part]) assignment.give(assignment.named(part, worst)[0], part);
  }
  if (dialect.flexible) {
    // A second column for the site or the notes, such as Website or Description, may be what names the entry.
    assignment.infer("title", ({ name, shape, index }) => {
      const isShortText = shape === "text" && (samples[index] ?? []).every((cell) => /^.{1,80}$/.test(cell));
      return isShortText && (meaningsOf(name).has("url") || DESCRIPTION.test(name));
    });
    for (const part of open.filter((part) => RIVALLED.includes(part))) {
      // "Mother's name" may be a secret, and is no rival of a title.
      const isRival = ({ name }: Column) =>
        (part !== "title" && part !== "notes") || meaningsOf(name).has(part) || /(title|label)$/i.test(name);
      for (const column of assignment.named(part, RANK.compound).filter(isRival).slice(0, MOST_RIVALS))
        assignment.give(column, part);
    }
    assignByCells(assignment);
  }
  if (dialect.ragged) for (const column of columns) assignment.give(column, "unpacked");
  return { columns, parts };
}

export function reportColumns(columns: Column[]): ColumnReport[] {
  return columns
    .filter(({ name, shape }) => name !== "" || shape !== "nothing")
    .map(({ index, name, role, shape, isChosen }) => ({
      number: index + 1,
      name,
      becomes: role,
      holds: shape,
      chosen: isChosen,
    }));
}

/** `column 3 (Key)`. */
export function columnLabel({ index, name }: Column): string {
  return `column ${index + 1}${name && ` (${name.slice(0, 60)})`}`;
}
