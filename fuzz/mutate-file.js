// Changes a file by whatever structure it has: zip, SQLite, JSON, XML, or lines and cells.
import Sqlite from "better-sqlite3";
import { unzipSync, zipSync } from "fflate";
import { isSqlite } from "../src/host/sqlite/file.ts";
import { mutateBody, mutateBytes, mutateText, parseJson, repeatedly } from "./mutate.js";

const ENDLESS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";

/** `files` is from path to bytes. */
export function mutateFolder(random, files) {
  const path = random.pick(Object.keys(files));
  if (path === undefined) return files;
  const { [path]: bytes, ...others } = files;
  if (random.chance(0.85)) return { ...files, [path]: mutateFile(random, bytes) };
  return random.chance(0.3) ? others : { ...random.pick([files, others]), [mutateText(random, path)]: bytes };
}

function mutateRows(random, database) {
  const table = random.pick(database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all());
  const columns = database.pragma(`table_info(${table})`).map(({ name }) => name);
  const rows = database.prepare(`SELECT rowid AS _row, * FROM ${table}`).all();
  const [column, row, other] = [random.pick(columns), random.pick(rows), random.pick(rows)];
  const set = (name, value) => database.prepare(`UPDATE ${table} SET ${name} = ? WHERE rowid = ?`).run(value, row._row);
  const cell = row[column];
  // A copy without constraints takes any value.
  const loosen = `CREATE TABLE t AS SELECT * FROM ${table}; DROP TABLE ${table}; ALTER TABLE t RENAME TO ${table}`;
  if (random.chance(0.3)) database.exec(loosen);
  const change = () => set(column, Buffer.isBuffer(cell) ? mutateBody(random, cell) : mutateText(random, `${cell}`));
  const statement = random.pick([
    `DROP TABLE ${table}`,
    `ALTER TABLE ${table} RENAME ${column} TO other`,
    `ALTER TABLE ${table} ADD COLUMN ${random.pick(["rowid", "extra NOT NULL DEFAULT 1 CHECK (extra)"])}`,
    `INSERT INTO ${table} SELECT * FROM ${table}`,
    `CREATE TRIGGER t BEFORE INSERT ON ${table} BEGIN SELECT RAISE(IGNORE); END`,
    `CREATE INDEX i ON ${table} (${column} DESC)`,
    `DROP TABLE ${table}; CREATE VIEW ${table} (rowid, ${columns}) AS ${ENDLESS} SELECT i, ${columns.map(() => "i")} FROM n`,
    `PRAGMA ${random.pick(["user_version", "application_id"])} = ${random.pick([0, 2, -1])}`,
  ]);
  random.pick([
    change,
    change,
    change,
    () => set(column, other[column]),
    () => set(column, random.pick([null, 1, 0.5, "", Buffer.alloc(0)])),
    () => set("rowid", random.pick([-1n, 2n ** 53n, 2n ** 63n - 1n])),
    () => database.exec(`DELETE FROM ${table} WHERE rowid = ${row._row}`),
    () => database.exec(statement),
  ])();
}

/** Returns the database's bytes after `change`. */
export function changeDatabase(bytes, change) {
  const database = new Sqlite(Buffer.from(bytes));
  try {
    change(database);
    return database.serialize();
  } finally {
    database.close();
  }
}

/** Removes, repeats, replaces or changes one match of `pattern`. */
function mutatePiece(random, text, pattern) {
  const pieces = [...text.matchAll(pattern)];
  if (pieces.length === 0) return mutateText(random, text);
  const { 0: piece, index } = random.pick(pieces);
  const changed = random.chance(0.6)
    ? Buffer.from(mutateText(random, piece)).toString("latin1")
    : random.pick(["", piece + piece, random.pick(pieces)[0]]);
  return text.slice(0, index) + changed + text.slice(index + piece.length);
}

const XML_PIECES = [/(?<=>)[^<]+(?=<\/)/g, /(?<==")[^"]*/g, /<(\w+)>[^<]*<\/\1>/g, /<(Entry|String|Times)>.*?<\/\1>/gs];
const TEXT_PIECES = [/[^\n]*\n/g, /[^,;\t\r\n"]+/g, /[^,;\t\r\n"]+/g, /[\w+/=.-]+/g, /[^\w]/g];

function mutateStructure(random, bytes) {
  if (isSqlite(bytes)) return changeDatabase(bytes, (database) => mutateRows(random, database));
  const text = Buffer.from(bytes).toString("latin1");
  if (text.startsWith("PK\x03\x04")) return zipSync(mutateFolder(random, unzipSync(bytes)), { level: 1 });
  if (parseJson(bytes) !== undefined) return mutateBody(random, bytes);
  const patterns = /<(KeePassFile|passwordsafe)/.test(text) ? XML_PIECES : TEXT_PIECES;
  const changed = repeatedly(random, text, (_, each) => mutatePiece(random, each, random.pick(patterns)));
  return Buffer.from(changed, "latin1");
}

export function mutateFile(random, bytes) {
  try {
    if (random.chance(0.75)) return mutateStructure(random, bytes);
  } catch {
    // The change broke a constraint, or an earlier one has left no structure.
  }
  return repeatedly(random, bytes, mutateBytes);
}
