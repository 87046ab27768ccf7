// Nothing in a file says which code page it is in. So its words are read in each, and each reading gets a cost: the
// negative logarithm of the chance that someone wrote those characters. A guess needs a clear lead over the next.
import { toHex } from "../../crypto/bytes.ts";
import { meaningsOf } from "../items/labels.ts";
import { decode } from "./decoders.ts";
import { SCRIPTS, type Script } from "./scripts.ts";

const SAMPLE_LENGTH = 8192;
const LONGEST_WORD = 256;
/** A lead of 6 makes a reading 400 times as likely as the next. */
const CLEAR_LEAD = 6;
/** Everyday words in Korean and Chinese are short, and often have only this much of a lead over each other. */
const TWO_BYTE_LEAD = 4;
/** A letter that is this much cheaper is nearly three times as likely. */
const LEAD_PER_LETTER = 1;
/** One or two letters can be anything, however well they fit. */
const FEWEST_LETTERS = 3;
const MOST_CHOICES = 6;

const COST = {
  ascii: 3,
  symbol: 5.5,
  /** A letter of another language, as in a name. */
  strayLetter: 8,
  /** A character of two bytes that is outside its code page's everyday ranges. */
  rare: 14,
  junk: 14,
  capital: 1,
  /** A capital after a small letter, or a letter after the form that ends a word. */
  misplaced: 4,
  /** A word that changes its script, or that has a symbol between two letters. */
  mixed: 4,
  /** Latin words seldom have two accents in a row. */
  accents: 1,
  /** Earned by a column's name that is a known word. */
  knownName: -12,
};

const SYMBOLS = "€£¥¢§°µ©®™±×÷²³½ªº¡¿´·«»‘’“”„–—…•№\u00a0،";

/** Accents and symbols where no Western language puts them. They are other Latin letters, misread. */
const NOT_WESTERN = new RegExp(
  [
    "[a-z][³¹¿„”•«»¥±][a-z]|[a-z]ì[a-z]|ø[áíì]|œ[^iu ]",
    "(?<![mhlçfv])ã(?![oe])|ã[^oes ]|õ[^e]|ñ[^aeiouáéíóú]|[^aeiouáéíóú ]ñ",
    "è[aiouáéíý]|èe[a-df-z]|è[kn][aiouyáíý]|ê[^tmnlvcqps ]|[^olsmrdb]û|æ[aiouâ]|ç[jlmnrs]",
  ].join("|"),
  "gi",
);

/** Rare in Western words, and usual in Baltic or Czech ones misread. That raises a doubt, and proves nothing. */
const SELDOM_WESTERN = /ç[bcdfgkptvz]|[^aeiouy ]ë|[^aeiou]ï|î[^tnlmc]|â[jkdsz ]|[aeiou]ò[aeu]| ì|íi|ï |ùò/i;

interface Reading {
  script: Script;
  text: string;
  cost: number;
}

/** The words that have a byte beyond ASCII, once each, between spaces. No code page continues a character below 0x40. */
function foreignWords(bytes: Uint8Array): Uint8Array {
  const sample = [0x20];
  const seen = new Set<string>();
  let start = 0;
  let foreign = false;
  for (let at = 0; at <= bytes.length && sample.length < SAMPLE_LENGTH; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80) foreign = true;
    else if (byte < 0x40) {
      const word = foreign && at - start <= LONGEST_WORD ? bytes.subarray(start, at) : undefined;
      if (word && seen.size < seen.add(toHex(word)).size) sample.push(...word, 0x20);
      start = at + 1;
      foreign = false;
    }
  }
  return Uint8Array.from(sample);
}

const isAscii = (character: string) => character < "\x80";
const isLetter = (character: string) => /[\p{L}\p{M}]/u.test(character);
const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;

/** What the order of letters costs, whichever language has the alphabet. */
function spellingCost(text: string, isLatin: boolean): number {
  const misplaced = count(text, /\p{Ll}(?=[^\0-\x7f])\p{Lu}|(?![a-z])\p{Ll}\p{Lu}|[ςםןץףךة]\p{L}| [\p{M}ьыъЬЫЪ]/gu);
  const interrupted = count(text, /\p{L}(?![’´·])[^\0-\x7f\p{L}\p{M}](?=\p{L})/gu);
  const order = isLatin
    ? COST.accents * count(text, /[^\0-\x7f](?=[^\0-\x7f])/g) + count(text, /[^\0-\x7f]/g)
    : COST.mixed * count(text, /[a-z](?=[^\0-\x7f])|[^\0-\x7f](?=[a-z])/gi);
  return order + COST.misplaced * (misplaced + count(text, NOT_WESTERN)) + COST.mixed * interrupted;
}

function alphabetCost(text: string, alphabets: string[]): number {
  const counts = new Map<string, number>();
  for (const character of text) counts.set(character, (counts.get(character) ?? 0) + 1);
  const costs = alphabets.map((alphabet) => {
    // Each letter is a little rarer than the one before it.
    const step = 3.5 / alphabet.length;
    let total = 0;
    for (const [character, times] of counts) {
      const small = alphabet.includes(character) ? character : character.toLowerCase();
      const place = alphabet.indexOf(small);
      let cost = COST.junk;
      if (isAscii(character)) cost = character === " " ? 0 : COST.ascii;
      else if (place >= 0) cost = place * step - Math.log(step) + (small === character ? 0 : COST.capital);
      else if (SYMBOLS.includes(character)) cost = COST.symbol;
      else if (isLetter(character)) cost = COST.strayLetter;
      total += cost * times;
    }
    return total;
  });
  return Math.min(...costs) + spellingCost(text, /^\p{Script=Latin}/u.test(alphabets[0] ?? ""));
}

