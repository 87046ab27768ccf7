import type { Store } from "../../vault/store.ts";
import { isSqlite } from "./file.ts";
import { SqliteStore } from "./store.ts";

/** The store in a vault file's bytes; undefined when they are something else. */
export const openStore = (bytes: Uint8Array): Store | undefined =>
  isSqlite(bytes) ? new SqliteStore(bytes) : undefined;
