// Offers to save a login. What was typed stays in this process's memory alone, until it is saved or dropped.
import * as v from "valibot";
import type { Frame } from "../../sites/page.ts";
import type { SaveOffer, Sent } from "../../sites/saving.ts";
import { isRefusal } from "../ask.ts";
import { PAGE_MESSAGES } from "../messages.ts";
import { isWeb, order, originOf } from "./frames.ts";
import { host, onHostEvent } from "./host.ts";
import { call, refused, type Sender, serve } from "./router.ts";
import { forgetSuggestion } from "./suggesting.ts";
import { openPopup } from "./windows.ts";

const MINUTE = 60_000;
/** How long an offer follows its tab from page to page. After that the popup still has it. */
const FOLLOWS_MS = MINUTE;
/** Counted from the unlock, if the vault was locked. */
const KEPT_MS = 15 * MINUTE;
const FIRST_STEP_MS = 10 * MINUTE;
/** How long the first step's name still holds once a password has followed it, in case that was mistyped. */
const SECOND_TRY_MS = MINUTE;
const MOST_OFFERS = 20;

interface Offer {
  id: string;
  tabId: number;
  frame: Frame;
  sent: Sent;
  /** Undefined while the vault is locked. */
  terms?: SaveOffer;
  followsUntil: number;
  expiry?: ReturnType<typeof setTimeout>;
}

const offers = new Map<string, Offer>();
/** By tab: the name from the first step of a login. */
const firstSteps = new Map<number, { origin: string; username: string; until: number }>();

const topOf = ({ tabId }: Offer) => ({ tabId, frameId: 0 });
const latestIn = (tabId: number) => [...offers.values()].findLast((offer) => offer.tabId === tabId);

function show(offer: Offer | undefined): void {
  if (!offer || Date.now() > offer.followsUntil) return;
  void order(topOf(offer), "openFrame", { name: "offer", url: `${chrome.runtime.getURL("offer.html")}?${offer.id}` });
}

function hide(offer: Offer): void {
  offer.followsUntil = 0;
  if (latestIn(offer.tabId) === offer) void order(topOf(offer), "closeFrame", { name: "offer" });
}

function drop(offer: Offer): void {
  hide(offer);
  clearTimeout(offer.expiry);
  offers.delete(offer.id);
}

/** Asks the vault what there is to offer, and shows that. */
async function review(offer: Offer): Promise<void> {
  try {
    offer.terms = await host.saveOffer({ frame: offer.frame, ...offer.sent });
    if (!offer.terms) return drop(offer);
    offer.expiry ??= setTimeout(() => drop(offer), KEPT_MS);
  } catch (error) {
    if (!isRefusal(error, "locked")) return drop(offer);
  }
  offer.followsUntil = Date.now() + FOLLOWS_MS;
  if (latestIn(offer.tabId) === offer) show(offer);
}

/** The second step may be on another host. A rough test will do: the name is only proposed, and no page sees it. */
const familyOf = (origin: string) => new URL(origin).hostname.split(".").slice(-2).join(".");

/** The name must not outlast its login: the next lone password may be another account's, picked from the site's list. */
function withFirstStep({ tabId, origin }: Sender, sent: Sent): Sent {
  if (sent.username) firstSteps.delete(tabId);
  const first = firstSteps.get(tabId);
  if (!first || Date.now() >= first.until || familyOf(first.origin) !== familyOf(origin)) return sent;
  first.until = Math.min(first.until, Date.now() + SECOND_TRY_MS);
  return { ...sent, username: first.username };
}

