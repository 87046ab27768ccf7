// Cells into which a product packs several fields.
import { FIELD_TYPES, type FieldContent } from "../../vault/entry.ts";
import { field, type Item } from "../items/draft.ts";
import { categoryOf, knownField } from "../items/known-fields.ts";
import { asList, asObjects, asText, parseIfJson } from "../source/json.ts";

/** Lines of `name: value`. Nothing is escaped, and nothing says which were hidden, so all are concealed. */
export function bitwardenFields(cell: string): FieldContent[] {
  const fields: FieldContent[] = [];
  for (const line of cell ? cell.split(/\r?\n/) : []) {
    // Splitting at the first colon keeps the whole value concealed, whatever it holds.
    const colon = line.indexOf(": ");
    const last = fields.at(-1);
    if (colon >= 0) fields.push(field(line.slice(0, colon), line.slice(colon + 2)));
    else if (last) last.value += `\n${line}`;
    else fields.push(field("", line));
  }
  return fields;
}

/** A secure note that opens with `NoteType:` is a card, a key or the like, as lines of `Key:value`. */
export function lastPassNote(item: Item & { fields: FieldContent[] }): void {
  const text = item.notes ?? "";
  item.category = "note";
  if (!text.startsWith("NoteType:")) return;
  const free = /\r?\nNotes:/.exec(text);
  item.notes = free ? text.slice(free.index + free[0].length) : "";
  const [kind = "", ...lines] = text.slice("NoteType:".length, free?.index).split(/\r?\n/);
  item.category = kind.startsWith("Custom_") ? "custom" : categoryOf(kind.toLowerCase());
  let last: FieldContent | undefined;
  for (const line of lines) {
    const [, name, value = ""] = /^([^:]*):(.*)$/s.exec(line) ?? [];
    // The lines of a private key continue it, and so do the two headers of an encrypted one.
    if (last && (name === undefined || name === "Proc-Type" || name === "DEK-Info")) last.value += `\n${line}`;
    else {
      const isEmptyDate = /date|birth/i.test(name ?? "") && /^,+$/.test(value);
      last = name === undefined ? field("", line) : knownField(name, isEmptyDate ? "" : value);
      item.fields.push(last);
    }
  }
}

/** A JSON list, 1Password for Mac's `{( a, "b c" )}`, or words between commas. */
export function splitTags(cell: string): string[] {
  if (cell.startsWith("{(") && cell.endsWith(")}")) {
    const tags = cell.slice(2, -2).match(/"[^"]*"|[^\s,"]+/g) ?? [];
    const character = (_: string, code: string) => String.fromCharCode(Number.parseInt(code, 16));
    return tags.map((tag) => tag.replace(/^"|"$/g, "").replace(/\\U([\da-f]{4})/gi, character));
  }
  const list = parseIfJson(cell);
  return list ? asList(list).map(asText) : cell.split(/[,;]/).map((tag) => tag.trim());
}

const HOST =
  /^([\p{L}\d-]+\.){1,9}(?!(html?|php|aspx?|jsp)\b)\p{L}{2,}(:\d+)?(\/|$)|^(\d{1,3}\.){3}\d{1,3}(:\d+)?(\/|$)/u;

/** Addresses joined by commas. A comma may also stand in an address's path or query, but never in its host. */
export function splitAddresses(cell: string): string[] {
  const addresses: string[] = [];
  let hasPath = false;
  let hasQuery = false;
  for (const piece of cell.split(",")) {
    const next = piece.trimStart();
    const isBareName = /^\p{L}[\p{L}\d-]*(:\d+)?$/u.test(next) && !hasQuery;
    if (!hasPath || /^[a-z][\w+.-]{0,30}:\/\//i.test(next) || HOST.test(next) || isBareName) {
      addresses.push(next);
      hasPath = /^([^:/]+:\/\/)?[^/]*\/[^/]|[?#{^]/.test(next);
      hasQuery = /[?#{^]/.test(next);
    } else {
      addresses[addresses.length - 1] += `,${piece}`;
      hasQuery ||= /[?#]/.test(piece);
    }
  }
  return addresses;
}

export function wouldRunAsFormula(cell: string): boolean {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(cell);
}

const NUMBER_OR_DATE =
  /^[\s$€£(]*[\d.,][\d\s.,:/%)+-]*(e[+-]?\d+|[ap]m)?$|^(true|false)$|^(\d+[ /-]?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}([ /-]?\d+)?$/i;

/** A leading apostrophe makes a spreadsheet treat a cell as text, rather than run it or turn 007 into 7. */
export function protectCell(cell: string): string {
  const changes =
    wouldRunAsFormula(cell) || (cell.length < 400 && /\d|^(true|false)$/i.test(cell) && NUMBER_OR_DATE.test(cell));
  return changes || cell.startsWith("'") ? `'${cell}` : cell;
}

/** Undoes `protectCell`. An apostrophe that it would not have put there was typed, and stays. */
export function restoreCell(cell: string): string {
  return cell.startsWith("'") && protectCell(cell.slice(1)) === cell ? cell.slice(1) : cell;
}

/** The `other fields` of Coffer's CSV, a JSON list. Anything else that was typed there is kept whole. */
export function restoreFields(cell: string): FieldContent[] {
  const fields = asObjects(parseIfJson(cell)).map(({ name, type, value }) => ({
    name: asText(name) || "field",
    type: FIELD_TYPES.find((known) => known === type) ?? "password",
    value: asText(value),
  }));
  return fields.length > 0 || cell === "" ? fields : [field("other fields", cell)];
}
