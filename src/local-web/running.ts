// How other commands of the same user reach a running `coffer serve`: through a note that only that user can read.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Places } from "../host/paths.ts";
import { isRunning, makePrivateFolder, unlessSystemError, writePrivateFile } from "../host/system/private-file.ts";
import type { Invitation } from "./access.ts";
import type { Location } from "./offer.ts";

export const HOST = "127.0.0.1";
export const CONTROL_PATH = "/control";
const PATIENCE_MS = 15_000;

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

function notes(places: Places): Note[] {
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

/** Undefined when no server answers, or another than the one that left the note. */
async function order<T>({ port, token, countersign }: Note, name: string, body: object): Promise<T | undefined> {
  try {
    const response = await fetch(`http://${HOST}:${port}${CONTROL_PATH}/${name}`, {
      method: "POST",
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify(body),
      redirect: "error",
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    const answer = await response.json();
    return answer.countersign === countersign ? answer.result : undefined;
  } catch {
    return undefined;
  }
}

/** A fresh address from the server at `port`, or from any. */
export async function inviteByRunning(
  places: Places,
  port: number | undefined,
  first: Location,
): Promise<Invitation | undefined> {
  for (const note of notes(places).filter((note) => note.port === (port ?? note.port))) {
    const invitation = await order<Invitation>(note, "invite", first);
    if (invitation) return invitation;
  }
  return undefined;
}

/** Locks one vault, or all, in every running server. Returns the names of those that were open. */
export async function lockServed(places: Places, file?: string): Promise<string[]> {
  const answers = await Promise.all(notes(places).map((note) => order<string[]>(note, "lock", { file })));
  return answers.flatMap((names) => names ?? []);
}
