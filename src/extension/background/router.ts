// Every message to the background passes here. Who sent it is the browser's word, and decides what it may ask.
import * as v from "valibot";
import type { Outcome } from "../../native-host/wire.ts";
import { Refusal } from "../ask.ts";

/**
 * `page` is a script in a web page. `frame` is a page of ours inside one, which that page can cover or move.
 * `own` is the popup or a window of ours, which no web page can touch.
 */
export type Audience = "page" | "frame" | "own";

export interface Sender {
  /** -1 for the popup. */
  tabId: number;
  frameId: number;
  documentId?: string;
  url: string;
  /** "null" in a sandbox. */
  origin: string;
}

interface Call<Params = never, Answer = unknown> {
  takes: v.ObjectEntries;
  run(params: Params, sender: Sender): Answer;
}

export function call<Shape extends v.ObjectEntries, Answer>(
  takes: Shape,
  run: (params: v.InferOutput<v.ObjectSchema<Shape, undefined>>, sender: Sender) => Answer,
) {
  return { takes, run };
}

const tables: Record<Audience, Map<unknown, Call>> = { page: new Map(), frame: new Map(), own: new Map() };

export function serve(audience: Audience, calls: Record<string, Call>): void {
  for (const [type, served] of Object.entries(calls)) tables[audience].set(type, served);
}

export const refused = (message = "that is not allowed") => new Refusal({ code: "forbidden", message });

/** The pages that a web page may load. Whoever opens one, it gets no more than a frame does. */
const FRAME_PAGES = /^\/(menu|offer)\.html$/;

function audienceOf({ url, origin, frameId }: Sender): Audience {
  if (origin !== location.origin) return "page";
  return frameId === 0 && !FRAME_PAGES.test(new URL(url).pathname) ? "own" : "frame";
}

async function answer(message: unknown, from: chrome.runtime.MessageSender): Promise<Outcome> {
  const { tab, frameId = 0, documentId, url = "", origin = "null", documentLifecycle = "active" } = from;
  const sender = { tabId: tab?.id ?? -1, frameId, documentId, url, origin };
  const audience = audienceOf(sender);
  try {
    const { type, params } = v.parse(v.object({ type: v.string(), params: v.optional(v.unknown()) }), message);
    const served = tables[audience].get(type);
    // A page that is being loaded ahead of time has no user yet.
    if (!served || documentLifecycle === "prerender") throw refused();
    return { result: await served.run(v.parse(v.object(served.takes), params ?? {}) as never, sender) };
  } catch (error) {
    if (error instanceof v.ValiError) return { error: { code: "invalid", message: "the message is malformed" } };
    const code = error instanceof Refusal ? error.code : "failed";
    // A reason may name an entry or a file.
    return { error: { code, message: audience === "page" ? "refused" : (error as Error).message } };
  }
}

export function listen(): void {
  chrome.runtime.onMessage.addListener((message, sender, respond) => {
    void answer(message, sender).then(respond);
    return true;
  });
}
