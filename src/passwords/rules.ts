// What a site demands of a password, in the language of the `passwordrules` attribute, and passwords that meet it.
import { CofferError } from "../vault/errors.ts";
import { CLASSES, draw, generate, LOOK_ALIKES } from "./generator.ts";
import type { GeneratorOptions } from "./generator-options.ts";

export interface Rules {
  least: number;
  most: number;
  /** How often one character may follow itself. */
  mostInARow: number;
  /** A password has a character of each. */
  required: string[];
  allowed: string;
}

/** Longer than any site needs, and short enough for a slider. */
const LONGEST = 128;
const TRIES = 20_000;

const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));

const NAMED = new Map([
  ["upper", CLASSES.uppercase],
  ["lower", CLASSES.lowercase],
  ["digit", CLASSES.digits],
  ["special", PRINTABLE.replace(/[a-z\d]/gi, "")],
  ["ascii-printable", PRINTABLE],
  ["unicode", PRINTABLE],
]);

/** A list of characters may hold ";" and ",", and "]" as its last. */
const PROPERTY = /([a-z-]+)\s*:((?:\[[^\]]*\]\]?|[^;[])*)/gi;
const CLASS = /\[([^\]]*\]?)\]|[a-z-]+/gi;

const common = (some: string, others: string) => [...new Set(some)].filter((one) => others.includes(one)).join("");

function charactersIn(value: string): string {
  const classes = [...value.matchAll(CLASS)].map(([word, listed]) => listed ?? NAMED.get(word.toLowerCase()) ?? "");
  return common(PRINTABLE, classes.join(""));
}

/** What cannot be read is passed over, as browsers do. Rules from several sources all hold. */
export function readRules(...sources: string[]): Rules {
  const rules: Rules = { least: 1, most: LONGEST, mostInARow: LONGEST, required: [], allowed: PRINTABLE };
  for (const source of sources) {
    let allowed = "";
    for (const [, property = "", value = ""] of source.matchAll(PROPERTY)) {
      const [name, number, characters] = [property.toLowerCase(), Number(value), charactersIn(value)];
      if (name === "required" && characters) rules.required.push(characters);
      if (name === "required" || name === "allowed") allowed += characters;
      if (!Number.isInteger(number) || number < 1) continue;
      if (name === "minlength") rules.least = Math.max(rules.least, number);
      if (name === "maxlength") rules.most = Math.min(rules.most, number);
      if (name === "max-consecutive") rules.mostInARow = Math.min(rules.mostInARow, number);
    }
    if (allowed) rules.allowed = common(rules.allowed, allowed);
  }
  rules.least = Math.max(rules.least, Math.min(rules.required.length, rules.most));
  return rules;
}

export function meets(password: string, { least, most, mostInARow, required, allowed }: Rules): boolean {
  return (
    password.length >= least &&
    password.length <= most &&
    [...password].every((character) => allowed.includes(character)) &&
    required.every((members) => common(password, members) !== "") &&
    !new RegExp(`(.)\\1{${mostInARow}}`).test(password)
  );
}

/** The user's usual kind of password where the rules allow it, and otherwise the nearest that they do. */
export async function generateFor(rules: Rules, options: GeneratorOptions): Promise<string> {
  const usual = await generate(options).catch(() => undefined);
  if (usual && meets(usual.password, rules)) return usual.password;

  const liked = (Object.keys(CLASSES) as (keyof typeof CLASSES)[])
    .filter((name) => options[name])
    .map((name) => common(options.lookAlikes ? CLASSES[name] : CLASSES[name].replace(LOOK_ALIKES, ""), rules.allowed))
    .filter(Boolean);
  // A space at either end would be trimmed.
  const usable = rules.allowed.replace(" ", "");
  const ours = Object.values(CLASSES).join("");
  const needed = rules.required
    .filter((members) => common(members, liked.join("")) === "")
    .map((members) => common(common(members, usable), ours) || common(members, usable));
  const alphabet = common([...liked, ...needed].join(""), usable) || usable;
  const length = Math.min(Math.max(options.length, rules.least), rules.most);
  // Sites often demand more classes than they declare.
  const strict = { ...rules, required: [...rules.required, ...(length >= 8 ? liked : [])] };
  for (let tries = 0; alphabet && length >= rules.least && tries < TRIES; tries++) {
    const password = draw(alphabet, length).join("");
    if (meets(password, strict)) return password;
  }
  throw new CofferError("invalid", "no password meets this site's rules");
}
