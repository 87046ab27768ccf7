import { randomBelow } from "../crypto/random.ts";
import { CofferError } from "../vault/errors.ts";
import { DEFAULT_GENERATOR, type GeneratorOptions, MOST_CHARACTERS, MOST_WORDS } from "./generator-options.ts";

export interface Generated {
  password: string;
  /** The base-2 logarithm of the number of passwords that these options allow, all equally likely. */
  bits: number;
}

export const CLASSES = {
  lowercase: "abcdefghijklmnopqrstuvwxyz",
  uppercase: "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
  digits: "0123456789",
  // No quotes, backslash, space or dead keys, which shells, forms and keyboards mangle.
  symbols: "!#$%&()*+,-./:;<=>?@[]_{|}",
} as const;

export const LOOK_ALIKES = /[Il1|O0oB8S5Z2]/g;

function checkRange(what: string, value: number, least: number, most: number): void {
  if (!Number.isInteger(value) || value < least || value > most) {
    throw new CofferError("invalid", `${what} must be a whole number from ${least} to ${most}`);
  }
}

export function draw(choices: ArrayLike<string>, count: number): string[] {
  return Array.from({ length: count }, () => choices[randomBelow(choices.length)] as string);
}

/** The share of all strings over these classes that have a character of each, by inclusion and exclusion. */
function shareWithEveryClass(sizes: readonly number[], total: number, length: number): number {
  let share = 0;
  for (let absent = 0; absent < 2 ** sizes.length; absent++) {
    const missing = sizes.filter((_, index) => absent & (1 << index));
    const left = total - missing.reduce((sum, size) => sum + size, 0);
    share += (-1) ** missing.length * (left / total) ** length;
  }
  return share;
}

function randomCharacters(options: GeneratorOptions): Generated {
  const classes = (Object.keys(CLASSES) as (keyof typeof CLASSES)[])
    .filter((name) => options[name])
    .map((name) => (options.lookAlikes ? CLASSES[name] : CLASSES[name].replace(LOOK_ALIKES, "")));
  if (classes.length === 0) throw new CofferError("invalid", "a password needs at least one class of characters");
  checkRange("the length", options.length, classes.length, MOST_CHARACTERS);

  // Drawing afresh keeps every allowed password equally likely. Planting one character of each class would not.
  const alphabet = classes.join("");
  let characters: string[];
  do characters = draw(alphabet, options.length);
  while (!classes.every((members) => characters.some((character) => members.includes(character))));

  const sizes = classes.map((members) => members.length);
  const share = shareWithEveryClass(sizes, alphabet.length, options.length);
  return { password: characters.join(""), bits: options.length * Math.log2(alphabet.length) + Math.log2(share) };
}

async function randomWords({ words: count, separator, capitalize }: GeneratorOptions): Promise<Generated> {
  checkRange("the number of words", count, 1, MOST_WORDS);
  const { WORDS } = await import("./words.ts");
  const words = draw(WORDS, count).map((word) => (capitalize ? word.charAt(0).toUpperCase() + word.slice(1) : word));
  return { password: words.join(separator), bits: count * Math.log2(WORDS.length) };
}

/** A random password with a character of every chosen class or, given `words`, a passphrase. */
export async function generate(chosen: Partial<GeneratorOptions> = {}): Promise<Generated> {
  const given = Object.entries(chosen).filter(([, value]) => value !== undefined);
  const options: GeneratorOptions = { ...DEFAULT_GENERATOR, ...Object.fromEntries(given) };
  const { password, bits } = options.words === 0 ? randomCharacters(options) : await randomWords(options);
  return { password: options.prefix + password + options.suffix, bits };
}
