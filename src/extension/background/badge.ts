// The number of logins that fit the page, on the extension's button. No page can read it.
import { isRefusal } from "../ask.ts";
import { isWeb } from "./frames.ts";
import { host, onHostEvent } from "./host.ts";

async function count(tabId: number): Promise<void> {
  const { url = "" } = await chrome.tabs.get(tabId);
  let [text, title] = ["", "Coffer"];
  try {
    const { length } = isWeb(url) ? await host.logins({ frame: { url } }) : [];
    if (length > 0) [text, title] = [length > 99 ? "99+" : String(length), `Coffer: ${length} for this site`];
  } catch (error) {
    if (isRefusal(error, "locked")) title = "Coffer is locked";
  }
  if ((await chrome.tabs.get(tabId)).url !== url) return;
  await Promise.all([chrome.action.setBadgeText({ tabId, text }), chrome.action.setTitle({ tabId, title })]);
}

/** The tab may close meanwhile. */
const renew = (tabId: number | undefined) => tabId !== undefined && void count(tabId).catch(() => {});

void chrome.action.setBadgeBackgroundColor({ color: "#3c4442" });
void chrome.action.setBadgeTextColor({ color: "#ffffff" });
chrome.webNavigation.onCommitted.addListener(({ tabId, frameId }) => frameId === 0 && renew(tabId));
chrome.tabs.onActivated.addListener(({ tabId }) => renew(tabId));
onHostEvent(async () => {
  for (const { id } of await chrome.tabs.query({ active: true })) renew(id);
});
