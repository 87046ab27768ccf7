// The extension in Firefox, which cannot vouch for a frame. One test, since the browser's start is most of its cost.
import { expect, onTestFinished, test } from "vitest";
import { startSites } from "../../scripts/extension-browser.mjs";
import { startFirefox } from "../ways-in/firefox.js";
import { ENTRIES, framing, LOGIN } from "./pages.js";
import { eventually, vaultWith } from "./support.js";

const [ALT, SHIFT] = ["\uE00A", "\uE008"];

test("the shortcut fills, and confirms what is picked in the menu; a login is saved", {
  timeout: 300_000,
}, async () => {
  const home = await vaultWith(ENTRIES);
  const { extension } = await home.json(["browser", "install", "--browser", "firefox"]);
  const sites = await startSites(home.dir);
  onTestFinished(sites.close);
  const { send, run, find } = await startFirefox(home, {
    flags: ["--remote-allow-system-access"],
    capabilities: { acceptInsecureCerts: true },
    preferences: {
      "network.dns.disabled": false,
      "network.dns.forceResolve": "127.0.0.1",
      "network.socket.forcePort": `443=${sites.tlsPort};80=${sites.plainPort}`,
      "network.proxy.type": 0,
    },
  });
  await send("Addon:Install", { path: `${extension}.zip`, temporary: true });

  const open = (url, html) => send("Navigate", { url: sites.serve(url, html) });
  const click = async (xpath) => send("ElementClick", { id: await find(xpath) });
  const values = () => run(() => [...document.querySelectorAll("input")].map(({ value }) => value));
  const filledWith = (expected) => eventually(async () => expect(await values()).toEqual(expected));
  const toPage = () => send("SwitchToFrame", { id: null });

  async function shortcut() {
    const keys = [ALT, SHIFT, "L"];
    const actions = ["keyDown", "keyUp"].flatMap((type) => keys.map((value) => ({ type, value })));
    await send("Marionette:SetContext", { value: "chrome" });
    await send("PerformActions", { actions: [{ type: "key", id: "keys", actions }] });
    await send("Marionette:SetContext", { value: "content" });
  }

  async function toOwnFrame() {
    const host = await find("/html/div[@popover][contains(@style, 'visibility: visible')]");
    const [shadowRoot] = Object.values(await send("GetShadowRoot", { id: host }));
    const frame = await send("FindElementFromShadowRoot", { shadowRoot, using: "css selector", value: "iframe" });
    await send("SwitchToFrame", { element: Object.values(frame)[0] });
  }

  await open("https://bank.example/", LOGIN);
  // The shortcut is bound a moment after the extension is installed.
  await eventually(async () => {
    await shortcut();
    expect(await values()).toEqual(["ada", "bank secret"]);
  });

  await open("https://evil.test/", framing("https://bank.example/"));
  await shortcut();
  await send("SwitchToFrame", { id: 0 });
  await toOwnFrame();
  await find("//*[text()='This form is inside another site']");
  await send("SwitchToParentFrame");
  expect(await values()).toEqual(["", ""]);

  await open("https://mail.example/", LOGIN);
  await click("//input[@id='username']");
  await toOwnFrame();
  await click("//button[contains(., 'Work mail')]");
  await find("//footer[contains(., 'to fill')]");
  await toPage();
  expect(await values()).toEqual(["", ""]);
  await shortcut();
  await filledWith(["work@mail.example", "work secret"]);

  await open("https://new.example/", LOGIN);
  for (const [id, text] of Object.entries({ username: "grace", "current-password": "typed secret" })) {
    await send("ElementSendKeys", { id: await find(`//input[@id='${id}']`), text });
  }
  await click("//button");
  await find("//h1");
  await toOwnFrame();
  // Saving removes the frame, which Marionette may report as a failure of the click.
  await send("ElementClick", { id: await find("//button[text()='Save']") }).catch(() => {});
  await eventually(async () => expect(await home.ok(["get", "new.example"])).toContain("typed secret"));
});
