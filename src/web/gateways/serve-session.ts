import type { News, Unlocked } from "../../api/serve-channel.ts";
import { ProofNeeded, remoteApi } from "../../api/wire.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Credentials, OnProgress } from "../../vault/types.ts";
import type { Session, VaultListing } from "../gateway.ts";
import { clearCopiesAfter } from "../ui/clipboard.ts";
import { Listeners } from "./listeners.ts";
import { type Sending, send } from "./serve-connection.ts";
import { askForProof } from "./serve-questions.tsx";

/** News is asked for, not streamed: a browser allows six connections to a host, for all its tabs together. */
const NEWS_MS = 750;
const PROGRESS_MS = 200;
/** One request may fail for no fault of the server's, as when the machine changes networks. */
const MOST_MISSES = 3;

/** An action is all that follows from one click or key. The passphrase that is asked for again covers one. */
let action = 0;
for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => action++, { capture: true });

let locking: Promise<unknown> = Promise.resolve();
export const locksUnderWay = () => locking;

/** This page's connection to a vault that a key holder has unlocked. The vault stays unlocked when the page goes. */
export function servedSession({ token, clipboardMs, ...unlocked }: Unlocked, listing: () => VaultListing): Session {
  const { subscribe, emit } = new Listeners();
  const watchers = new Map<number, OnProgress>();
  const life = new AbortController();
  let lastTicket = 0;
  let proving: Promise<number> | undefined;

  const unauthorized = (message: string) => new CofferError("locked", message);
  const ask = <T>(name: string, params: object = {}, options: Partial<Sending> = {}) =>
    send<T>(name, params, { token, unauthorized, ...options });
  // A vault that is locked already shows in the news.
  const tell = (name: string, params?: object) => void ask(name, params, { keepalive: true }).catch(() => {});

  /** Returns the action that the passphrase now covers. Requests that are refused together share one question. */
  function prove(): Promise<number> {
    async function confirm(credentials: Credentials): Promise<number> {
      const covered = action;
      await ask("request", { name: "confirm", params: { credentials }, action: covered });
      return covered;
    }
    proving ??= askForProof(listing(), confirm, life.signal).finally(() => {
      proving = undefined;
    });
    return proving;
  }

  async function askGuarded<T>(name: string, params: object, options?: Partial<Sending>): Promise<T> {
    try {
      return await ask(name, { ...params, action }, options);
    } catch (error) {
      if (!(error instanceof ProofNeeded)) throw error;
      return ask(name, { ...params, action: await prove() }, options);
    }
  }

  function end(reason?: string): void {
    life.abort();
    emit({ kind: "locked", reason });
  }

  async function followNews(misses = 0): Promise<void> {
    if (life.signal.aborted) return;
    const news = await ask<News>("news").catch((error: CofferError) => error);
    if (life.signal.aborted) return;
    if (!(news instanceof Error)) {
      for (const [ticket, progress] of news.progress) watchers.get(ticket)?.(progress);
      for (const event of news.events) emit(event);
    } else if (news.code === "locked" || misses === MOST_MISSES) return end(news.message);
    setTimeout(followNews, watchers.size > 0 ? PROGRESS_MS : NEWS_MS, news instanceof Error ? misses + 1 : 0);
  }

  function leave(): void {
    tell("leave");
    // The browser may keep the page as it is, for its Back button.
    end();
  }

  clearCopiesAfter(clipboardMs);
  addEventListener("pagehide", leave, { signal: life.signal });
  void followNews();

  return {
    overrides: unlocked.overrides,
    notices: unlocked.notices,
    askBeforeReveal: unlocked.asksBeforeReveal ? prove : undefined,
    subscribe,
    async lock() {
      // After a lock from elsewhere, the vault may well have been unlocked anew.
      if (life.signal.aborted) return;
      life.abort();
      const locked = ask("lock", {}, { keepalive: true }).catch((error: unknown) => {
        if (!hasCode(error, "locked")) throw error;
      });
      locking = Promise.allSettled([locking, locked]);
      await locked;
    },
    leave,
    api: remoteApi(async (name, params, onProgress) => {
      if (!onProgress) return askGuarded("request", { name, params });
      const ticket = ++lastTicket;
      watchers.set(ticket, onProgress);
      return askGuarded("request", { name, params, ticket }).finally(() => watchers.delete(ticket));
    }),
    keepAlive: () => tell("keepAlive"),
    isUsedElsewhere: () => ask<boolean>("isUsedElsewhere").catch(() => false),
    onCopy: (text) => void ask("copied", { text }).catch(() => {}),
    autoType: (request, signal) => askGuarded("autoType", request, { signal }),
  };
}
