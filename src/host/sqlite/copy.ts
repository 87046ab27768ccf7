import { withCopy as withCopyIn } from "../../vault/packs/backup.ts";
import type { Copy } from "../../vault/packs/pack.ts";
import { openStore } from "./open-store.ts";

/** `bytes` are a full pack, or a vault's file. */
export function withCopy<T>(bytes: Uint8Array, use: (copy: Copy) => T): T {
  return withCopyIn(bytes, openStore, use);
}