serve("page", {
  // The frame may be gone by now, so this goes by the origin that the message came with.
  submitted: call(PAGE_MESSAGES.submitted, (given, sender) => {
    const { tabId, origin, url } = sender;
    if (!isWeb(origin)) throw refused();
    if (given.username) firstSteps.set(tabId, { origin, username: given.username, until: Date.now() + FIRST_STEP_MS });
    if (!given.password && !given.newPassword) return;
    forgetSuggestion(tabId);
    const sent = withFirstStep(sender, given);
    // A second try replaces a mistyped first.
    const isReplaced = (earlier: Offer) =>
      originOf(earlier.frame.url) === origin && earlier.sent.username === sent.username;
    const own = [...offers.values()].filter((earlier) => earlier.tabId === tabId);
    for (const earlier of own) if (isReplaced(earlier)) drop(earlier);
    if (offers.size >= MOST_OFFERS) drop(own[0] ?? ([...offers.values()][0] as Offer));
    const frame = { url: originOf(url) === origin ? url : origin };
    const offer = { id: crypto.randomUUID(), tabId, frame, sent, followsUntil: 0 };
    offers.set(offer.id, offer);
    // The page is not told, even by the time that this takes, whether the vault had the password.
    void review(offer);
  }),
});

/** The password is not among it. */
function view({ id, frame, sent, terms }: Offer) {
  return { id, host: new URL(frame.url).host, username: sent.username ?? "", terms };
}

export type OfferView = ReturnType<typeof view>;

export const waitingOffers = () => [...offers.values()].reverse().map(view);

const id = v.string();

/** The same answers serve the frame and the popup. A frame may answer only its own tab's offer. */
function answers(isFrame: boolean) {
  const offerOf = (wanted: string, sender: Sender) => {
    const offer = offers.get(wanted);
    if (!offer || (isFrame && offer.tabId !== sender.tabId)) throw refused("this offer is out of date");
    return offer;
  };
  /** What is more than a new entry is not done on the word of a frame that may have been covered. */
  const handOver = async (offer: Offer) => {
    hide(offer);
    await openPopup(offer.tabId);
  };
  const isVouched = v.optional(v.boolean());
  return {
    offerContents: call({ id }, (params, sender) => view(offerOf(params.id, sender))),

    offerSave: call(
      { id, isVouched, entry: v.optional(v.string()), title: v.optional(v.string()), username: v.optional(v.string()) },
      async ({ entry, title, username, ...params }, sender) => {
        const offer = offerOf(params.id, sender);
        if (isFrame && entry && !params.isVouched) return handOver(offer);
        const { frame, sent } = offer;
        const password = sent.newPassword || sent.password || "";
        await host.keepLogin({ frame, entry, title, username: entry ? sent.username : username, password });
        drop(offer);
      },
    ),

    offerNever: call({ id, isVouched }, async (params, sender) => {
      const offer = offerOf(params.id, sender);
      if (isFrame && !params.isVouched) return handOver(offer);
      await host.neverSave({ frame: offer.frame, never: true });
      drop(offer);
    }),

    offerDismiss: call({ id }, (params, sender) => drop(offerOf(params.id, sender))),

    offerUnlock: call({ id }, (params, sender) => handOver(offerOf(params.id, sender))),

    offerResize: call({ id, height: v.number() }, async ({ height, ...params }, sender) => {
      await order(topOf(offerOf(params.id, sender)), "resizeFrame", { name: "offer", height });
    }),
  };
}

export type OfferCalls = ReturnType<typeof answers>;

serve("frame", answers(true));
serve("own", answers(false));

/** Resolves once the offers that waited for an unlock have been looked at. */
export let reviewed: Promise<unknown> = Promise.resolve();

onHostEvent((event) => {
  if (event === "unlocked") reviewed = Promise.all([...offers.values()].map(review));
  if (event !== "locked") return;
  for (const offer of offers.values()) {
    hide(offer);
    clearTimeout(offer.expiry);
    Object.assign(offer, { terms: undefined, expiry: undefined });
  }
});
chrome.webNavigation.onDOMContentLoaded.addListener(({ tabId, frameId }) => frameId === 0 && show(latestIn(tabId)));
chrome.tabs.onRemoved.addListener((tabId) => firstSteps.delete(tabId));
