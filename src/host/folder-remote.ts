// A remote that is a folder: on a share or a drive, or one that another program keeps in step.
import type { Stats } from "node:fs";
import { open, readdir, readFile, rename, rm, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Remote, RemoteFile } from "../sync/remote.ts";
import { CofferError } from "../vault/errors.ts";
import { errorCode, flushFolder } from "./system/private-file.ts";

const OWN_NAME = /^[0-9a-f]{32}$/;
/** Also "….sync-conflict-1.coffer" and "… (conflicted copy).coffer", but not a transfer under way. */
const PACK_FILE = /^(?![.~]).*[0-9a-f]{32}.*\.coffer(?!.*\.(?:tmp|part|partial|!sync)$)/;
const UNFINISHED = /^\.[0-9a-f]{32}\.coffer\.tmp$/;
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

const NO_ROOM: Record<string, string> = {
  ENOSPC: "is on a full disk",
  EDQUOT: "is over its quota",
  EFBIG: "cannot hold a file that large",
};

const stampOf = ({ mtimeMs, ctimeMs }: Stats) => `${mtimeMs} ${ctimeMs}`;

/** Asynchronous throughout, so that a share that hangs does not hold up the agent's other work. */
export function folderRemote(folder: string): Remote {
  const pathOf = (name: string) => join(folder, OWN_NAME.test(name) ? `${name}.coffer` : name);
  const unlessGone = (error: unknown) => {
    if (errorCode(error) !== "ENOENT") throw error;
    return undefined;
  };
  // The folder is never created here: one that is missing is a drive that is not plugged in.
  const reaching = <T>(work: Promise<T>): Promise<T> =>
    work.catch((error: unknown) => {
      const code = errorCode(error);
      if (!code) throw error;
      const reason = NO_ROOM[code] ?? (code === "ENOENT" ? "is not there" : `cannot be used (${code})`);
      throw new CofferError(NO_ROOM[code] ? "limit" : "failed", `the folder ${folder} ${reason}`);
    });

  async function describe(file: string): Promise<RemoteFile[]> {
    if (!PACK_FILE.test(file) && !UNFINISHED.test(file)) return [];
    const stats = await stat(join(folder, file)).catch(unlessGone);
    if (!stats?.isFile()) return [];
    const name = file.replace(/^([0-9a-f]{32})\.coffer$/, "$1");
    if (PACK_FILE.test(file)) return [{ name, size: stats.size, stamp: stampOf(stats) }];
    if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) await rm(join(folder, file), { force: true }).catch(() => {});
    return [];
  }

  async function put(name: string, bytes: Uint8Array): Promise<string | undefined> {
    const temporary = join(folder, `.${name}.coffer.tmp`);
    try {
      // Not 0600: it is sealed for untrusted eyes, and the program that syncs it may run as another user.
      const file = await open(temporary, "wx");
      try {
        await file.writeFile(bytes);
        await file.sync();
      } finally {
        await file.close();
      }
      await rename(temporary, pathOf(name));
      flushFolder(folder);
      return await stat(pathOf(name)).then(stampOf, unlessGone);
    } finally {
      await rm(temporary, { force: true });
    }
  }

  return {
    list: () => reaching(readdir(folder).then(async (files) => (await Promise.all(files.map(describe))).flat())),
    get: (name) => reaching(readFile(pathOf(name)).catch(unlessGone)),
    put: (name, bytes) => reaching(put(name, bytes)),
    delete: (name) => reaching(rm(pathOf(name), { force: true })),
  };
}
