// How other processes of the same user reach a running `coffer serve`: through a note that only that user can read.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import type { IncomingMessage } from "node:http";
import { join } from "node:path";
import type { Places } from "../host/paths.ts";
import { isRunning, makePrivateFolder, unlessSystemError, writePrivateFile } from "../host/system/private-file.ts";
import { CofferError } from "../vault/errors.ts";

export const HOST = "127.0.0.1";
export const CONTROL_PATH = "/control";

export interface Note {
  pid: number;
  port: number;
  /** Shown by the caller. */
  token: string;
  /** Shown in the answer. After a crash anyone may hold the port, and must not be sent a browser. */
  countersign: string;
}

const folderOf = (places: Places) => join(places.runtime, "serve");

/** Returns a function that removes the note. A read-only home does without one. */
export function leaveNote(places: Places, note: Note): () => void {
  const file = join(folderOf(places), String(note.port));
  unlessSystemError(() => {
    makePrivateFolder(folderOf(places));
    writePrivateFile(file, JSON.stringify(note), { durable: false });
  });
  return () => unlessSystemError(() => rmSync(file));
}

export function runningServers(places: Places): Note[] {
  return (unlessSystemError(() => readdirSync(folderOf(places))) ?? []).flatMap((name) => {
    const file = join(folderOf(places), name);
    try {
      const note: Note = JSON.parse(readFileSync(file, "utf8"));
      if (isRunning(note.pid)) return [note];
      rmSync(file);
    } catch {
      // It is being written or removed.
    }
    return [];
  });
}

/** Not `fetch`, which may go through a proxy. */
function post({ port, token }: Note, name: string, body: object, signal: AbortSignal): Promise<IncomingMessage> {
  const { Agent, request } = process.getBuiltinModule("node:http");
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  const path = `${CONTROL_PATH}/${name}`;
  return new Promise((resolve, reject) => {
    request({ host: HOST, port, path, method: "POST", headers, signal, agent: new Agent() }, resolve)
      .on("error", reject)
      .end(JSON.stringify(body));
  });
}

/** Undefined when the server that left the note has gone, or knows no such order. Fails if it does not answer. */
export async function orderServer<T>(
  note: Note,
  name: string,
  body: object,
  signal: AbortSignal,
): Promise<T | undefined> {
  try {
    const response = await post(note, name, body, signal);
    const text = Buffer.concat(await response.toArray()).toString();
    if (text.includes(JSON.stringify(note.countersign))) return JSON.parse(text).result;
    if ((response.statusCode ?? 0) < 500) return undefined;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ECONNREFUSED" || !isRunning(note.pid)) return undefined;
  }
  throw new CofferError("failed", `"coffer serve" (process ${note.pid}) does not answer`, {
    hint: `end it with "kill -KILL ${note.pid}"`,
  });
}
