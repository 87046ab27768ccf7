import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CofferError } from "../../vault/errors.ts";
import { realPlace } from "../device-memory.ts";
import { places } from "../paths.ts";
import { makePrivateFolder } from "../system/private-file.ts";
import { BOARDS, type BoardName } from "./boards.ts";
import type { ClearOrder } from "./clearer.ts";
import { sourceFile } from "./copies.ts";

export { type BoardName, findBoard } from "./boards.ts";

/** Tells the clearer of an earlier copy to stand down, so that it does not cut this one short. */
function claimClipboard({ claim, source }: ClearOrder, processId: number | undefined, vault: string): boolean {
  try {
    makePrivateFolder(places().runtime);
    writeFileSync(claim, String(processId), { mode: 0o600 });
    writeFileSync(source, realPlace(vault), { mode: 0o600 });
    return true;
  } catch {
    // On a read-only disk every clearer keeps its own time.
    return false;
  }
}

/** Whether the clearer has its order. */
function startClearer(order: ClearOrder, vault: string): Promise<boolean> {
  // The build puts that entry point beside this code.
  const clearer = spawn(process.execPath, [join(__dirname, "clear-clipboard.cjs")], {
    cwd: __dirname,
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "pipe", order.board === "terminal" ? "inherit" : "ignore"],
    env: { ...process.env, NODE_OPTIONS: undefined },
  });
  const isClaimed = claimClipboard(order, clearer.pid, vault);
  clearer.stdin?.on("error", () => {}).end(JSON.stringify({ ...order, isClaimed }));
  return new Promise((resolve) => {
    clearer.on("error", () => resolve(false)).on("close", () => resolve(false));
    clearer.stdout?.once("data", () => {
      clearer.stdout?.destroy();
      clearer.unref();
      resolve(true);
    });
  });
}

/**
 * Leaves a process behind that takes `text` off the clipboard when the vault in `vault` is locked, or after
 * `clearAfterMs` unless that is 0. Returns whether it started.
 */
export function clearLater(board: BoardName, text: string, clearAfterMs: number, vault: string): Promise<boolean> {
  // Each display and each terminal has a clipboard of its own.
  const { SSH_TTY, WAYLAND_DISPLAY, DISPLAY } = process.env;
  const seat = board + ((board === "terminal" ? SSH_TTY : WAYLAND_DISPLAY || DISPLAY) ?? "").replace(/\W/g, "-");
  const [claim, source] = [join(places().runtime, `clipboard-${seat}`), sourceFile(places(), seat)];
  return startClearer({ board, text, due: clearAfterMs && Date.now() + clearAfterMs, claim, source }, vault);
}

export async function copyToClipboard(
  board: BoardName,
  text: string,
  clearAfterMs: number,
  vault: string,
): Promise<void> {
  await BOARDS[board].write(text);
  if ((await clearLater(board, text, clearAfterMs, vault)) || clearAfterMs === 0) return;
  await BOARDS[board].clear(text);
  throw new CofferError("failed", "the process that clears the clipboard did not start, so it was cleared at once");
}
