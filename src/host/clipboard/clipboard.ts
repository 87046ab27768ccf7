import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { CofferError } from "../../vault/errors.ts";
import { places } from "../paths.ts";
import { makePrivateFolder } from "../system/private-file.ts";
import { BOARDS, type BoardName } from "./boards.ts";
import type { ClearOrder } from "./clearer.ts";

export { type BoardName, findBoard } from "./boards.ts";

/** Tells the clearer of an earlier copy to stand down, so that it does not cut this one short. */
function claimClipboard(claim: string, processId: number | undefined): void {
  try {
    makePrivateFolder(places().runtime);
    writeFileSync(claim, String(processId), { mode: 0o600 });
  } catch {
    // On a read-only disk every clearer keeps its own time.
  }
}

/** Whether the clearer has its order. */
function startClearer(order: ClearOrder): Promise<boolean> {
  // The build puts that entry point beside this code.
  const clearer = spawn(process.execPath, [join(__dirname, "clear-clipboard.cjs")], {
    cwd: __dirname,
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "pipe", order.board === "terminal" ? "inherit" : "ignore"],
    env: { ...process.env, NODE_OPTIONS: undefined },
  });
  claimClipboard(order.claim, clearer.pid);
  clearer.stdin?.on("error", () => {}).end(JSON.stringify(order));
  return new Promise((resolve) => {
    clearer.on("error", () => resolve(false)).on("close", () => resolve(false));
    clearer.stdout?.once("data", () => {
      clearer.stdout?.destroy();
      clearer.unref();
      resolve(true);
    });
  });
}

/** Puts `text` on the clipboard, and unless `clearAfterMs` is 0 leaves a process behind to take it off again. */
export async function copyToClipboard(board: BoardName, text: string, clearAfterMs: number): Promise<void> {
  await BOARDS[board].write(text);
  // Each display and each terminal has a clipboard of its own.
  const { SSH_TTY, WAYLAND_DISPLAY, DISPLAY } = process.env;
  const seat = (board === "terminal" ? SSH_TTY : WAYLAND_DISPLAY || DISPLAY) ?? "";
  const claim = join(places().runtime, `clipboard-${board}${seat.replace(/\W/g, "-")}`);
  if (clearAfterMs === 0) return claimClipboard(claim, process.pid);
  if (await startClearer({ board, text, due: Date.now() + clearAfterMs, claim })) return;
  await BOARDS[board].clear(text);
  throw new CofferError("failed", "the process that clears the clipboard did not start, so it was cleared at once");
}
