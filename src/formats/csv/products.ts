// The dialects that need more than a few lines.
import { CofferError } from "../../vault/errors.ts";
import { field, otpauthUri } from "../items/draft.ts";
import { categoryOf, knownField } from "../items/known-fields.ts";
import { fileLabelled, type Labelled, PARTS, type Part, RANK, rankOf } from "../items/parts.ts";
import type { Dialect, NamedRow } from "./dialect.ts";
import { lastPassNote } from "./packed-cells.ts";
import { tryRows } from "./rows.ts";
import { shapeOf } from "./shapes.ts";

/** Version 7 names columns after each site's form, in any words. Its `ainfo` repeats the user name. */
function readFormColumns(row: NamedRow): void {
  const { item, cell } = row;
  const take = (at: number) => (at < 0 ? undefined : item.fields.splice(at, 1)[0]?.value);
  if (!/^(Login)?$/.test(item.category ?? "") || !cell("ainfo") || !(item.urls[0] || item.password)) return;
  item.username ||= take(item.fields.findIndex(({ value }) => value === cell("ainfo")));
  if (item.password || !item.username) return;
  const unknown = item.fields.filter(({ type }) => type === "password");
  const named = unknown.filter(({ name }) => /pass|pw|secret|pin/i.test(name));
  const [only, ...others] = named.length > 0 ? named : unknown;
  if (!only || others.length > 0) return;
  item.password = take(item.fields.indexOf(only));
  if (named.length === 0) row.doubt = "Check the passwords of these rows, where the only other value was taken for one";
}

export const ONE_PASSWORD: Dialect = {
  name: "1password-csv",
  description: "1Password CSV",
  headers: [
    "title otpauth archived",
    "title ainfo",
    "title notesplain",
    "title uuid scope",
    "title autosubmit",
    "title scope type password",
  ],
  bookkeeping: ["uuid", "ainfo", "autosubmit", "scope"],
  flexible: true,
  refine(row) {
    row.item.urls = row.item.urls.flatMap((cell) => cell.split(/,(?=https?:\/\/)/));
    readFormColumns(row);
  },
};

/** A form's field is `name,,,type,value`, or in old versions `name:type:value`. */
function roboFormField(cell: string, isOld: boolean): Labelled {
  let [label, type, value]: (string | undefined)[] = [];
  if (isOld)
    [, label, type, value] =
      /^(.*?):(txt|pwd|rck|chk|rad|sel|are):(.*)$/s.exec(cell) ?? /^([^:]*):([^:]*):(.*)$/s.exec(cell) ?? [];
  else {
    const { rows, fault } = tryRows(cell, { separator: "," });
    const cells = fault || rows.length !== 1 ? cell.split(",") : (rows[0]?.cells ?? []);
    if (cells.length >= 5) [label, type, value] = [cells[0], cells[3], cells.slice(4).join(",")];
  }
  return { label: label === "-no-name-" ? "" : (label ?? ""), value: value ?? cell, concealed: type === "pwd" };
}

export const ROBOFORM: Dialect = {
  name: "roboform-csv",
  description: "RoboForm CSV",
  headers: ["name url login pwd rffieldsv2", "name url login pwd rffields", "name url matchurl login pwd"],
  special: ["matchurl"],
  ragged: true,
  escapes: "apostrophes",
  prepare({ keys, rows, parts, findings }) {
    const named = [...(parts.title ?? []), ...(parts.username ?? []), ...(parts.folder ?? [])];
    const shifted = rows.find(({ cells }) => named.some((index) => /,,,(txt|pwd),/.test(cells[index] ?? "")));
    if (shifted) {
      const hint = "import the file as RoboForm wrote it";
      throw new CofferError("invalid", `line ${shifted.line} has its cells in another order than the header`, { hint });
    }
    const taken = new Set([...Object.values(parts).flat(), keys.indexOf("matchurl")]);
    const isBare = (cell = "") => cell.startsWith("@");
    const isGuarded =
      findings.assumed("apostrophes") !== "no" &&
      !rows.some(({ cells, raw }) =>
        [keys.indexOf("login"), keys.indexOf("pwd")].some((at) => isBare(raw?.[at] ?? cells[at])),
      );
    return ({ item, cells, cell }) => {
      if (cell("matchurl") !== item.urls[0]) item.urls.push(cell("matchurl"));
      for (const [index, packed] of cells.entries()) {
        if (packed === "" || taken.has(index)) continue;
        const isPacked = !keys[index] || keys[index]?.startsWith("rffields");
        const {
          label,
          value: written,
          concealed,
        } = isPacked
          ? roboFormField(packed, keys.includes("rffields"))
          : { label: keys[index] ?? "", value: packed, concealed: false };
        const value = isGuarded && isPacked ? written.replace(/^'(?=[@'=+-])/, "") : written;
        if (label === "TOTP KEY$" && !item.totp) item.totp = value;
        else if (label === "User ID$" && !item.username) item.username = value;
        else if (label === "Password$" && !item.password) item.password = value;
        else if (![value, written].includes((concealed ? item.password : item.username) ?? "")) {
          const name = label.replace(/\$$/, "").replace(/^Password$/, "other password");
          item.fields.push(concealed ? field(name, value) : knownField(name, value));
        }
      }
      // Items that came from LastPass keep its typed notes.
      if (item.notes?.startsWith("NoteType:") && !item.password) lastPassNote(item);
    };
  },
};

