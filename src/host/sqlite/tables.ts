import Database from "better-sqlite3";
import { CofferError } from "../../vault/errors.ts";

type Row = Record<string, unknown>;

/** Views and virtual tables have no root page. Reading one would run the file's own code. */
const STORED_TABLES = "SELECT name FROM sqlite_schema WHERE type = 'table' AND rootpage > 0";
const STORED_COLUMNS = "SELECT name FROM pragma_table_xinfo(?) WHERE hidden = 0";

const quoted = (name: unknown) => `"${String(name).replaceAll('"', '""')}"`;

/** Reads a copy of the file in memory, so the original is neither locked nor changed. */
export function readTables(file: Uint8Array): Record<string, Row[]> {
  // SQLite opens no write-ahead database from memory; these two bytes make it an ordinary one.
  const copy = Buffer.from(file).fill(1, Math.min(18, file.length), Math.min(20, file.length));
  let database: Database.Database | undefined;
  try {
    database = new Database(copy, { readonly: true });
    database.pragma("trusted_schema = OFF");
    const tables: [string, Row[]][] = [];
    for (const name of database.prepare(STORED_TABLES).pluck().all()) {
      const columns = database.prepare(STORED_COLUMNS).pluck().all(name).map(quoted);
      tables.push([String(name), database.prepare<[], Row>(`SELECT ${columns} FROM ${quoted(name)}`).all()]);
    }
    return Object.fromEntries(tables);
  } catch (error) {
    if (!(error instanceof Database.SqliteError)) throw error;
    throw new CofferError("invalid", `the SQLite file cannot be read: ${error.message}`);
  } finally {
    database?.close();
  }
}
