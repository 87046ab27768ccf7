// Stored text on its way to a terminal.

// Controls, line separators, and the marks that reorder text around them.
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the point
const UNSAFE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
const NAMED: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

function escapeCharacter(character: string): string {
  return NAMED[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line that a terminal can only display: anything that it would obey is spelled out. */
export function safe(text: string): string {
  return text.replace(UNSAFE, escapeCharacter);
}

/** Like `safe`, but keeps line breaks and tabs. */
export function safeLines(text: string): string {
  return text.replace(UNSAFE, (character, at: number) =>
    character === "\n" || character === "\t" || text.startsWith("\r\n", at) ? character : escapeCharacter(character),
  );
}

const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3fffd}]/u;
const WIDTHLESS = /[\u0300-\u036f]|[\u200b-\u200d]|[\ufe00-\ufe0f]/;

/** How many columns `text` takes, near enough to line up a table. */
export function width(text: string): number {
  if (!/[^ -~]/.test(text)) return text.length;
  let columns = 0;
  for (const character of text) columns += WIDE.test(character) ? 2 : WIDTHLESS.test(character) ? 0 : 1;
  return columns;
}

/** `1 entry`, `1,200 entries`. */
export function count(amount: number, one: string, many = one.replace(/y$/, "ie").concat("s")): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ",")} ${amount === 1 ? one : many}`;
}

export function byteSize(bytes: number): string {
  if (bytes < 1024) return count(bytes, "byte");
  return bytes < 1024 ** 2 ? `${(bytes / 1024).toFixed(1)} KiB` : `${(bytes / 1024 ** 2).toFixed(1)} MiB`;
}

/** `2026-01-31 09:00`, in the user's time zone. */
export function localTime(iso: string): string {
  const time = new Date(iso);
  if (Number.isNaN(time.getTime())) return iso;
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16).replace("T", " ");
}

/** An entry in a message: its path, and the user name that tells it from others there. */
export function entryLabel({ path, username }: { path: string; username: string }): string {
  return username === "" ? path : `${path} (${username})`;
}

/** One entry by name, several by their number. */
export function entriesLabel(entries: { path: string; username: string }[]): string {
  return entries.length === 1 && entries[0] ? entryLabel(entries[0]) : count(entries.length, "entry");
}
