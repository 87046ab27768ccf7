// A table's last check: where most logins got no password, is there a column that looks like one?
import { CofferError } from "../../vault/errors.ts";
import { howToAnswer, questionOn, unanswered } from "../questions.ts";
import type { Answer, Choice } from "../types.ts";
import { COLUMNS_HINT, type Column, columnLabel, hintsAtSecret } from "./columns.ts";
import type { Dialect, Table } from "./dialect.ts";
import { mayBeHeader } from "./layout.ts";
import type { Row } from "./rows.ts";
import { commonShape, sampleColumns } from "./shapes.ts";

const MOST_CHOICES = 8;
const ROWS_JUDGED = 1000;
const NO_HEADER = "no header says which column holds the passwords";

const numberOf = ({ index }: Column) => String(index + 1);
const likeness = ({ shape, name }: Column) => Number(shape === "passwords") * 2 + Number(hintsAtSecret(name));

/** The columns that could hold passwords, the likeliest first. */
function candidates(columns: Column[]): Column[] {
  const possible = columns.filter(({ shape }) => shape === "passwords" || shape === "text" || shape === "numbers");
  return possible.sort((a, b) => likeness(b) - likeness(a)).slice(0, MOST_CHOICES);
}

function takeFor(column: Column, options: Answer = { columns: { password: numberOf(column) } }): Choice {
  return { label: `take ${columnLabel(column)} for the passwords`, options };
}

/** The other main parts of a table without names, by their cells and by where the passwords stand. */
function guessAround(password: Column, columns: Column[]): Record<string, string> {
  const left = columns.filter((column) => column !== password && column.shape !== "nothing");
  const take = (fits: (column: Column) => boolean) => left.splice(left.findIndex(fits) >>> 0, 1)[0];
  const url = take(({ shape }) => shape === "addresses");
  const totp = take(({ shape }) => shape === "one-time secrets");
  const email = take(({ shape }) => shape === "email addresses");
  const username =
    email ?? take(({ index, shape }) => index === password.index - 1 && index > 0 && shape !== "passwords");
  const title = take(({ index, shape }) => index < password.index && shape === "text");
  const found = Object.entries({ title, username, password, url, totp });
  return Object.fromEntries(found.flatMap(([part, column]) => (column ? [[part, numberOf(column)]] : [])));
}

/** For a table in which nothing names a column. */
export function unnamedColumns(rows: Row[]): CofferError {
  const hasHeader = mayBeHeader(rows.slice(0, 30));
  const columns = sampleColumns(rows.slice(Number(hasHeader))).map(
    // The first row may be somebody's login after all, so none of it is shown.
    (cells, index): Column => ({ index, name: "", role: "field", shape: commonShape(cells), isChosen: false }),
  );
  const assume = { header: hasHeader ? "yes" : "no" };
  const choices = candidates(columns.toReversed()).map((column) =>
    takeFor(column, { columns: guessAround(column, columns), assume }),
  );
  if (choices.length === 0) return new CofferError("invalid", NO_HEADER, { hint: COLUMNS_HINT });
  const hint = `say which column is which, by name or number; by the look of them, ${howToAnswer(choices.slice(0, 1))}`;
  return new CofferError("invalid", NO_HEADER, { hint, choices });
}

/** Where the user named columns by number, the first row is kept as an entry unless they say otherwise. */
export function checkFirstRow({ rows, findings }: Table): void {
  if (findings.assumed("header")) return;
  const text = "the first row may be a header or an entry";
  const question = questionOn("header", text, { no: "import it", yes: "take it for a header" });
  if (mayBeHeader(rows.slice(0, 30))) findings.questions.push(question);
  else findings.say("No header was found, so the first row was imported too. --assume header=yes takes it for one.");
}

