// `coffer://PATH#FIELD`, alone or in a text.
import type { VaultApi } from "../../api/vault-api.ts";
import { isConcealed } from "../../vault/entry.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Context } from "../context.ts";

export const SCHEME = "coffer://";

/** In double braces a reference may hold anything. A bare one ends at a space, a quotation mark or a bracket. */
const IN_TEXT = /\{\{[ \t]*(coffer:\/\/[^\r\n]*?)[ \t]*\}\}|(?<![\w+])(coffer:\/\/[^\t\n\r "'`<>{}()[\],;\\]+)/g;

interface Reference {
  text: string;
  /** Where it stands, for a message: a variable, or a line. */
  place: string;
}

export interface Resolved {
  bytes: Buffer;
  /** It is a concealed field, or the password whatever its type. */
  isSecret: boolean;
}

/** Text and references, in order. */
export type Template = (string | Reference)[];

export function parseTemplate(text: string, placeOf: (line: number) => string): Template {
  const parts: Template = [];
  let [at, line] = [0, 1];
  for (const match of text.matchAll(IN_TEXT)) {
    const before = text.slice(at, match.index);
    line += before.split("\n").length - 1;
    parts.push(before, { text: match[1] ?? match[2] ?? "", place: placeOf(line) });
    at = match.index + match[0].length;
  }
  return [...parts, text.slice(at)];
}

function parseReference(text: string): { entry: string; field?: string } {
  const [, entry, field] = /^coffer:\/\/([^#]+)(?:#(.+))?$/s.exec(text) ?? [];
  if (!entry) throw new CofferError("invalid", "a reference is coffer://PATH or coffer://PATH#FIELD");
  try {
    return { entry: decodeURIComponent(entry), field: field && decodeURIComponent(field) };
  } catch {
    throw new CofferError("invalid", "the reference is not percent-encoded properly", { hint: "write % as %25" });
  }
}

async function read(api: VaultApi, scope: object, { text, place }: Reference): Promise<Resolved> {
  try {
    const { name, type, value } = await api.get({ ...scope, ...parseReference(text) });
    const isSecret = isConcealed(type) || name.toLowerCase() === "password";
    return { bytes: Buffer.from(value, type === "binary" ? "base64" : "utf8"), isSecret };
  } catch (error) {
    if (!hasCode(error, "invalid", "not-found", "ambiguous")) throw error;
    const hint = error.code === "ambiguous" ? "write its id in place of the path" : error.details.hint;
    throw new CofferError(error.code, `${place}: ${text}: ${error.message}`, { ...error.details, hint });
  }
}

/** The value of every reference, by its text. It never guesses, and one that fails is the failure of all. */
export async function resolveAll(
  context: Context,
  templates: Template[],
  options: { hidden?: boolean },
): Promise<Map<string, Resolved>> {
  const values = new Map<string, Resolved>();
  for (const part of templates.flat()) {
    if (typeof part === "string" || values.has(part.text)) continue;
    values.set(part.text, await read(await context.openVault(), await context.scope(options), part));
  }
  return values;
}
