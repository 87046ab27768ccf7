// Node has no file locks, and SQLite has them on every platform.
import Database from "better-sqlite3";

/** Kept from the garbage collector, which would release them. */
const held: Database.Database[] = [];

/** False if another process has it. The system releases it when this one ends, however that happens. */
export function takeProcessLock(file: string): boolean {
  const database = new Database(file, { timeout: 0 });
  try {
    database.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    held.push(database);
    return true;
  } catch (error) {
    database.close();
    if (error instanceof Database.SqliteError && error.code === "SQLITE_BUSY") return false;
    throw error;
  }
}
