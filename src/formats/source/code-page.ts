// Nothing in a file says which code page it is in, so this goes by the letters, and gives up where they leave doubt.
import { analyse } from "chardet";
import { toHex } from "../../crypto/bytes.ts";

const SAMPLE_LENGTH = 32_768;
const LONGEST_WORD = 64;
/** A few words of one script can pass for another; the detector is this sure only of longer text. */
const SURE = 80;

const WESTERN = /^[\0-\x7fÀ-ÏÑ-ÜßàáâãäåæçèéêëìíîïñòóôõöøùúûüÿŒœ€£¥¢§°µ©®™±×÷²³½ªº¡¿´·«»‘’“”„–—…•\u00a0]*$/;
/** What Central European, Mac and DOS letters turn into when they are read as Western ones. */
const MISREAD = /[a-z][³¿„”•«»¥][a-z]|ì[a-z]|ø[áíì]|[a-z]œ[^iu]/;
/** Other alphabets give long runs of accented letters. Western text has only these in a row. */
const ODD_RUN =
  /(?=[^\0-\x7f]{3})[äöüÄÖÜßéÉèêàçñáíóúåæø€£§°µ«»‘’“”„–—…\u00a0]{0,8}[^\0-\x7fäöüÄÖÜßéÉèêàçñáíóúåæø€£§°µ«»‘’“”„–—…\u00a0]/;
const NOT_CYRILLIC = /[^\0-\x7fА-яЁёІіЇїЄєҐґЎў№«»–—…“”\u00a0]|[а-я][А-Я][а-я][А-Я]/;

/** Node's short cut for windows-1252 reads it as Latin-1, and so loses the euro sign. Streaming avoids it. */
export function decodeAll(decoder: TextDecoder, bytes: Uint8Array): string {
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The words that have a byte beyond ASCII, once each. Among English headers they would count for nothing. */
function foreignWords(bytes: Uint8Array): Uint8Array {
  const sample = [0x20];
  const seen = new Set<string>();
  let start = 0;
  let foreign = false;
  for (let at = 0; at <= bytes.length && sample.length < SAMPLE_LENGTH; at++) {
    const byte = bytes[at] ?? 0;
    if (byte >= 0x80) foreign = true;
    else if (byte < 0x40) {
      const word = foreign ? bytes.subarray(start, Math.min(at, start + LONGEST_WORD)) : undefined;
      if (word && seen.size < seen.add(toHex(word)).size) sample.push(...word, 0x20);
      start = at + 1;
      foreign = false;
    }
  }
  return Uint8Array.from(sample);
}

/** Other alphabets also turn into Cyrillic letters, but not with capitals and vowels where words have them. */
function readsAsCyrillic(text: string): boolean {
  const letters = text.match(/[А-я]/g)?.length ?? 0;
  const vowels = text.match(/[аеиоуыэюя]/gi)?.length ?? 0;
  return letters >= 8 && vowels >= letters / 3 && /[А-Я][а-я]{2}/.test(text) && !/[а-я][А-Я]/.test(text);
}

export function guessCodePage(bytes: Uint8Array): string | undefined {
  const sample = foreignWords(bytes);
  const [best, second] = analyse(sample);
  const isSure = best && best.confidence >= SURE && (second?.confidence ?? 0) < SURE;
  if (isSure && /^(Shift_JIS|GB18030|Big5|EUC-..)$/.test(best.name)) return best.name.toLowerCase();
  const western = decodeAll(new TextDecoder("windows-1252"), sample);
  if (WESTERN.test(western) && !MISREAD.test(western) && !ODD_RUN.test(western)) return "windows-1252";
  const cyrillic = decodeAll(new TextDecoder("windows-1251"), sample);
  const isCyrillic = !NOT_CYRILLIC.test(cyrillic) && (best?.name === "windows-1251" || readsAsCyrillic(cyrillic));
  return isCyrillic ? "windows-1251" : undefined;
}
