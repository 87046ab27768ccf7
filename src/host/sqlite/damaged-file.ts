// Reads whatever rows a damaged SQLite file still gives.
import { readFileSync, statSync } from "node:fs";
import Database from "better-sqlite3";
import type { OldFile } from "../../recovery/old-file.ts";
import type { HeaderName, Row } from "../../vault/store.ts";
import { asBytes, SCHEMA } from "./store.ts";

const LONGEST_GAP = 500_000;
const PAGE_COUNT_OFFSET = 28;
const ROW_FROM = "SELECT rowid, id, sealed FROM records WHERE rowid >= ? ORDER BY rowid LIMIT 1";
const ANY_VIEW = "SELECT 1 FROM pragma_table_list WHERE type = 'view'";

function unlessUnreadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Database.SqliteError) return undefined;
    throw error;
  }
}

/** The rest of the file is given up once `longestGap` row numbers in a row have failed. */
function* rowsOf(database: Database.Database, longestGap: number): Generator<Row> {
  const from = unlessUnreadable(() => database.prepare(ROW_FROM).raw());
  for (let rowid = 0, failures = 0; from && failures < longestGap && Number.isSafeInteger(rowid); rowid++) {
    const row = unlessUnreadable(() => (from.get(rowid) ?? "end") as [number, unknown, unknown] | "end");
    if (row === "end") return;
    failures = row && row[0] >= rowid ? 0 : failures + 1;
    if (!row || row[0] < rowid) continue;
    rowid = row[0];
    yield { id: asBytes(row[1]), sealed: asBytes(row[2]) };
  }
}

/** Undefined, too, where a view stands in for a table: reading one may never end. */
function headerIn(database: Database.Database | undefined, name: HeaderName): Uint8Array | undefined {
  // This makes SQLite read on in a file that is shorter than its header says. Nothing is written.
  unlessUnreadable(() => database?.unsafeMode().exec("PRAGMA writable_schema = ON; PRAGMA query_only = ON"));
  if (unlessUnreadable(() => database?.prepare(ANY_VIEW).get())) return undefined;
  const value = unlessUnreadable(() => database?.prepare("SELECT value FROM header WHERE name = ?").pluck().get(name));
  return value ? asBytes(value) : undefined;
}

/** The first page holds only the layout, which is the same in every vault. So a copy in memory can have a new one. */
function withNewFirstPage(file: string): Database.Database | undefined {
  const empty = new Database(":memory:").exec(SCHEMA);
  const pageSize = Number(empty.pragma("page_size", { simple: true }));
  const firstPage = empty.serialize().subarray(0, pageSize);
  empty.close();
  const bytes = readFileSync(file);
  if (bytes.length <= pageSize) return undefined;
  bytes.set(firstPage);
  bytes.writeUInt32BE(Math.ceil(bytes.length / pageSize), PAGE_COUNT_OFFSET);
  return unlessUnreadable(() => new Database(bytes));
}

/** The caller closes it. */
export function openOldFile(file: string): OldFile & { close(): void } {
  let database = unlessUnreadable(() => new Database(file, { fileMustExist: true }));
  try {
    if (!headerIn(database, "keyring") || !unlessUnreadable(() => database?.prepare(ROW_FROM))) {
      database?.close();
      database = withNewFirstPage(file);
    }
    // Deleted rows leave their numbers unused, so this allows for several times the rows that the file could hold.
    const longestGap = Math.min(LONGEST_GAP, statSync(file).size / 32);
    return {
      keyring: headerIn(database, "keyring"),
      head: headerIn(database, "head"),
      rows: { [Symbol.iterator]: () => (database ? rowsOf(database, longestGap) : [].values()) },
      close: () => void database?.close(),
    };
  } catch (error) {
    database?.close();
    throw error;
  }
}
