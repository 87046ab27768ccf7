// The folder that holds the agent's socket. Whoever can enter it can use what is unlocked.
import { closeSync, constants, existsSync, fstatSync, openSync, realpathSync, type Stats, statSync } from "node:fs";
import { join } from "node:path";
import type { Places } from "../host/paths.ts";
import { CofferError } from "../vault/errors.ts";

export const SOCKET = "socket";
/** Holds a `Contact`. */
export const CONTACT = "contact.json";

export interface Contact {
  pid: number;
  /** On Windows, where any user may open a pipe or take its name. */
  pipe?: { name: string; secret: string };
}

export function agentFolder(places: Places): string {
  return join(places.runtime, "agent");
}

/** Has a folder like the agent's for each shell that holds keys itself, named by its process id. */
export function shellsFolder(places: Places): string {
  return join(places.runtime, "shells");
}

/** The file that is there while an agent listens, and after one was killed. */
export function endpointIn(folder: string): string {
  return join(folder, process.platform === "win32" ? CONTACT : SOCKET);
}

/** The name by which the agent knows a vault, however it was reached. */
export function realFile(file: string): string {
  return existsSync(file) ? realpathSync.native(file) : file;
}

function checkPrivate(folder: string, { uid, mode }: Stats): void {
  const fault = uid !== process.getuid?.() ? "belongs to another user" : mode & 0o077 ? "is open to other users" : "";
  if (fault === "") return;
  throw new CofferError("forbidden", `the agent's folder ${folder} ${fault}`, {
    hint: "remove it, or set agent = false in the config",
  });
}

/**
 * Checks that `folder` is the user's alone, and gives `use` a short path to a name in that very folder. So nobody can
 * swap the folder after the check, and its own path may be longer than the hundred or so bytes of a socket's address.
 */
export function inPrivateFolder<T>(folder: string, name: string, use: (path: string) => T): T {
  // Windows keeps the user's profile private by its own means.
  if (process.platform === "win32") return use(join(folder, name));
  if (existsSync("/proc/self/fd")) {
    const descriptor = openSync(folder, constants.O_RDONLY | constants.O_DIRECTORY);
    try {
      checkPrivate(folder, fstatSync(descriptor));
      return use(`/proc/self/fd/${descriptor}/${name}`);
    } finally {
      closeSync(descriptor);
    }
  }
  const before = process.cwd();
  process.chdir(folder);
  try {
    checkPrivate(folder, statSync("."));
    return use(name);
  } finally {
    process.chdir(before);
  }
}
