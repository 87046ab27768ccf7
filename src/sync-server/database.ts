export type Value = string | number | Uint8Array;

export interface Queries {
  /** Runs one statement, with `?` for each value, and returns its rows. */
  query<Row = unknown>(sql: string, ...values: Value[]): Promise<Row[]>;
}

/** The one seam between the server and its storage. All SQL above it runs on SQLite and PostgreSQL alike. */
export interface Database extends Queries {
  dialect: {
    /** The column type for bytes. */
    bytes: string;
    /** Ends a SELECT whose rows other transactions must wait for. */
    forUpdate: string;
    /** Makes other instances wait until this transaction ends. */
    lockSchema?: string;
  };
  /** Commits durably when `work` returns, and rolls back when it throws. `work` must use only the queries it is given. */
  transaction<T>(work: (queries: Queries) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}
