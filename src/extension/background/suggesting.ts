// New passwords. One is in the vault before it is in the page.
import * as v from "valibot";
import { deliver } from "./fill.ts";
import { describe, type Target } from "./frames.ts";
import { host } from "./host.ts";

export const ADJUSTMENTS = { length: v.optional(v.number()), symbols: v.optional(v.boolean()) };

/** By tab: the entry that holds the last suggestion, until its form is sent. A second try goes into the same entry. */
const kept = new Map<number, string>();

export const forgetSuggestion = (tabId: number) => void kept.delete(tabId);

export function suggestFor(target: Target | undefined, adjustments: { length?: number; symbols?: boolean }) {
  if (!target) return host.suggest(adjustments);
  const { passwordRules = "", minLength = 0, maxLength = 0 } = target.form;
  const rules = `minlength: ${minLength}; maxlength: ${maxLength}; ${passwordRules}`;
  return host.suggest({ hostname: new URL(target.url).hostname, rules, ...adjustments });
}

export async function fillSuggestion(target: Target, password: string): Promise<void> {
  // The name may have been typed since the menu opened.
  const { username } = ((await describe(target, "new-password")) ?? target).form;
  await deliver(target, "new-password", async (frame) => {
    const { id } = await host.keepSuggestion({ frame, username, password, replaces: kept.get(target.tabId) });
    kept.set(target.tabId, id);
    return { "new-password": password };
  });
}

chrome.tabs.onRemoved.addListener(forgetSuggestion);
chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => frameId === 0 && forgetSuggestion(tabId));
