// A process of its own, which outlives `coffer copy` to clear the clipboard. Its order arrives on stdin,
// and it acknowledges that on stdout.
import { readFileSync, rmSync } from "node:fs";
import { text as readText } from "node:stream/consumers";
import { BOARDS, type BoardName } from "./boards.ts";
import { isLocked } from "./copies.ts";

export interface ClearOrder {
  board: BoardName;
  text: string;
  /** By the wall clock, which unlike a timer goes on while the machine sleeps. 0 is never. */
  due: number;
  /** A file that holds this process's id until a later copy takes over. */
  claim: string;
  /** See copies.ts. */
  source: string;
  /** Whether both files could be written. */
  isClaimed?: boolean;
}

const CHECK_EVERY_MS = 250;

function isTakenOver(claim: string): boolean {
  try {
    return Number(readFileSync(claim, "utf8") || process.pid) !== process.pid;
  } catch {
    return false;
  }
}

async function clearWhenDue(): Promise<void> {
  let ending = false;
  for (const signal of ["SIGTERM", "SIGHUP", "SIGINT"]) {
    process.on(signal, () => {
      ending = true;
    });
  }
  const { board, text, due, claim, source, isClaimed }: ClearOrder = JSON.parse(await readText(process.stdin));
  process.stdout.on("error", () => {}).write("ready");
  // A terminal's clipboard cannot be read back, so one that is cleared at no known time would lose a later copy.
  if (due === 0 && (!isClaimed || board === "terminal")) return rmSync(source, { force: true });
  while (!isTakenOver(claim)) {
    if (ending || (due > 0 && Date.now() >= due) || (isClaimed && isLocked(source))) {
      // An empty clipboard or a closed display makes the programs fail, and then nothing is left to clear.
      await BOARDS[board].clear(text).catch(() => {});
      return isTakenOver(claim) ? undefined : rmSync(source, { force: true });
    }
    await new Promise((resume) => setTimeout(resume, CHECK_EVERY_MS));
  }
}

// A listener keeps Node from opening its debugger on this signal.
process.on("SIGUSR1", () => {});
clearWhenDue().catch(() => {});
