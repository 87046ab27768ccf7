import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { CofferError } from "../../vault/errors.ts";
import { checkSize } from "../../vault/limits.ts";
import { describeSystemError, systemCode } from "../failure.ts";
import { whenReady } from "./stdio.ts";

const CHUNK = 64 * 1024;

function readAll(fd: number, check: (size: number) => void, isWhole?: (read: Buffer) => boolean): Buffer {
  const { size } = fstatSync(fd);
  check(size);
  const chunks: Buffer[] = [];
  for (let total = 0; ; ) {
    const chunk = Buffer.allocUnsafe(Math.max(CHUNK, size - total));
    const count = whenReady(() => readSync(fd, chunk));
    if (count === 0) return Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, count));
    total += count;
    check(total);
    if (isWhole?.(Buffer.concat(chunks))) return Buffer.concat(chunks);
  }
}

/**
 * Reads a file that the user named, or stdin for `-`. It stops at `limit`, so an endless pipe is refused too.
 * `slack` allows for bytes that the caller will strip. `isWhole` ends the reading while a pipe is still open.
 */
export function readInput(
  file: string,
  what: string,
  limit: number,
  { slack = 0, isWhole }: { slack?: number; isWhole?: (read: Buffer) => boolean } = {},
): Buffer {
  let fd = 0;
  try {
    if (file !== "-") fd = openSync(file, "r");
    return readAll(fd, (size) => checkSize(what, size - slack, limit), isWhole);
  } catch (error) {
    if (!systemCode(error)) throw error;
    throw new CofferError("invalid", `cannot read ${file === "-" ? "stdin" : file}: ${describeSystemError(error)}`);
  } finally {
    if (fd !== 0) closeSync(fd);
  }
}

/** Reads text as editors and shells save it: Windows PowerShell writes UTF-16, Notepad a byte-order mark. */
export function readText(file: string, what: string, limit: number): string {
  const bytes = readInput(file, what, limit);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new CofferError("invalid", `${what} ${file} is not UTF-8 text`);
  }
}
