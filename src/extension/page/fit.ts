// Puts a value into the shape that a field asks for: one of its options, one box's share, a date in its order.
import type { Role, Values } from "../messages.ts";
import { plain } from "./facts.ts";
import type { Target } from "./forms.ts";
import { type Control, isSelect } from "./tree.ts";
import { stateSpellings } from "./words.ts";

const SPLIT: Role[] = ["code", "card-number", "phone", "postal-code"];

const languages = () => ["en", navigator.language, /^[a-z]{2,3}\b/i.exec(document.documentElement.lang)?.[0] ?? "en"];
const roomIn = (control: Control) => (isSelect(control) || control.maxLength < 0 ? Infinity : control.maxLength);
const hintOf = (control: Control) =>
  [control.getAttribute("placeholder"), control.ariaLabel, control.labels?.[0]?.textContent].join(" ").toLowerCase();

function monthSpellings(month: string): string[] {
  const date = new Date(2000, Number(month) - 1);
  const names = languages().flatMap((language) =>
    (["long", "short"] as const).map((style) => date.toLocaleString(language, { month: style })),
  );
  return [month, String(Number(month)), ...names];
}

/** The browser knows every country's code, and its name in the page's language. */
function countrySpellings(country: string): string[] {
  const namers = languages().map((language) => new Intl.DisplayNames(language, { type: "region", fallback: "none" }));
  const wanted = plain(country)
    .replace(/^(usa|united states of america)$/, "us")
    .replace(/^uk$/, "gb");
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const all = letters.flatMap((a) => letters.map((b) => [a + b, ...namers.flatMap((namer) => namer.of(a + b) ?? [])]));
  // Codes that are out of use share the name of their successor.
  return [country, ...all.filter((names) => names.some((name) => plain(name) === wanted)).flat()];
}

/** In the order and with the separator that the field's hint shows, such as `MM / YY` or `TT.MM.JJJJ`. */
function dateFor(control: Control, usual: string, year: string, month: string, day = ""): string {
  const shown = /\b(?:(?:dd|tt|jj|gg|mm|yy|aa){1,2}[ ./-]{0,3}){1,2}(?:dd|mm|yy|aa|jj){1,2}\b/.exec(
    hintOf(control),
  )?.[0];
  return (shown ?? usual).replace(/(\w)\1+/g, (run, letter: string) => {
    if (letter === "m") return month;
    if (run.length === 4) return year;
    return day && /[dtjg]/.test(letter) ? day : year.slice(2);
  });
}

/** Ways to write the value, the best first. */
function spellings({ control, role, part }: Target, values: Values): (string | undefined)[] {
  const value = values[role];
  if (!value) return [];
  const room = roomIn(control);
  if (role === "card-month") return monthSpellings(value);
  if (role === "card-year")
    return /\b(yy|aa|jj)\b/.test(hintOf(control)) ? [value.slice(2), value] : [value, value.slice(2)];
  if (role === "card-expiry") {
    const [month = "", year = ""] = value.split("/");
    if (control.type === "month") return [`${year}-${month}`];
    return [dateFor(control, room === 7 ? "mm/yyyy" : "mm/yy", year, month), value, month + year.slice(2)];
  }
  if (role === "born") {
    const [year = "", month = "", day = ""] = value.split("-");
    if (part) return { day: [day, String(Number(day))], month: monthSpellings(month), year: [year] }[part];
    return [control.type === "date" ? value : dateFor(control, "yyyy-mm-dd", year, month, day)];
  }
  if (role === "country" && isSelect(control)) return countrySpellings(value);
  if (role === "state") return stateSpellings(value);
  if (role === "street" && control.type !== "textarea") return [value.replaceAll("\n", ", ")];
  const digits = value.replace(/\D/g, "");
  if (role === "card-number") return [digits];
  return role === "phone" ? [control.type === "number" ? digits : value, digits] : [value];
}

function optionFor({ options }: HTMLSelectElement, wanted: string[]): string | undefined {
  const usable = [...options].filter(({ disabled, value }) => !disabled && value);
  // What an option shows comes before its value: some lists count the months from 0.
  const tests = [
    ({ text }: HTMLOptionElement, word: string) => plain(text) === word,
    ({ value }: HTMLOptionElement, word: string) => plain(value) === word,
    ({ text }: HTMLOptionElement, word: string) => `${plain(text)} `.startsWith(`${word} `),
  ];
  const found = tests.flatMap((test) =>
    wanted.flatMap((word) => usable.find((option) => test(option, plain(word))) ?? []),
  );
  return found[0]?.value;
}

/** What to write into each field. A value is never cut short to fit. */
export function fit(targets: Target[], values: Values): [Target, string][] {
  return targets.flatMap<[Target, string]>((target) => {
    const { control, role } = target;
    const wanted = spellings(target, values).filter((text) => text !== undefined);
    if (wanted[0] === undefined) return [];
    const boxes = targets.filter((other) => other.role === role).map((other) => other.control);
    const whole = wanted[0].replace(/[^\da-z]/gi, "");
    const isRow = role === "code" && boxes.length >= 4;
    let text: string | undefined;
    if (isSelect(control)) text = optionFor(control, wanted);
    else if (SPLIT.includes(role) && boxes.length > 1 && (isRow || roomIn(control) < whole.length)) {
      const sizes = boxes.map((box) => (isRow ? 1 : roomIn(box)));
      const sum = (count: number) => sizes.slice(0, count).reduce((total, size) => total + size, 0);
      // Boxes for a telephone number leave out the country's code.
      const shared = role === "phone" ? whole.slice(-sum(boxes.length)) : whole;
      const index = boxes.indexOf(control);
      if (shared.length <= sum(boxes.length)) text = shared.slice(sum(index), sum(index + 1));
    } else text = wanted.find(({ length }) => length <= roomIn(control)) ?? wanted[0];
    return text ? [[target, text]] : [];
  });
}
