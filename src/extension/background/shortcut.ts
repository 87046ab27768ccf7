// The keyboard shortcut and the context menu. Both come from the browser, so no page can fake either.
import type { Choice } from "../../api/requests/filling.ts";
import { isRefusal } from "../ask.ts";
import { fillOrPrepare, showQuestion } from "./confirming.ts";
import { lastFilledIn, rememberedBy } from "./fill.ts";
import { formsIn, type Place, placesIn, type Target } from "./frames.ts";
import { host } from "./host.ts";
import { confirmPick, openMenu } from "./menu.ts";
import { openPopup } from "./windows.ts";

/** The one login that is meant, if no question is needed to tell. */
function onlyChoice(logins: Choice[], { tabId, form }: Target): Choice | undefined {
  const direct = logins.filter(({ isDirect, hasCode }) => isDirect && (hasCode || form.filling !== "code"));
  const working = direct.filter(({ isSuggested }) => !isSuggested);
  const possible = working.length > 0 ? working : direct;
  if (possible.length === 1) return possible[0];
  if (form.roles.includes("username")) return undefined;
  // The second step of a login goes on with the account of the first.
  const named = possible.filter(({ id, detail }) =>
    form.username ? detail === form.username : id === lastFilledIn(tabId),
  );
  return named.length === 1 ? named[0] : undefined;
}

const isForLogin = ({ form }: Target) => form.filling === "login" || form.filling === "code";

async function fillAmong(places: Place[], top: Place): Promise<boolean> {
  const logins = await host.logins({ frame: top.frame, hostOnly: true });
  const remembered = rememberedBy(logins.find((choice) => choice.remembered));
  // The page's own frames answer first, so that no advertisement is waited for.
  const isOwn = ({ origin, frame }: Place) => [origin, ...(frame.ancestors ?? [])].every((each) => each === top.origin);
  const own = places.filter(isOwn);
  const found = (await formsIn(own, undefined, remembered)).filter(({ frame }) => !frame.isSandboxed);
  const [first] = found;
  const mayLogIn = first && first.form.filling !== "card";
  const target = mayLogIn ? (found.find(isForLogin) ?? (await formsIn(own, "login", remembered))[0]) : undefined;
  if (target && !target.frame.isSandboxed) {
    const here = target.url === top.url ? logins : await host.logins({ frame: target.frame, hostOnly: true });
    const choice = onlyChoice(here, target);
    if (choice) return showQuestion(await fillOrPrepare(target, choice, "shortcut")).then(() => true);
  }
  const other = first ?? (await formsIn(places))[0];
  return other !== undefined && openMenu(other);
}

/** Fills if one login is plainly meant. Otherwise it opens the menu at the form, or failing that the popup. */
async function fillTab(tabId: number, frameId?: number): Promise<void> {
  try {
    if (await confirmPick(tabId)) return;
    const places = await placesIn(tabId);
    const wanted = places.filter((place) => place.frameId === (frameId ?? place.frameId));
    if (places[0]?.frameId === 0 && (await fillAmong(wanted, places[0]))) return;
  } catch (error) {
    // The page has moved on. The popup explains any other failure, and unlocks.
    if (isRefusal(error, "forbidden")) return;
  }
  await openPopup(tabId);
}

async function suggestIn(tabId: number, frameId = 0): Promise<void> {
  const places = (await placesIn(tabId)).filter((place) => place.frameId === frameId);
  const [target] = await formsIn(places, "new-password");
  if (!target || !(await openMenu(target).catch(() => false))) await openPopup(tabId);
}

const ITEMS: Record<string, [title: string, run: (tabId: number, frameId?: number) => Promise<void>]> = {
  fill: ["Fill", fillTab],
  suggest: ["Suggest a password", suggestIn],
  search: ["Search the vault…", openPopup],
};

chrome.commands.onCommand.addListener((_command, tab) => tab?.id !== undefined && fillTab(tab.id));

chrome.contextMenus.onClicked.addListener(({ menuItemId, frameId }, tab) => {
  if (tab?.id !== undefined) void ITEMS[menuItemId]?.[1](tab.id, frameId);
});

chrome.runtime.onInstalled.addListener(async () => {
  await chrome.contextMenus.removeAll();
  for (const [id, [title]] of Object.entries(ITEMS)) {
    chrome.contextMenus.create({
      id,
      title,
      contexts: ["editable"],
      documentUrlPatterns: ["https://*/*", "http://*/*"],
    });
  }
});