function twoByteCost(sample: Uint8Array, text: string, { encoding, ranges = [], common = "" }: Script): number {
  const commonCost = Math.log(common.length / (1 - ranges.reduce((sum, [, , share]) => sum + share, 0)));
  const lowestSecond = encoding === "shift_jis" || encoding === "big5" ? 0x40 : 0xa1;
  let total = (COST.mixed / 2) * count(text, /[a-z](?=[^\0-\x7f])|[^\0-\x7f](?=[a-z])/gi);
  let at = 0;
  for (const character of text) {
    const [first = 0, second = 0] = sample.subarray(at, at + 2);
    const isHalfWidth = encoding === "shift_jis" && first > 0xa0 && first < 0xe0;
    at += isAscii(character) || isHalfWidth ? 1 : 2;
    const code = first * 256 + second;
    const range = second >= lowestSecond && ranges.find(([from, to]) => code >= from && code <= to);
    if (isAscii(character)) total += character === " " ? 0 : COST.ascii;
    else if (isHalfWidth) total += COST.rare / 2;
    else if (common.includes(character)) total += commonCost;
    else if (!range) total += COST.rare;
    else {
      const rows = (range[1] >> 8) - (range[0] >> 8);
      total += Math.log((rows * (0xff - lowestSecond) + (range[1] & 0xff) - (range[0] & 0xff)) / range[2]);
    }
  }
  return total;
}

function knownNames(bytes: Uint8Array, encoding: string): number {
  const [header = ""] = decode(bytes.subarray(0, 1024), encoding).split(/[\r\n]/, 1);
  // A wrong reading may turn an accent into a symbol or into another accent, and neither would change the meaning.
  const names = header.split(/[,;\t|]/).filter((name) => /^[\0-\x7f\p{L}\p{M}’]*$/u.test(name));
  return names.filter((name) => /[^\0-\x7f]/.test(name) && meaningsOf(name).size > 0).length;
}

/** Whether all that is beyond ASCII are signs on Western keyboards. But £ may be a Polish Ł, and a dash a Mac's ñ. */
const hasOnlySigns = (text: string) =>
  /^[\0-\x7f€£§°µ²½´’–©®™]*$/.test(text) && !/ £[a-z]{2}|[aeiou]–[aeiou]|[^\0-\x7f]{3}/.test(text);

/** Most such files are Western European, often with just an accent or two. That needs no lead unless it looks odd. */
function isPlainlyWestern({ script, text, cost }: Reading, best: Reading): boolean {
  if (script.encoding !== "windows-1252") return false;
  if (hasOnlySigns(text)) return true;
  const hasItsLetters = /^[\0-\x7fÀ-ÏÑ-Üßà-ïñ-üÿŒœ€£¥¢§°µ©®™±²³½ªº¡¿´·«»‘’“”„–—…•\u00a0]*$/.test(text);
  // Other alphabets give long runs of accented letters.
  const runs = text.match(/[^\0-\x7f]{3,}/g) ?? [];
  const hasOddRun = runs.some((run) => /[^äöüÄÖÜßéÉèêàçñáíóúåæø€£§°µ«»‘’“”„–—…\u00a0]/.test(run));
  const isOdd =
    hasOddRun || count(text, NOT_WESTERN) > 0 || SELDOM_WESTERN.test(text) || cost - best.cost >= CLEAR_LEAD / 2;
  return hasItsLetters && !isOdd;
}

interface Guess {
  /** The code pages that the bytes may be in, the likeliest first. */
  likely: Script[];
  /** The one that may be taken unasked. */
  sure?: Script;
  /** Whether another fits the letters too well for a secret to rest on that one. */
  isWeak?: boolean;
}

export function guessCodePage(bytes: Uint8Array): Guess {
  const sample = foreignWords(bytes);
  const all = SCRIPTS.flatMap((script): Reading[] => {
    const text = decode(sample, script.encoding);
    if (/[\x80-\x9f\ufffd]/.test(text)) return [];
    const cost = script.alphabets ? alphabetCost(text, script.alphabets) : twoByteCost(sample, text, script);
    return [{ script, text, cost: cost + COST.knownName * knownNames(bytes, script.encoding) }];
  });
  const readings = all
    .filter((reading) => all.find(({ text }) => text === reading.text) === reading)
    .map((reading) => ({
      ...reading,
      cost: Math.min(...all.filter(({ text }) => text === reading.text).map(({ cost }) => cost)),
    }))
    .sort((a, b) => a.cost - b.cost);
  const likely = readings.slice(0, MOST_CHOICES).map(({ script }) => script);
  const [best, next] = readings;
  if (!best) return { likely };
  const western = readings.find((reading) => isPlainlyWestern(reading, best));
  const letters = count(best.text, /[^\0-\x7f]/g);
  if (western) {
    const isWeak = !hasOnlySigns(western.text) && western.cost - best.cost >= letters * LEAD_PER_LETTER;
    return { likely, sure: western.script, isWeak };
  }
  const hasEvidence = letters >= FEWEST_LETTERS || knownNames(bytes, best.script.encoding) > 0;
  const lead = (next?.cost ?? Number.POSITIVE_INFINITY) - best.cost;
  const leads = lead >= (best.script.ranges ? TWO_BYTE_LEAD : CLEAR_LEAD);
  // The file may be in a code page that is not listed, and then even the best reading is costly.
  const isPlausible =
    (best.cost - COST.ascii * count(best.text, /[!-\x7f]/g)) / letters < (best.script.ranges ? 10 : 6);
  return { likely, sure: hasEvidence && leads && isPlausible ? best.script : undefined, isWeak: lead < CLEAR_LEAD };
}
