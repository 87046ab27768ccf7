// The page token, which lets this browser in. It is kept for a reload, and handed to the browser's other tabs.
// It reads the address before that is cleared below.
import "../panes/first-entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { send } from "./serve-connection.ts";

const STORAGE_KEY = "coffer-session";
/** How long a new tab waits to hear from an open one. */
const PATIENCE_MS = 1000;

/** A browser may be set to refuse storage. Then only reloading fails. */
function storage(): Storage | undefined {
  try {
    return sessionStorage;
  } catch {
    return undefined;
  }
}

/** Reaches the pages of this origin in this profile. A message is a token, or null to ask for one. */
const tabs = new BroadcastChannel(STORAGE_KEY);
let token = storage()?.getItem(STORAGE_KEY) ?? undefined;
let onToken = () => {};

function keep(fresh: string): void {
  token = fresh;
  storage()?.setItem(STORAGE_KEY, fresh);
  onToken();
}

export function renewPageToken(fresh: string): void {
  keep(fresh);
  tabs.postMessage(fresh);
}

const unauthorized = () =>
  new CofferError("failed", "this page's address has been used, or is too old", {
    hint: 'run "coffer serve" again for a fresh one',
  });

/** Trades the address's code, if it has one, and takes it out of the address bar and the history. */
async function enter(): Promise<void> {
  tabs.onmessage = ({ data }: MessageEvent<string | null>) => (data ? keep(data) : token && tabs.postMessage(token));
  const code = location.hash.slice(1);
  history.replaceState(null, "", location.pathname);
  if (code) await send<string>("enter", { code }, { token: "none", unauthorized }).then(renewPageToken, () => {});
  if (token) return;
  await new Promise<void>((heard) => {
    onToken = heard;
    setTimeout(heard, PATIENCE_MS);
    tabs.postMessage(null);
  });
}

const entered = enter();
// A fresh address that is pasted into this tab differs only in its fragment, so it loads nothing by itself.
addEventListener("hashchange", () => location.hash && location.reload());

export async function askAsPage<T>(name: string, params: object = {}, keepalive = false): Promise<T> {
  await entered;
  return send<T>(name, params, { token: token ?? "none", unauthorized, keepalive });
}
