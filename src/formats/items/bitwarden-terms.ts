// What the reader and the writer of Bitwarden's JSON must agree on.
import { fromUtf8, utf8 } from "../../crypto/bytes.ts";
import type { MatchRule } from "../../kinds/addresses.ts";

/** By an address's `match`. */
export const MATCH_RULES: MatchRule[] = ["domain", "host", "prefix", "exact", "regex", "never"];

/** In bytes: the longest texts that, once encrypted, keep within its server's 1,000, 5,000 and 10,000 characters. */
export const LONGEST = { name: 687, field: 3695, notes: 7439 };

/** Ends the name of a field that goes on with the value before it. */
export const CONTINUED = " (continued)";

/** `text` in parts of at most `limit` bytes, cut between characters. */
export function splitAt(text: string, limit: number): string[] {
  if (text.length * 3 <= limit) return [text];
  const bytes = utf8(text);
  const parts: string[] = [];
  for (let start = 0; start < bytes.length; ) {
    let end = start + limit;
    while (((bytes[end] ?? 0) & 0xc0) === 0x80) end--;
    parts.push(fromUtf8(bytes.subarray(start, end)) ?? "");
    start = end;
  }
  return parts;
}

/** Whether `splitAt` could have cut here. A shorter value that a "continued" field follows was a person's doing. */
export function isFull(text: string, limit: number): boolean {
  const room = limit - utf8(text).length;
  return room >= 0 && room < 4;
}
