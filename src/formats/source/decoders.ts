// Node's own decoders differ from the Encoding Standard: its EUC-KR turns code page 949's syllables into others
// without an error, and its windows-1252 loses the euro sign. In a browser this package is the browser's decoder.
import { TextDecoder as CodePageDecoder, normalizeEncoding } from "@exodus/bytes/encoding-browser.js";

/** The upper halves of the code pages of Excel's "CSV (MS-DOS)", which the Encoding Standard lacks. */
const DOS = new Map([
  [
    "cp437",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0",
  ],
  [
    "cp850",
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0",
  ],
]);

/** Other names in common use that the Encoding Standard lacks, without hyphens. */
const ALIASES = new Map([
  ["utf16", "utf-16le"],
  ["utf16le", "utf-16le"],
  ["utf16be", "utf-16be"],
  ["latin1", "windows-1252"],
  ["macroman", "macintosh"],
  ["ibm437", "cp437"],
  ["ibm850", "cp850"],
  ["cp874", "windows-874"],
  ["cp932", "shift_jis"],
  ["windows932", "shift_jis"],
  ["cp936", "gbk"],
  ["windows936", "gbk"],
  ["cp949", "euc-kr"],
  ["ms949", "euc-kr"],
  ["uhc", "euc-kr"],
  ["cp950", "big5"],
  ["windows950", "big5"],
]);

/** Undefined for a name that is no encoding's. */
export function encodingNamed(name: string): string | undefined {
  const key = name.toLowerCase().replace(/[-_]/g, "");
  const found = DOS.has(key) ? key : (ALIASES.get(key) ?? normalizeEncoding(name));
  return found && found !== "replacement" ? found : undefined;
}

/** Bytes that the encoding does not have become U+FFFD, unless `fatal` makes them throw. */
export function decode(bytes: Uint8Array, encoding: string, fatal = false): string {
  const upper = DOS.get(encoding);
  if (upper === undefined) return new CodePageDecoder(encoding, { fatal }).decode(bytes);
  // This encoding puts byte 0x80 at U+F780, and so on.
  return decode(bytes, "x-user-defined").replace(/[^\0-\x7f]/g, (unit) => upper.charAt(unit.charCodeAt(0) - 0xf780));
}
