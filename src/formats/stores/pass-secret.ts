// The text of one pass or gopass secret. Only "the first line is the password" is a rule; the rest is custom.
import { fromBase64 } from "../../crypto/bytes.ts";
import { hasCode } from "../../vault/errors.ts";
import type { Item } from "../items/draft.ts";
import { fromNamedValues, roleOf } from "../items/named-values.ts";
import { flatten, parseYamlMap } from "./yaml.ts";

type Pair = [name: string, value: string];

const GOPASS_MIME = "GOPASS-SECRET-1.0";
const OTP_URI = /^otpauth:\/\//i;

function toPair(line: string): Pair | undefined {
  const bare = line.trim();
  if (OTP_URI.test(bare)) return ["totp", bare];
  if (/^https?:\/\/\S+$/i.test(bare)) return ["url", bare];
  const [, key, space, value = ""] = /^([^\s:][^:]{0,63}):([ \t]?)(.*)$/s.exec(line) ?? [];
  const name = key?.trimEnd();
  const role = name && roleOf(name);
  if (!name || value === "" || (!space && !role)) return undefined;
  // People line their values up. Space can belong only to a secret, so there it stays.
  return [name, role && role !== "password" ? value.trim() : value];
}

/** gopass reads what follows a line of `---` as YAML, if it is. */
function yamlPairs(lines: string[]): Pair[] | undefined {
  const text = lines.join("\n");
  try {
    const pairs = flatten(parseYamlMap(text, "the secret"));
    // YAML drops what follows a "#", which may be a remark or the end of a password.
    return /(^|\s)#/.test(text) ? [...pairs, ["yaml", text]] : pairs;
  } catch (error) {
    if (hasCode(error, "invalid", "limit")) return undefined;
    throw error;
  }
}

function splitBody(lines: string[]): { pairs: Pair[]; notes: string[] } {
  const marker = lines.indexOf("---");
  const yaml = marker >= 0 ? yamlPairs(lines.slice(marker + 1)) : undefined;
  const pairs: Pair[] = [];
  const notes: string[] = [];
  let armoured: string[] | undefined;
  for (const line of yaml ? lines.slice(0, marker) : lines) {
    if (line.startsWith("-----BEGIN ")) armoured ??= [];
    const pair = armoured ? undefined : toPair(line);
    if (pair && roleOf(pair[0]) !== "notes") pairs.push(pair);
    else (armoured ?? notes).push(pair ? pair[1] : line);
    if (armoured && line.startsWith("-----END ")) {
      pairs.push(["key", armoured.join("\n")]);
      armoured = undefined;
    }
  }
  if (armoured) pairs.push(["key", armoured.join("\n")]);
  return { pairs: [...pairs, ...(yaml ?? [])], notes };
}

/** `gopass fscopy` and `gopass cat` keep a file as Base64 under two mail headers. */
function asFile(lines: string[]): Item | undefined {
  const isHeader = (line: string) => /^content-[\w-]+: /i.test(line);
  const headers = lines.filter(isHeader).join("\n");
  if (!/^content-transfer-encoding: base64$/im.test(headers)) return undefined;
  const bytes = fromBase64(lines.filter((line) => !isHeader(line)).join(""));
  return bytes && { attachments: [{ name: /filename="([^"\n]+)"/i.exec(headers)?.[1] ?? "file", bytes }] };
}

/** Whether a secret opens with `login: …` or the like, where its password should be. */
export function lacksPasswordLine(text: string): boolean {
  const name = /^([\w -]{1,16}): /.exec(text)?.[1];
  return name !== undefined && roleOf(name) !== undefined;
}

export function parseSecret(text: string): Item {
  const [first = "", ...rest] = text.replace(/^\ufeff/, "").split(/\r?\n/);
  const file = first === "" || first === GOPASS_MIME ? asFile(rest) : undefined;
  if (file) return file;
  if (first.startsWith("-----BEGIN ")) return { password: text };

  const isBody = OTP_URI.test(first) || lacksPasswordLine(first) || (first === "---" && rest.some(Boolean));
  const { pairs, notes } = splitBody(isBody ? [first, ...rest] : rest);
  const password = isBody || first === GOPASS_MIME ? "" : first;
  const written = notes.slice(notes.findIndex(Boolean), notes.findLastIndex(Boolean) + 1).join("\n");
  return fromNamedValues([["password", password], ["notes", written], ...pairs]);
}
