// Dates as exporters and spreadsheets write them. Without a zone, a time is taken as UTC.
import { isoTime } from "../items/draft.ts";
import { questionOn } from "../questions.ts";
import type { Table } from "./dialect.ts";

export const TIMES = ["created", "updated", "expires"] as const;

const CLOCK = String.raw`(?:[ ,T]+(?:at )?([ap]m |午[前後] ?|오[전후] |[上下]午 ?)?(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)? ?(?:Z|GMT|UTC)? ?(?:([+-]\d\d):?(\d\d))?(?: \(.*\))?)?`;
const date = (day: string) => new RegExp(`^${day}${CLOCK}$`, "iu");
const YEAR_FIRST = date(String.raw`(\d{4}) ?[-./年년] ?(\d\d?) ?[-./月월] ?(\d\d?)[.日일]?`);
const YEAR_LAST = date(String.raw`(\d\d?)[-./] ?(\d\d?)[-./] ?(\d{4}|\d\d)\.?`);
const DAY_THEN_NAME = date(
  String.raw`(?:\p{L}+\.?,? )?(\d\d?)(?:st|nd|rd|th|\.)?[ -](?:de )?(\p{L}+)\.?,?[ -](?:de )?(\d{4}|\d\d)`,
);
const NAME_THEN_DAY = date(String.raw`(?:\p{L}+,? )?(\p{L}+)\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4})`);
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:T?()(\d\d)(\d\d)(\d\d)?Z?)?$/;

const LOCALES = "en de fr es it pt nl sv da nb fi pl cs tr ru uk ro hu el".split(" ");
let months: Map<string, number> | undefined;

function monthNamed(word: string): number {
  const english = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ").indexOf(word.toLowerCase());
  if (english >= 0) return english + 1;
  months ??= new Map(
    LOCALES.flatMap((locale) =>
      (["long", "short"] as const).flatMap((month) => {
        const format = new Intl.DateTimeFormat(locale, { day: "numeric", month, timeZone: "UTC" });
        return Array.from({ length: 12 }, (_, index): [string, number] => {
          const name = format.formatToParts(Date.UTC(2000, index, 15)).find(({ type }) => type === "month")?.value;
          return [name?.toLowerCase().replace(".", "") ?? "", index + 1];
        });
      }),
    ),
  );
  return months.get(word.toLowerCase()) ?? Number.NaN;
}

type Digits = string | number | undefined;

function timeOf(years: Digits, month: Digits, day: Digits, clock: (string | undefined)[]): string | undefined {
  const [before, hours = "0", minutes = "0", seconds = "0", after, zoneHours = "0", zoneMinutes = "0"] = clock;
  const short = Number(years);
  const year = String(years).length > 2 ? short : short + (short < 70 ? 2000 : 1900);
  const half = before || after;
  const hour = half ? (Number(hours) % 12) + (/^(p|午後|오후|下)/i.test(half) ? 12 : 0) : Number(hours);
  const local = new Date(Date.UTC(year, Number(month) - 1, Number(day), hour, Number(minutes), Number(seconds)));
  if (local.getUTCMonth() !== Number(month) - 1 || local.getUTCDate() !== Number(day) || year < 1970) return undefined;
  const offset = Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith("-") ? -1 : 1);
  return new Date(local.getTime() - offset * 60_000).toISOString();
}

type Order = "day-first" | "month-first";

function inOrder([, first, second, year, ...clock]: RegExpExecArray, order: Order): string | undefined {
  return order === "day-first" ? timeOf(year, second, first, clock) : timeOf(year, first, second, clock);
}

/** A count of seconds that lands later than this is some other number. */
const LATEST = "2200";

function readDate(cell: string, order: Order | undefined): string | undefined {
  const text = cell.trim().replace(/[\u00a0\u202f]/g, " ");
  if (text.length > 100) return undefined;
  const yearFirst = COMPACT.exec(text) ?? (/^\d{4}-\d\d-\d\dT/.test(text) ? null : YEAR_FIRST.exec(text));
  // Ten or thirteen digits count seconds or milliseconds, and `COMPACT` has eight, twelve or fourteen.
  if (yearFirst) return timeOf(yearFirst[1], yearFirst[2], yearFirst[3], yearFirst.slice(4));
  if (/^\d{9,}(\.\d+)?$/.test(text)) return [isoTime(text)].find((time) => time && time < LATEST);
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast && order) return inOrder(yearLast, order);
  if (yearLast) return Number(yearLast[1]) === Number(yearLast[2]) ? inOrder(yearLast, "day-first") : undefined;
  const dayFirst = DAY_THEN_NAME.exec(text);
  if (dayFirst) return timeOf(dayFirst[3], monthNamed(dayFirst[2] ?? ""), dayFirst[1], dayFirst.slice(4));
  const nameFirst = NAME_THEN_DAY.exec(text);
  if (nameFirst) return timeOf(nameFirst[3], monthNamed(nameFirst[1] ?? ""), nameFirst[2], nameFirst.slice(4));
  return text.includes("-") ? isoTime(text) : undefined;
}

/** The orders that only some dates of a column allow, and whether any date needs one. */
function ordersOf({ rows }: Table, index: number): { orders: Set<Order>; isNeeded: boolean } {
  const found = { orders: new Set<Order>(), isNeeded: false };
  for (const { cells } of rows) {
    const match = YEAR_LAST.exec(
      (cells[index] ?? "")
        .trim()
        .slice(0, 100)
        .replace(/[\u00a0\u202f]/g, " "),
    );
    if (!match || Number(match[1]) === Number(match[2])) continue;
    found.isNeeded = true;
    if (Number(match[1]) > 12 && Number(match[2]) <= 12) found.orders.add("day-first");
    if (Number(match[2]) > 12 && Number(match[1]) <= 12) found.orders.add("month-first");
  }
  return found;
}

export type DateReader = (cell: string) => string | undefined;

/** A reader for each column of dates. Day and month go in the order that the column shows, or else the whole table. */
export function dateReaders(table: Table): Map<number, DateReader> {
  const { parts, names, findings } = table;
  const assumed = findings.assumed("dates");
  const columns = TIMES.flatMap((time) => parts[time] ?? []).map((index) => ({ index, ...ordersOf(table, index) }));
  const everywhere = new Set(columns.flatMap(({ orders }) => [...orders]));
  const unsettled: string[] = [];
  const readers = columns.map(({ index, orders, isNeeded }): [number, DateReader] => {
    const [shown, ...others] = orders.size > 0 ? orders : everywhere;
    const settled = others.length === 0 ? shown : undefined;
    const order = assumed ? (["day-first", "month-first"] as const).find((one) => one === assumed) : settled;
    const name = names[index] || `column ${index + 1}`;
    if (isNeeded && order) findings.list(`Dates were read with the ${order.replace("-", " ")} in`, name);
    else if (isNeeded && !assumed) unsettled.push(name);
    if (table.rows.some(({ cells }) => /^\d{5}([.,]\d+)?$/.test(cells[index] ?? ""))) {
      findings.list("A spreadsheet's day numbers, which count from 1900 or from 1904, were kept as text in", name);
    }
    return [index, (cell) => readDate(cell, order)];
  });
  if (unsettled.length > 0) {
    const text = `the dates in ${unsettled.join(", ")} do not show whether the day or the month comes first`;
    const labels = {
      text: "keep them as text",
      "day-first": "read the day first",
      "month-first": "read the month first",
    };
    findings.questions.push(questionOn("dates", text, labels));
  }
  return new Map(readers);
}
