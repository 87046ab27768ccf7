import { type OpenCopy, withCopy as withCopyIn } from "../../vault/packs/backup.ts";
import type { Copy } from "../../vault/packs/pack.ts";
import { isSqlite } from "./file.ts";
import { SqliteStore } from "./store.ts";

/** The store in a vault file's bytes; undefined when they are something else. */
export const openStore: OpenCopy = (bytes) => (isSqlite(bytes) ? new SqliteStore(bytes) : undefined);

/** `bytes` are a full pack, or a vault's file. */
export function withCopy<T>(bytes: Uint8Array, use: (copy: Copy) => T): T {
  return withCopyIn(bytes, openStore, use);
}
