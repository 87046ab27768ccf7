// The menu at a field. It is a frame of ours, so the page cannot read it; but the page can cover it, so what it may do
// depends on whether the browser vouches that it was seen.
import * as v from "valibot";
import type { Choice } from "../../api/requests/filling.ts";
import { isRefusal } from "../ask.ts";
import { PAGE_MESSAGES, type Role } from "../messages.ts";
import { fillOrPrepare, prepareQuestion, showQuestion } from "./confirming.ts";
import { order, placeOf, type Target, withForm } from "./frames.ts";
import { host, onHostEvent } from "./host.ts";
import { type ExtraRow, extraRows } from "./menu-extras.ts";
import { call, refused, type Sender, serve } from "./router.ts";
import { ADJUSTMENTS, fillSuggestion, suggestFor } from "./suggesting.ts";
import { openPopup, shortcutName } from "./windows.ts";

interface Menu {
  token: string;
  target: Target;
  isLocked: boolean;
  suggests: boolean;
  choices: Choice[];
  extras: ExtraRow[];
  /** The frame that showed the token first. No other may use it. */
  frameId?: number;
  /** What was chosen without the browser's word, and waits for the shortcut. */
  picked?: () => Promise<void>;
}

/** By tab. */
const menus = new Map<number, Menu>();

async function choicesFor({ frame, form }: Target, role: Role | undefined): Promise<Choice[]> {
  const { filling } = form;
  if (filling === "card" || filling === "address") return host.wallet({ frame, filling });
  // A change of password asks for the present one too.
  if (filling === "new-password" && role !== "password") return [];
  const logins = await host.logins({ frame });
  return filling === "code" || role === "code" ? logins.filter(({ hasCode }) => hasCode) : logins;
}

/** The address of the menu's frame, if there is something to offer. */
async function prepare(target: Target, role: Role | undefined): Promise<string | undefined> {
  // A frame of ours would be in the sandbox too, and cut off from the background. The popup serves there.
  if (target.frame.isSandboxed) return undefined;
  const { filling } = target.form;
  const { state } = await host.status();
  // Nearly every site has a field for a name or an address, so a locked vault keeps quiet at those.
  const isLocked = state === "locked" && filling !== "address";
  const choices = state === "unlocked" ? await choicesFor(target, role) : [];
  const suggests = state === "unlocked" && role === "new-password";
  const extras = filling === "login" ? await extraRows(target) : [];
  if (!isLocked && !suggests && choices.length + extras.length === 0) return undefined;
  const token = crypto.randomUUID();
  await close(menus.get(target.tabId), target.frameId);
  menus.set(target.tabId, { token, target, isLocked, suggests, choices, extras });
  return `${chrome.runtime.getURL("menu.html")}?${token}`;
}

/** A frame that is about to open another menu replaces its own. */
async function close(menu: Menu | undefined, unlessIn?: number, refocus = false): Promise<void> {
  if (!menu) return;
  if (menus.get(menu.target.tabId) === menu) menus.delete(menu.target.tabId);
  if (menu.target.frameId !== unlessIn) await order(menu.target, "closeFrame", { name: "menu", refocus });
}

/** Opens it with the focus in it. False if there is nothing to offer. */
export async function openMenu(target: Target): Promise<boolean> {
  const url = await prepare(target, target.form.filling === "new-password" ? "new-password" : undefined);
  if (url) await order(target, "openFrame", { name: "menu", url });
  return url !== undefined;
}

/** Carries out what was picked in the tab's menu. False if nothing waits. */
export async function confirmPick(tabId: number): Promise<boolean> {
  const menu = menus.get(tabId);
  const picked = menu?.picked;
  if (!menu || !picked) return false;
  menu.picked = undefined;
  await picked();
  return true;
}

function menuOf(token: string, { tabId, frameId }: Sender): Menu {
  const menu = menus.get(tabId);
  if (menu?.token !== token || (menu.frameId ?? frameId) !== frameId) throw refused("this menu is out of date");
  menu.frameId = frameId;
  return menu;
}

/** Does it now if the browser vouches for the menu, and otherwise when the shortcut is pressed. */
async function act(menu: Menu, isVouched: boolean, action: () => Promise<void>): Promise<"done" | "waits"> {
  const whole = async () => {
    await action();
    await close(menu);
  };
  menu.picked = isVouched ? undefined : whole;
  if (isVouched) await whole();
  return isVouched ? "done" : "waits";
}

const token = v.string();
const isVouched = v.boolean();

export const menuCalls = {
  menuContents: call({ token }, async (params, sender) => {
    const { isLocked, suggests, choices, extras, target } = menuOf(params.token, sender);
    const rows = extras.map(({ title, detail }) => ({ title, detail }));
    return { isLocked, suggests, choices, extras: rows, filling: target.form.filling, shortcut: await shortcutName() };
  }),

  menuChoose: call({ token, isVouched, entry: v.string() }, async (params, sender) => {
    const menu = menuOf(params.token, sender);
    const choice = menu.choices.find(({ id }) => id === params.entry);
    if (!choice) throw refused();
    const fill = async () => showQuestion(await fillOrPrepare(menu.target, choice, "chosen"));
    // The shortcut does not say which entry is meant, so it confirms only one that it might have filled by itself.
    if (params.isVouched || choice.isDirect) return act(menu, params.isVouched, fill);
    return act(menu, true, async () => showQuestion(await prepareQuestion(menu.target, choice)));
  }),

  menuChooseExtra: call({ token, index: v.number() }, async (params, sender) => {
    const menu = menuOf(params.token, sender);
    await close(menu);
    await menu.extras[params.index]?.choose();
  }),

  menuSuggest: call({ token, ...ADJUSTMENTS }, ({ token, ...adjustments }, sender) => {
    const menu = menuOf(token, sender);
    menu.picked = undefined;
    return suggestFor(menu.target, adjustments);
  }),

  menuUseSuggestion: call({ token, isVouched, password: v.string() }, (params, sender) => {
    const menu = menuOf(params.token, sender);
    if (!menu.suggests) throw refused();
    return act(menu, params.isVouched, () => fillSuggestion(menu.target, params.password));
  }),

  menuOpenPopup: call({ token }, async (params, sender) => {
    await close(menuOf(params.token, sender));
    await openPopup(sender.tabId);
  }),

  menuResize: call({ token, height: v.number() }, async ({ token, height }, sender) => {
    await order(menuOf(token, sender).target, "resizeFrame", { name: "menu", height });
  }),

  menuClose: call({ token }, (params, sender) => close(menuOf(params.token, sender), undefined, true)),

  /** The frame is going, so what was picked in it no longer waits. */
  menuGone: call({ token }, (params, sender) => {
    menuOf(params.token, sender).picked = undefined;
  }),
};

serve("frame", menuCalls);
serve("page", {
  focused: call(PAGE_MESSAGES.focused, async ({ form, role }, sender) =>
    prepare(withForm(await placeOf(sender), form), role).catch((error) => {
      if (!isRefusal(error, "no-host")) throw error;
    }),
  ),
});

onHostEvent((event) => {
  const isStale = (menu: Menu) => (event === "locked" && !menu.isLocked) || (event === "unlocked" && menu.isLocked);
  for (const menu of menus.values()) if (isStale(menu)) void close(menu);
});
chrome.tabs.onRemoved.addListener((tabId) => menus.delete(tabId));
chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => {
  if (frameId === 0 || menus.get(tabId)?.target.frameId === frameId) menus.delete(tabId);
});
