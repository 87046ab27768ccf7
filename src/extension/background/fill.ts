// The one way by which values reach a page. The frame gets a ticket, and must come and collect them itself: the browser
// then says anew whose it is, and the answer goes to that very document.
import * as v from "valibot";
import type { Choice } from "../../api/requests/filling.ts";
import type { Frame, Warning } from "../../sites/page.ts";
import { Refusal } from "../ask.ts";
import { type Filling, PAGE_MESSAGES, type Remembered, type Role, remembered, type Values } from "../messages.ts";
import { order, placeOf, type Target } from "./frames.ts";
import { host, hostWith } from "./host.ts";
import { call, refused, serve } from "./router.ts";

type Source = (frame: Frame, roles: Role[]) => Promise<Values>;

const tickets = new Map<string, { target: Target; source: Source; failure?: unknown; isUsed?: boolean }>();

/** By tab: the entry that was filled last, for the second step of a login. */
const lastFilled = new Map<number, string>();

export const lastFilledIn = (tabId: number) => lastFilled.get(tabId);

export const noFields = () => new Refusal({ code: "not-found", message: "this page has no fields for that" });

export function rememberedBy(choice: Choice | undefined): Remembered | undefined {
  try {
    return v.parse(remembered, JSON.parse(choice?.remembered ?? ""));
  } catch {
    return undefined;
  }
}

export async function deliver(target: Target, filling: Filling, source: Source, fields?: Remembered): Promise<void> {
  const ticket = crypto.randomUUID();
  tickets.set(ticket, { target, source });
  const filled = await order(target, "fill", { ticket, filling, remembered: fields });
  const failure = tickets.get(ticket)?.failure;
  tickets.delete(ticket);
  if (failure) throw failure;
  if (!Array.isArray(filled) || filled.length === 0) throw noFields();
}

export interface Consent {
  consent: "shortcut" | "chosen" | "confirmed";
  accepted?: Warning[];
  passphrase?: string;
}

export async function fillEntry(target: Target, choice: Choice, { passphrase, ...consent }: Consent): Promise<void> {
  const filling = choice.filling === "login" && target.form.filling === "code" ? "code" : choice.filling;
  const source: Source = (frame, roles) => hostWith(passphrase).release({ frame, entry: choice.id, roles, ...consent });
  await deliver(target, filling, source, rememberedBy(choice));
  if (choice.filling === "login") lastFilled.set(target.tabId, choice.id);
  // A vault on read-only media keeps no order of use.
  host.noteUse({ entry: choice.id }).catch(() => {});
}

serve("page", {
  collect: call(PAGE_MESSAGES.collect, async ({ ticket: id, roles }, sender) => {
    const ticket = tickets.get(id);
    if (!ticket || ticket.isUsed) throw refused();
    ticket.isUsed = true;
    try {
      const { target, source } = ticket;
      const place = await placeOf(sender);
      const isSameFrame = place.tabId === target.tabId && place.frameId === target.frameId;
      if (!isSameFrame || place.origin !== target.origin) throw refused("the page has changed");
      return await source({ ...place.frame, isSandboxed: place.frame.isSandboxed || target.frame.isSandboxed }, roles);
    } catch (error) {
      ticket.failure = error;
      throw error;
    }
  }),
});

chrome.tabs.onRemoved.addListener((tabId) => lastFilled.delete(tabId));
