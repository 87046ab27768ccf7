// A place for secrets for as long as an editor has them open.
import { accessSync, constants, mkdtempSync, readdirSync, rmSync, statfsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isRunning } from "./private-file.ts";

const TMPFS = 0x01021994;
const RAMFS = 0x858458f6;
const PREFIX = "coffer-edit-";

/** A writable folder whose files live in memory. Only Linux has one as a rule. */
export function memoryBackedFolder(): string | undefined {
  if (process.platform !== "linux") return undefined;
  return [process.env.XDG_RUNTIME_DIR ?? "", "/dev/shm", tmpdir()].find((folder) => {
    try {
      accessSync(folder, constants.W_OK);
      return [TMPFS, RAMFS].includes(statfsSync(folder).type);
    } catch {
      return false;
    }
  });
}

/** A process that was killed outright could not remove its folder. */
function removeAbandoned(parent: string): void {
  for (const name of readdirSync(parent).filter((each) => each.startsWith(PREFIX))) {
    if (isRunning(Number.parseInt(name.slice(PREFIX.length), 10))) continue;
    try {
      rmSync(join(parent, name), { recursive: true });
    } catch {
      // It is another user's.
    }
  }
}

/** Runs `work` with a new folder that only the user can enter, which goes with all that the editor left in it. */
export async function withPrivateFolder<T>(parent: string, work: (folder: string) => Promise<T>): Promise<T> {
  removeAbandoned(parent);
  const folder = mkdtempSync(join(parent, `${PREFIX}${process.pid}-`));
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const removeAndEnd = (signal: NodeJS.Signals) => {
    remove();
    process.kill(process.pid, signal);
  };
  process.once("SIGTERM", removeAndEnd).once("SIGHUP", removeAndEnd).once("exit", remove);
  // Ctrl-C and Ctrl-\ are meant for the editor. Just after it has closed, they would leave the folder behind.
  const ignore = () => {};
  process.on("SIGINT", ignore).on("SIGQUIT", ignore);
  try {
    return await work(folder);
  } finally {
    process.off("SIGTERM", removeAndEnd).off("SIGHUP", removeAndEnd).off("exit", remove);
    remove();
    process.off("SIGINT", ignore).off("SIGQUIT", ignore);
  }
}