/** The columns that most of `rows` fill and that could be made the password, each with its shape in those rows. */
function filledIn(all: Row[], columns: Column[]): Column[] {
  const rows = all.slice(0, ROWS_JUDGED);
  const samples = sampleColumns(rows);
  const filled = columns
    .filter(({ role, isChosen }) => !isChosen && !["password", "totp", "skip", "unpacked"].includes(role))
    .filter(({ index }) => rows.filter(({ cells }) => cells[index]).length * 2 >= rows.length);
  return candidates(filled.map((column) => ({ ...column, shape: commonShape(samples[column.index] ?? []) })));
}

/** The answer that leaves `columns` as they are, which the user has then chosen. */
function keeping(label: string, columns: Column[], { findings }: Table): Choice {
  const lists: Record<string, string> = {};
  for (const column of columns) {
    const earlier = lists[column.role] ?? findings.options.columns?.[column.role];
    lists[column.role] = earlier ? `${earlier}+${numberOf(column)}` : numberOf(column);
  }
  return { label, options: { columns: lists } };
}

function raise(table: Table, text: string, suspects: Column[], keep: Choice, stops: boolean): void {
  const choices = suspects.map((column) => takeFor(column));
  if (stops) throw unanswered({ text, choices: [...choices.slice(0, 1), keep, ...choices.slice(1)] });
  table.findings.questions.push({ text, choices: [keep, ...choices] });
}

/** Titles and user names such as "Office365" look like passwords too often to raise a doubt by themselves. */
const isSuspect = ({ role, shape }: Column) => shape === "passwords" && role !== "title" && role !== "username";

function checkWithoutColumn(table: Table, columns: Column[], hasLogins: boolean): void {
  const { parts, rows, findings } = table;
  const hasPurpose = Boolean(parts.totp ?? parts.notes) || columns.some(({ isChosen }) => isChosen);
  const filled = filledIn(rows, columns);
  const alike = filled.filter(
    (column) => isSuspect(column) || (hasLogins && column.role === "field" && likeness(column) > 0),
  );
  const offered = filled.filter((column) => alike.includes(column) || (!hasPurpose && column.role === "field"));
  if (offered.length > 0) {
    const text = alike[0] ? `${NO_HEADER}, and ${columnLabel(alike[0])} looks like it` : NO_HEADER;
    raise(table, text, offered, keeping("import without passwords", offered, table), hasLogins || !hasPurpose);
  } else if (hasPurpose) findings.say("No column was taken for the password. --columns password=NAME names one.");
  else throw new CofferError("invalid", NO_HEADER, { hint: COLUMNS_HINT });
}

/** A password such as blue.sky or p@ss.word has the shape of an address too, but not its usual start or ending. */
function holdsAddresses({ rows }: Table, { index, shape }: Column): boolean {
  const isUsual = (cell = "") => /:\/\/|^www\.|\.(com|org|net|edu|gov|[a-z]{2})\s*$/.test(cell);
  return (shape === "addresses" || shape === "email addresses") && rows.some(({ cells }) => isUsual(cells[index]));
}

/** `logins` counts the rows that have a user name or an address, and `lacking` are those of them without a password. */
export function checkPasswords(
  table: Table,
  columns: Column[],
  dialect: Dialect,
  logins: number,
  lacking: Row[],
): void {
  const isSpreadsheet = dialect.name === "csv";
  const present = columns[table.parts.password?.[0] ?? -1];
  if (!present && isSpreadsheet) checkWithoutColumn(table, columns, logins > 0);
  if (!present || present.isChosen) return;

  const isMisplaced = isSpreadsheet && holdsAddresses(table, present);
  if (!isMisplaced && lacking.length * 2 <= logins) return;
  const filled = filledIn(isMisplaced ? table.rows : lacking, columns);
  const suspects = filled.filter((column) => (isMisplaced ? column.shape === "passwords" : isSuspect(column)));
  if (!suspects[0]) return;
  const lack = isMisplaced ? `${columnLabel(present)} holds ${present.shape}` : "most rows have no password";
  const text = `${lack}, and ${columnLabel(suspects[0])} looks like the passwords`;
  const stops = isMisplaced || (isSpreadsheet && present.shape === "nothing");
  raise(table, text, suspects, keeping(`keep ${columnLabel(present)}`, [present], table), stops);
}
