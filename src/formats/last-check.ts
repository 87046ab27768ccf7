// The last check on every import. It names entries whose password is missing or is no password, and changes none.
import type { Draft } from "../vault/entry.ts";
import { addToGroup } from "../vault/grouping.ts";
import { shapeOf } from "./csv/shapes.ts";
import { rankOf } from "./items/parts.ts";
import { warningFor } from "./questions.ts";
import { listWarning, pathOf } from "./report.ts";
import type { Imported } from "./types.ts";

const UNRESOLVED = "Field references that could not be resolved were kept as text in";

/** What a password looks like after another program has spoilt it, and the opening of the warning. */
const SPOILT: [RegExp, string][] = [
  [/^\[(\[[\da-f]{32}\]|~[\da-f]{32}~)\]$/i, UNRESOLVED],
  [
    /^(#(NAME\?|REF!|VALUE!|N\/A|NUM!|DIV\/0!|ERROR!|NOM\?|WERT!|ИМЯ\?|¿NOMBRE\?|NOME\?|NAAM\?)|Err:5\d\d)$/,
    "A spreadsheet's error stands in place of the password of",
  ],
  [/^\d([.,]\d{1,14})?E\+\d\d$/, "A spreadsheet seems to have rounded the password of"],
  [/^(\*{4,}|[•●]{4,}|\[error: cannot decrypt\])$/, "The source has only a placeholder for the password of"],
  [
    /\ufffd|Ã[\u00a0-¿]|â€|^\?{3,}$/,
    "Letters seem to have been damaged, before the file was written, in the password of",
  ],
];
const ANY_SPOILT = new RegExp(SPOILT.map(([pattern]) => pattern.source).join("|"), "i");

/** The field that most logins without a password have instead, if its name or its values are like a password's. */
function strayPasswords(entries: Draft[], lacking: Draft[]): string[] {
  const logins = entries.filter(({ fields }) => fields.some(({ name }) => name === "username" || name === "url"));
  if (lacking.length * 2 <= logins.length) return [];
  const holders = new Map<string, Draft[]>();
  for (const entry of lacking) {
    for (const { name, type, value } of entry.fields) {
      const isAlike = rankOf(name, "password") !== undefined || shapeOf(value) === "passwords";
      if (type === "password" && isAlike && name !== "username") addToGroup(holders, name, entry);
    }
  }
  const [name, affected = []] = [...holders].find(([, found]) => found.length * 2 >= lacking.length) ?? [];
  return listWarning(`Most logins got no password, and their field "${name}" looks like one`, affected.map(pathOf));
}

function suspectValues(entries: Draft[], seeksReferences: boolean, seeksStrays: boolean): string[] {
  const found = new Map<string, string[]>();
  const lacking: Draft[] = [];
  for (const entry of entries) {
    const { title, fields } = entry;
    const isReference = (text: string) => seeksReferences && text.includes("{") && /\{REF:\w@\w:/i.test(text);
    if (isReference(title) || fields.some(({ value }) => isReference(value)))
      addToGroup(found, UNRESOLVED, pathOf(entry));
    const password = fields.find(({ name }) => name === "password")?.value;
    if (password === undefined) {
      if (entry.category === "Login" && fields.some(({ name }) => name === "username" || name === "url"))
        lacking.push(entry);
    } else if (ANY_SPOILT.test(password)) {
      const opening = SPOILT.find(([pattern]) => pattern.test(password))?.[1];
      if (opening) addToGroup(found, opening, pathOf(entry));
    }
  }
  // Each of these needs the user's hand, so none is left unnamed.
  const named = [...found].map(([opening, paths]) => `${opening}: ${paths.join(", ")}.`);
  return seeksStrays && lacking.length > 0 ? [...named, ...strayPasswords(entries, lacking)] : named;
}

export function withLastCheck(imported: Imported): Imported {
  const { format, entries, warnings, columns, questions = [] } = imported;
  // Coffer's own exports hold what a vault held. KeePass's reader has named its references, and a table's has
  // looked for a column of passwords.
  const suspect =
    format === "json" || format === "coffer-csv"
      ? []
      : suspectValues(entries, format !== "kdbx" && format !== "keepass-xml", !columns || format === "enpass-csv");
  return { ...imported, warnings: [...warnings, ...suspect, ...questions.map(warningFor)] };
}