/** Lines of `label:value`. Nothing is escaped, so a line without a colon continues the value above it. */
function zohoValues(cell: string): Labelled[] {
  const values: Labelled[] = [];
  for (const line of cell ? cell.replace(/\r?\n$/, "").split(/\r?\n/) : []) {
    const colon = /^https?:\/\//.test(line) ? -1 : line.indexOf(":");
    const last = values.at(-1);
    if (colon > 0) values.push({ label: line.slice(0, colon), value: line.slice(colon + 1) });
    else if (last) last.value += `\n${line}`;
    else values.push({ label: "", value: line });
  }
  return values;
}

const ZOHO_COLUMNS = {
  title: "passwordname+secretname",
  url: "passwordurl+secreturl",
  folder: "foldername+chambername",
};

export const ZOHO: Dialect[] = [
  {
    name: "zoho-csv",
    description: "Zoho Vault CSV",
    headers: ["secretname secretdata", "passwordname secretdata"],
    columns: { ...ZOHO_COLUMNS, notes: "notes+description" },
    special: ["secretdata", "customdata"],
    bookkeeping: ["classification"],
    refine({ item, cell }) {
      const [folder, ...others] = (item.folder ?? "").split(/\r?\n/);
      item.folder = folder;
      item.tags = [...(item.tags ?? []), ...others];
      const values = zohoValues(cell("secretdata"));
      const type = values[0]?.label === "SecretType" ? values.shift()?.value : undefined;
      if (type && /card|bank/i.test(type)) item.category = categoryOf(type);
      fileLabelled(item, values);
      for (const { label, value } of zohoValues(cell("customdata"))) item.fields.push(knownField(label, value));
    },
  },
  {
    name: "zoho-csv",
    description: "Zoho Vault's general CSV",
    headers: ["=secretname secreturl notes", "=passwordname passwordurl notes"],
    // The header stops before the user name and the password.
    columns: { ...ZOHO_COLUMNS, username: "4", password: "5" },
  },
];

const NEXTCLOUD_COLUMNS: Partial<Record<Part, string>> = {
  title: "1",
  username: "2",
  password: "3",
  notes: "4",
  url: "5",
  folder: "7",
  tags: "8",
  favourite: "9",
  updated: "10",
};

/** Its export is in the user's language, and ends with three ids: the item's, its revision's and its folder's. */
export const NEXTCLOUD: Dialect = {
  name: "nextcloud-csv",
  description: "Nextcloud Passwords CSV",
  fitsUnder({ cells: names }, rows) {
    const hasIds = (cells: string[]) => [10, 11, 12].every((at) => shapeOf(cells[at] ?? "") === "ids");
    if (rows.length === 0 || hasIds(names) || !rows.every(({ cells }) => hasIds(cells))) return false;
    // Names that Coffer knows must stand where Nextcloud puts them.
    return PARTS.every((part) => {
      const [place, isNamed] = [
        NEXTCLOUD_COLUMNS[part],
        (name = "") => (rankOf(name, part) ?? RANK.email) < RANK.email,
      ];
      return !place || isNamed(names[Number(place) - 1]) || !names.some(isNamed);
    });
  },
  columns: NEXTCLOUD_COLUMNS,
  special: ["6"],
  bookkeeping: ["11", "12", "13"],
  refine({ item, cells }) {
    for (const text of cells[5] ? cells[5].split(/\r?\n(?=.*,(?:text|secret|email|url|file|data):)/) : []) {
      const [, label = "", type, value = text] =
        /^(.*?),(text|secret|email|url|file|data): ?([\s\S]*)$/.exec(text) ?? [];
      item.fields.push(field(label, value, type === "text" || type === "email" || type === "url" ? type : "password"));
    }
  },
};

/** Password Safe's plain text. It quotes nothing but the notes, and writes » for a line break or a title's dot. */
export const PASSWORD_SAFE: Dialect = {
  name: "pwsafe-text",
  description: "Password Safe's plain text",
  headers: ["grouptitle password"],
  syntax: { unquoted: true },
  columns: { title: "grouptitle", updated: "recordmodifiedtime+passwordmodifiedtime" },
  special: ["history", "totpconfig", "totptimestep", "totplength"],
  bookkeeping: [
    "lastaccesstime",
    "passwordpolicy",
    "passwordpolicyname",
    "dca",
    "shiftdca",
    "protected",
    "symbols",
    "keyboardshortcut",
  ],
  refine(row) {
    const { item, cell } = row;
    const path = (item.title ?? "").split(/(?<!\\)\./).map((name) => name.replace(/\\\.|»/g, "."));
    item.title = path.pop();
    item.folder ||= path.join("/");
    item.notes = item.notes?.replace(/^"(.*)"$/s, "$1").replaceAll("»", "\n");
    if (!/^[01][\da-f]{2}00$/i.test(cell("history"))) item.fields.push(field("History", cell("history")));
    const [period, digits] = [cell("totptimestep"), cell("totplength")];
    if (item.totp && (period || digits))
      item.totp = otpauthUri({ secret: item.totp, issuer: item.title, period, digits });
    if (/^\[(\[.+\]|~.+~)\]$/.test(item.password ?? "")) {
      row.doubt = "The password is only a reference to another entry's, which was kept as text, in";
    }
  },
};
