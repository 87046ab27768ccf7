// A key holder reaches the network as its client would. Its own process has no network settings, so work for a client
// that has some fetches through a child process that was started with them, and that holds no key.
import { AsyncLocalStorage } from "node:async_hooks";
import type { ChildProcess } from "node:child_process";
import { join } from "node:path";
import { Caller, type Reply } from "../api/calls.ts";
import { CofferError } from "../vault/errors.ts";
import type { FetcherCalls } from "./fetcher.ts";
import { type NetworkSettings, networkSettings } from "./network-settings.ts";

type Fetcher = Caller<FetcherCalls>;

const current = new AsyncLocalStorage<() => Fetcher>();

function startFetcher(settings: NetworkSettings): { child: ChildProcess; fetcher: Fetcher } {
  // The build puts that entry point beside this code.
  const child = process
    .getBuiltinModule("node:child_process")
    .spawn(process.execPath, [join(__dirname, "coffer-fetch.cjs")], {
      // Sifted again, because they come from a client.
      env: { ...process.env, ...networkSettings(settings, []) },
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      serialization: "advanced",
      windowsHide: true,
    });
  const fetcher: Fetcher = new Caller(
    (call) => child.send(call, () => {}),
    () => {},
  );
  const end = () => fetcher.end(new CofferError("failed", "the process that reaches the network has ended"));
  child
    .on("message", (reply) => fetcher.receive(reply as Reply))
    .on("close", end)
    .on("error", end);
  return { child, fetcher };
}

export function withNetwork<T>(settings: NetworkSettings, work: () => Promise<T>): Promise<T> {
  if (Object.keys(settings).length === 0) return work();
  let started: ReturnType<typeof startFetcher> | undefined;
  const fetcher = () => {
    started ??= startFetcher(settings);
    return started.fetcher;
  };
  return current.run(fetcher, work).finally(() => started?.child.kill());
}

let lastId = 0;

async function fetchThrough(fetcher: Fetcher, request: Request, signal?: AbortSignal | null): Promise<Response> {
  const id = ++lastId;
  const { url, method, redirect } = request;
  const body = request.body && new Uint8Array(await request.arrayBuffer());
  const cancel = () => fetcher.call("cancel", id).catch(() => {});
  // As from `fetch` itself, the reason for a failure is under `cause`.
  const fail = ({ cause }: { cause: string }) =>
    signal?.aborted ? signal.reason : new TypeError("fetch failed", { cause: { code: cause } });
  signal?.throwIfAborted();
  signal?.addEventListener("abort", cancel);
  const head = await fetcher.call("start", { id, url, method, redirect, body, headers: [...request.headers] });
  if ("cause" in head) throw fail(head);
  const stream = new ReadableStream({
    cancel,
    async pull(controller) {
      const read = await fetcher.call("read", id);
      if ("cause" in read) throw fail(read);
      if (read.bytes) controller.enqueue(read.bytes);
      else controller.close();
    },
  });
  return new Response(head.hasBody ? stream : null, head);
}

/** Has this process's `fetch` follow `withNetwork`. */
export function routeFetch(): void {
  const direct = fetch;
  globalThis.fetch = (address, options) => {
    const fetcher = current.getStore()?.();
    return fetcher ? fetchThrough(fetcher, new Request(address, options), options?.signal) : direct(address, options);
  };
}
