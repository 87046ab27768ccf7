import pg from "pg";
import type { Database, Queries, Value } from "./database.ts";

/** Any number will do, so long as every instance takes the same. */
const SCHEMA_LOCK = 0x436f6653;

function queriesOn(client: pg.Pool | pg.PoolClient): Queries {
  return {
    async query<Row>(sql: string, ...values: Value[]) {
      let count = 0;
      const numbered = sql.replaceAll("?", () => `$${++count}`);
      return (await client.query(numbered, values)).rows as Row[];
    },
  };
}

export function openPostgres(url: string): Database {
  const types = new pg.TypeOverrides();
  // Sizes and times in milliseconds are far below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({
    connectionString: url,
    types,
    application_name: "coffer",
    connectionTimeoutMillis: 15_000,
    // An instance that vanishes in a transaction must not keep an account locked.
    idle_in_transaction_session_timeout: 30_000,
  });
  // A lost connection fails the query that uses it and leaves the pool. Unheard, it would end the process.
  pool.on("error", () => {});
  pool.on("connect", (client) => client.on("error", () => {}));

  return {
    ...queriesOn(pool),
    dialect: { bytes: "BYTEA", forUpdate: "FOR UPDATE", lockSchema: `SELECT pg_advisory_xact_lock(${SCHEMA_LOCK})` },
    async transaction(work) {
      const client = await pool.connect();
      let broken = false;
      try {
        await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
        const result = await work(queriesOn(client));
        await client.query("COMMIT");
        return result;
      } catch (error) {
        await client.query("ROLLBACK").catch(() => {
          broken = true;
        });
        throw error;
      } finally {
        client.release(broken);
      }
    },
    close: () => pool.end(),
  };
}
