// For a page that is filled wrongly, a person points at the fields once, and the entry remembers them.
import { PAGE_MESSAGES } from "../messages.ts";
import { fillOrPrepare, showQuestion } from "./confirming.ts";
import { describe, order, placeOf, placesIn } from "./frames.ts";
import { host } from "./host.ts";
import { call, refused, serve } from "./router.ts";

/** By tab. */
const pointings = new Map<number, { ticket: string; entry: string }>();

export async function startPointing(tabId: number, entry: string): Promise<void> {
  const ticket = crypto.randomUUID();
  pointings.set(tabId, { ticket, entry });
  for (const place of await placesIn(tabId)) void order(place, "point", { ticket });
}

serve("page", {
  pointed: call(PAGE_MESSAGES.pointed, async ({ ticket, fields }, sender) => {
    const pointing = pointings.get(sender.tabId);
    if (pointing?.ticket !== ticket) throw refused();
    pointings.delete(sender.tabId);
    void order({ tabId: sender.tabId }, "stopPointing", {});
    if (Object.keys(fields).length === 0) return;
    const [place, { entry }] = [await placeOf(sender), pointing];
    await host.rememberFields({ frame: place.frame, entry, fields });
    const target = await describe(place, fields.username || fields.password ? "login" : "code", fields);
    if (!target) return;
    await showQuestion(await fillOrPrepare(target, await host.choice({ frame: target.frame, entry }), "chosen"));
  }),
});

chrome.tabs.onRemoved.addListener((tabId) => pointings.delete(tabId));
chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => frameId === 0 && pointings.delete(tabId));
