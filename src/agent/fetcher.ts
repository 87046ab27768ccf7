// The child process that fetches for a key holder, under a client's network settings. See network.ts.
import { answerCall, type Call } from "../api/calls.ts";

interface Wanted extends Pick<RequestInit, "method" | "redirect" | "headers" | "body"> {
  id: number;
  url: string;
}

const exchanges = new Map<number, { abort: AbortController; body?: ReadableStreamDefaultReader<Uint8Array> }>();

function failure({ cause, message }: Error & { cause?: NodeJS.ErrnoException }): { cause: string } {
  return { cause: String(cause?.code || cause?.message || message) };
}

async function start({ id, url, ...options }: Wanted) {
  const abort = new AbortController();
  exchanges.set(id, { abort });
  const { status, headers, body } = await fetch(url, { ...options, signal: abort.signal });
  exchanges.set(id, { abort, body: body?.getReader() });
  return { status, headers: [...headers], hasBody: body !== null };
}

async function read(id: number) {
  return { bytes: (await exchanges.get(id)?.body?.read())?.value };
}

const handlers = {
  start: (wanted: Wanted) => start(wanted).catch(failure),
  read: (id: number) => read(id).catch(failure),
  cancel: async (id: number) => exchanges.get(id)?.abort.abort(),
};

export type FetcherCalls = typeof handlers;

// A listener keeps Node from opening its debugger on this signal.
process.on("SIGUSR1", () => {});
process.on("message", async (call: Call) => process.send?.(await answerCall(handlers, call, () => {})));
process.on("disconnect", () => process.exit());
