import { createReadStream, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, join, sep } from "node:path";
import type { ImportTools, Skipped, SourceFile, SourceFolder } from "../formats/types.ts";
import { CofferError } from "../vault/errors.ts";
import { checkSize, LIMITS } from "../vault/limits.ts";
import { decryptPgp, withPgpKeys } from "./gpg.ts";
import { readTables } from "./sqlite/tables.ts";

export const importTools: ImportTools = { decryptPgp, withPgpKeys, readTables };

const VERSION_CONTROL = new Set([".git", ".hg", ".svn", ".bzr", "_darcs"]);

function unreadable(path: string, error: unknown): unknown {
  const code = error instanceof Error && "syscall" in error && "code" in error ? error.code : undefined;
  if (code === undefined) return error;
  if (code === "ENOENT" || code === "ENOTDIR") return new CofferError("invalid", `${path} does not exist`);
  return new CofferError("failed", `${path} cannot be read (${code === "EACCES" ? "permission denied" : code})`);
}

/** A pipe has no size to check beforehand, so it is counted as it comes. */
async function readStream(name: string, stream: AsyncIterable<Buffer>): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkSize(name, size, LIMITS.importFile);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function readFile(path: string): Uint8Array {
  try {
    checkSize(path, statSync(path).size, LIMITS.importFile);
    return readFileSync(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

function leadsToFileIn(root: string, link: string): boolean {
  try {
    const target = realpathSync(link);
    return target.startsWith(root + sep) && statSync(target).isFile();
  } catch {
    return false;
  }
}

function openFolder(root: string): SourceFolder {
  const paths: string[] = [];
  const unread: Skipped[] = [];
  const walk = (prefix: string, depth: number) => {
    if (depth > LIMITS.nesting) throw new CofferError("limit", `${root} nests deeper than ${LIMITS.nesting} levels`);
    for (const child of readdirSync(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + child.name;
      if (VERSION_CONTROL.has(child.name)) continue;
      if (child.isDirectory()) walk(`${path}/`, depth + 1);
      else if (child.isFile() || (child.isSymbolicLink() && leadsToFileIn(root, join(root, path)))) paths.push(path);
      else unread.push({ item: path, reason: "it is not a file, nor a link to a file of this store" });
      if (paths.length > LIMITS.entries) throw new CofferError("limit", `${root} has over ${LIMITS.entries} files`);
    }
  };
  walk("", 0);
  const listed = new Set(paths);
  const read = (path: string) => {
    // A store's own data may name a file, and must not be able to name one outside it.
    if (!listed.has(path)) throw new CofferError("invalid", `${root} has no file ${path}`);
    return readFile(join(root, path));
  };
  return { name: basename(root), paths: paths.sort(), read, unread };
}

/** Opens a file or a folder for import. `-` is standard input. */
export async function openImportSource(path: string): Promise<SourceFile | SourceFolder> {
  try {
    if (path === "-") return { name: "standard input", bytes: await readStream("standard input", process.stdin) };
    const status = statSync(path);
    if (status.isDirectory()) return openFolder(realpathSync(path));
    const bytes = status.isFile() ? readFile(path) : await readStream(path, createReadStream(path));
    return { name: basename(path), bytes };
  } catch (error) {
    throw unreadable(path, error);
  }
}
