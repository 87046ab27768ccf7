// Plain file descriptors. Node's streams and its tty module would add several milliseconds to every command.
import { fstatSync, statSync, writeSync } from "node:fs";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export function isTerminal(fd: number): boolean {
  if (process.platform !== "win32") {
    const stats = fstatSync(fd);
    if (!stats.isCharacterDevice() || stats.rdev === statSync("/dev/null").rdev) return false;
  }
  return process.getBuiltinModule("node:tty").isatty(fd);
}

/** Repeats a read or write while it would block: whoever shares the pipe may have made it non-blocking. */
export function whenReady(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows reports the end of a pipe as an error.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function writeAll(fd: number, data: string | Uint8Array): void {
  // A Windows console takes UTF-16, which only the stream provides.
  if (process.platform === "win32" && isTerminal(fd)) {
    (fd === STDOUT ? process.stdout : process.stderr).write(data);
    return;
  }
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length; ) {
    const count = whenReady(() => writeSync(fd, bytes, written));
    if (count === 0) throw Object.assign(new Error("broken pipe"), { code: "EPIPE", syscall: "write" });
    written += count;
  }
}
