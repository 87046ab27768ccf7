// Fills that a person must confirm outside the page: cards, addresses, and whatever has a warning.
import * as v from "valibot";
import type { Choice } from "../../api/requests/filling.ts";
import { isRefusal, Refusal } from "../ask.ts";
import { type Consent, fillEntry } from "./fill.ts";
import { formsIn, placesIn, type Target } from "./frames.ts";
import { onHostEvent } from "./host.ts";
import { call, serve } from "./router.ts";
import { openWindow } from "./windows.ts";

/** A checkout may keep each field of a card in a frame of its own, so there may be several. */
type Targets = [Target, ...Target[]];

/** By tab: a new question replaces the last. */
const questions = new Map<number, { id: string; choice: Choice; targets: Targets; needsPassphrase: boolean }>();

async function withSiblings(target: Target, { filling }: Choice): Promise<Targets> {
  if (filling !== "card") return [target];
  // Only frames of the same origin in the same surroundings, of which the same warnings hold.
  const surroundings = ({ origin, frame }: Pick<Target, "origin" | "frame">) => String([origin, frame.ancestors]);
  const alike = (await placesIn(target.tabId)).filter(
    (place) => place.frameId !== target.frameId && surroundings(place) === surroundings(target),
  );
  const others = await formsIn(alike, "card");
  return [target, ...others.filter(({ frame }) => !frame.isSandboxed || target.frame.isSandboxed)];
}

/** Returns the id by which a page of ours shows the question. */
export async function prepareQuestion(target: Target, choice: Choice, needsPassphrase = false): Promise<string> {
  const id = crypto.randomUUID();
  questions.set(target.tabId, { id, choice, targets: await withSiblings(target, choice), needsPassphrase });
  return id;
}

/** Fills if that much consent will do. Otherwise it returns the id of the question to ask. */
export async function fillOrPrepare(target: Target, choice: Choice, consent: Consent["consent"]) {
  if (choice.filling !== "login" || choice.warnings.length > 0) return prepareQuestion(target, choice);
  try {
    await fillEntry(target, choice, { consent });
    return undefined;
  } catch (error) {
    if (isRefusal(error, "needs-passphrase")) return prepareQuestion(target, choice, true);
    throw error;
  }
}

export async function showQuestion(id: string | undefined): Promise<void> {
  if (id) await openWindow(`confirm.html#${id}`, 380);
}

function question(id: string) {
  const found = [...questions.values()].find((each) => each.id === id);
  if (!found) throw new Refusal({ code: "not-found", message: "the page has changed, so nothing was filled" });
  return found;
}

export const confirmCalls = {
  question: call({ id: v.string() }, ({ id }) => {
    const { choice, targets, needsPassphrase } = question(id);
    const [{ origin, frame }] = targets;
    return {
      choice,
      needsPassphrase,
      origin,
      around: [...new Set(frame.ancestors)].filter((outer) => outer !== origin),
    };
  }),

  confirmFill: call({ id: v.string(), passphrase: v.optional(v.string()) }, async ({ id, passphrase }) => {
    const { choice, targets } = question(id);
    const [first, ...others] = targets;
    const consent = { consent: "confirmed", accepted: choice.warnings, passphrase } as const;
    await fillEntry(first, choice, consent);
    questions.delete(first.tabId);
    await Promise.allSettled(others.map((target) => fillEntry(target, choice, consent)));
  }),
};

serve("own", confirmCalls);
onHostEvent((event) => event === "locked" && questions.clear());
chrome.tabs.onRemoved.addListener((tabId) => questions.delete(tabId));
chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
  if (frameId === 0 || questions.get(tabId)?.targets[0].frameId === frameId) questions.delete(tabId);
});
