// JSON from other products: parsed within limits, and read without trusting its shape.
import { isObject } from "../../vault/encoding.ts";
import { CofferError } from "../../vault/errors.ts";
import { LIMITS } from "../../vault/limits.ts";
import { lineAt } from "./text.ts";

export { isObject };

export type JsonObject = Record<string, unknown>;

/** The offset of the quote that closes the string opened at `start`, or -1. */
function closingQuote(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return -1;
}

/** The offset of the first bracket past the nesting limit, or -1. */
function tooDeepAt(text: string): number {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      at = closingQuote(text, at);
      if (at < 0) break;
    } else if (character === "}" || character === "]") depth--;
    else if ((character === "{" || character === "[") && ++depth > LIMITS.nesting) return at;
  }
  return -1;
}

/** Undefined for what is not JSON. */
function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Where `text` stops being JSON. An engine's own message may lack the place, and quotes the text around it. */
function faultOffset(text: string): number {
  const tokens = /[^ \t\r\n"[\]{}:,]+|["[\]{}:,]/g;
  const closers: string[] = [];
  let wanted: "value" | "key" | "colon" | "comma" = "value";
  let mayClose = false;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    let token = match[0];
    if (token === '"') {
      const end = closingQuote(text, match.index);
      if (end < 0) return match.index;
      tokens.lastIndex = end + 1;
      token = text.slice(match.index, end + 1);
    }
    if (mayClose && token === closers.at(-1)) {
      closers.pop();
      wanted = "comma";
    } else if (wanted === "value" && (token === "{" || token === "[")) {
      closers.push(token === "{" ? "}" : "]");
      wanted = token === "{" ? "key" : "value";
    } else if (wanted === "value" && tryParse(token) !== undefined) wanted = "comma";
    else if (wanted === "key" && typeof tryParse(token) === "string") wanted = "colon";
    else if (wanted === "colon" && token === ":") wanted = "value";
    else if (wanted === "comma" && token === "," && closers.length > 0) {
      wanted = closers.at(-1) === "}" ? "key" : "value";
    } else return match.index;
    mayClose = wanted === "comma" || token === "{" || token === "[";
  }
  return text.trimEnd().length;
}

/** `what` names the text in an error, which gives the line and never the content. */
export function parseJson(text: string, what = "the file"): unknown {
  const deep = tooDeepAt(text);
  if (deep >= 0) {
    const where = `line ${lineAt(text, deep)} of ${what}`;
    throw new CofferError("limit", `${where} is nested deeper than the limit of ${LIMITS.nesting} levels`);
  }
  const value = tryParse(text);
  if (value !== undefined) return value;
  const offset = faultOffset(text);
  const fault = offset >= text.trimEnd().length ? "is cut short" : "is not valid JSON";
  throw new CofferError("invalid", `${what} ${fault} at line ${lineAt(text, offset)}`);
}

/** For text that may or may not be JSON, such as a cell. */
export function parseIfJson(text: string): unknown {
  return /^[[{]/.test(text) && tooDeepAt(text) < 0 ? tryParse(text) : undefined;
}

/** Anything but an object counts as an empty one. */
export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

/** Null counts as an empty list, and any other single value as a list of one. */
export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

/** The objects of a list that may be missing or have nulls in it. */
export function asObjects(value: unknown): JsonObject[] {
  return asList(value).filter(isObject);
}

/** Any value as text: null is empty, and an object is its JSON, so that nothing is dropped. */
export function asText(value: unknown): string {
  if (value === undefined || value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

/** A list that a format requires. `what` names it in the error. */
export function requireObjects(value: unknown, what: string): JsonObject[] {
  if (!Array.isArray(value)) throw new CofferError("invalid", `the file has no list of ${what}`);
  const stray = value.findIndex((item) => !isObject(item));
  if (stray >= 0) throw new CofferError("invalid", `number ${stray + 1} of the file's ${what} is not an object`);
  return value;
}
