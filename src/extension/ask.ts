// The way to the background, from a page's script or from one of the extension's own pages.
import type { Failure, Outcome } from "../native-host/wire.ts";
import type { PAGE_MESSAGES, PageAnswers, PageMessage, PageOrder, PageOrders } from "./messages.ts";

export class Refusal extends Error {
  readonly code: Failure["code"];

  constructor({ code, message }: Failure) {
    super(message);
    this.code = code;
  }
}

export const isRefusal = (error: unknown, code: Failure["code"]) => error instanceof Refusal && error.code === code;

export async function ask<Answer>(type: string, params?: object): Promise<Answer> {
  const outcome: Outcome = await chrome.runtime.sendMessage({ type, params });
  if ("error" in outcome) throw new Refusal(outcome.error);
  return outcome.result as Answer;
}

/** For the script in pages. Undefined if the background refuses, or the extension has been removed. */
export function tell<Type extends keyof typeof PAGE_MESSAGES>(type: Type, params: PageMessage<Type>) {
  return ask<PageAnswers[Type]>(type, params).catch(() => undefined);
}

/** For the script in pages. */
export function obey(orders: PageOrders): void {
  chrome.runtime.onMessage.addListener((order: PageOrder, _sender, respond) => {
    if (!Object.hasOwn(orders, order.type)) return false;
    void Promise.resolve(orders[order.type](order as never)).then(respond, () => respond());
    return true;
  });
}

type Calls<Table> = {
  [Name in keyof Table]: Table[Name] extends { run(params: infer Params, sender: never): infer Answer }
    ? (...params: object extends Params ? [Params?] : [Params]) => Promise<Awaited<Answer>>
    : never;
};

/** Typed calls to a table that the background serves: `background<typeof popupCalls>().search({ text })`. */
export function background<Table>(): Calls<Table> {
  return new Proxy({} as Calls<Table>, { get: (_, type: string) => (params?: object) => ask(type, params) });
}
