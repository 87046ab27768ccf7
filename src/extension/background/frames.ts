// Where a frame is. All of this is the browser's word: a page's script can only add that it is sandboxed.
import * as v from "valibot";
import type { Frame } from "../../sites/page.ts";
import { type Filling, type Form, form, type PageOrders, type Remembered } from "../messages.ts";
import { refused, type Sender } from "./router.ts";

export interface Place extends Sender {
  /** As the key holder is told of it. */
  frame: Frame;
}

/** A place that has a form. */
export interface Target extends Place {
  form: Form;
}

type Reported = chrome.webNavigation.GetAllFrameResultDetails;

/** A frame that is busy for longer is taken to have no form. */
const PATIENCE_MS = 5000;

export const originOf = (url: string) => (URL.canParse(url) ? new URL(url).origin : "null");
export const isWeb = (url: string) => /^https?:/.test(url);

/** A blank frame, or one written by its parent, has its parent's origin. */
function addressOf({ url, parentFrameId }: Reported, all: Reported[]): string {
  const parent =
    url.startsWith("about:") || url === "" ? all.find(({ frameId }) => frameId === parentFrameId) : undefined;
  return parent ? addressOf(parent, all) : url.startsWith("blob:") ? originOf(url) : url;
}

function ancestorsOf({ parentFrameId }: Reported, all: Reported[]): string[] {
  if (parentFrameId < 0) return [];
  const parent = all.find(({ frameId }) => frameId === parentFrameId);
  return parent ? [originOf(addressOf(parent, all)), ...ancestorsOf(parent, all)] : ["null"];
}

/** The tab's web frames, the top one first. */
export async function placesIn(tabId: number): Promise<Place[]> {
  const all = (await chrome.webNavigation.getAllFrames({ tabId }).catch(() => null)) ?? [];
  const places = all.flatMap((reported): Place[] => {
    const { frameId, documentId, documentLifecycle = "active" } = reported;
    const url = addressOf(reported, all);
    if (!isWeb(url) || documentLifecycle !== "active") return [];
    return [
      { tabId, frameId, documentId, url, origin: originOf(url), frame: { url, ancestors: ancestorsOf(reported, all) } },
    ];
  });
  return places.sort((a, b) => a.frameId - b.frameId);
}

/** Where a message came from. Fails if the frame has another origin by now. */
export async function placeOf(sender: Sender): Promise<Place> {
  const place = (await placesIn(sender.tabId)).find(({ frameId }) => frameId === sender.frameId);
  const isSandboxed = sender.origin === "null";
  const isSame = isSandboxed
    ? !isWeb(sender.url) || originOf(sender.url) === place?.origin
    : sender.origin === place?.origin;
  if (!place || !isSame) throw refused("the page has changed");
  return { ...place, frame: { ...place.frame, isSandboxed } };
}

export function withForm(place: Place, found: Form): Target {
  return {
    ...place,
    form: found,
    frame: { ...place.frame, isSandboxed: place.frame.isSandboxed || found.isSandboxed },
  };
}

/** Undefined if the frame has gone, or has no script of ours. */
export function order<Type extends keyof PageOrders>(
  { tabId, frameId }: { tabId: number; frameId?: number },
  type: Type,
  params: Parameters<PageOrders[Type]>[0],
): Promise<unknown> {
  const to = frameId === undefined ? {} : { frameId };
  return chrome.tabs.sendMessage(tabId, { type, ...params }, to).catch(() => undefined);
}

export async function describe(place: Place, filling?: Filling, remembered?: Remembered): Promise<Target | undefined> {
  const impatience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const answer = v.safeParse(form, await Promise.race([order(place, "describe", { filling, remembered }), impatience]));
  return answer.success ? withForm(place, answer.output) : undefined;
}

/** The forms in these frames: the focused one first, then those outside a sandbox, then those that take a password. */
export async function formsIn(places: Place[], filling?: Filling, remembered?: Remembered): Promise<Target[]> {
  const found = await Promise.all(places.map((place) => describe(place, filling, remembered)));
  const rank = ({ form }: Target) =>
    (form.isFocused ? 0 : 4) + (form.isSandboxed ? 2 : 0) + (form.roles.includes("password") ? 0 : 1);
  return found.filter((target) => target !== undefined).sort((a, b) => rank(a) - rank(b));
}
