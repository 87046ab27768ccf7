// The extension in Firefox, which cannot vouch for a frame. One test, since the browser's start is most of its cost.
import { expect, test } from "vitest";
import { startFirefoxWithSites } from "./firefox.js";
import { ENTRIES, framing, LOGIN } from "./pages.js";
import { eventually, vaultWith } from "./support.js";

test("it fills, warns, confirms the menu by shortcut, and saves", {
  timeout: 300_000,
}, async () => {
  const home = await vaultWith(ENTRIES);
  const { extension } = await home.json(["browser", "install", "--browser", "firefox"]);
  const { send, find, open, click, values, shortcut } = await startFirefoxWithSites(home);
  await send("Addon:Install", { path: `${extension}.zip`, temporary: true });

  /** For a click that removes its own frame, which Marionette may report as a failure. */
  const clickAway = async (xpath) => send("ElementClick", { id: await find(xpath) }).catch(() => {});
  const filledWith = (expected) => eventually(async () => expect(await values()).toEqual(expected));
  const toPage = () => send("SwitchToFrame", { id: null });

  async function toOwnFrame() {
    const host = await find("/html/div[@popover][contains(@style, 'visibility: visible')]");
    const [shadowRoot] = Object.values(await send("GetShadowRoot", { id: host }));
    const frame = await send("FindElementFromShadowRoot", { shadowRoot, using: "css selector", value: "iframe" });
    await send("SwitchToFrame", { element: Object.values(frame)[0] });
  }

  await open("https://bank.example/", LOGIN);
  await shortcut();
  await filledWith(["ada", "bank secret"]);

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
  await clickAway("//button[text()='Save']");
  await eventually(async () => expect(await home.ok(["get", "new.example"])).toContain("typed secret"));

  await toPage();
  await open("https://evil.test/", framing("https://bank.example/"));
  await shortcut();
  await send("SwitchToFrame", { id: 0 });
  await toOwnFrame();
  const tab = await send("GetWindowHandle");
  await clickAway("//*[text()='This form is inside another site']");
  const window = await eventually(async () => {
    const others = (await send("GetWindowHandles")).filter((handle) => handle !== tab);
    expect(others).toHaveLength(1);
    return others[0];
  });
  const toInner = () =>
    send("SwitchToWindow", { handle: tab, focus: false }).then(() => send("SwitchToFrame", { id: 0 }));
  await toInner();
  expect(await values()).toEqual(["", ""]);
  await send("SwitchToWindow", { handle: window });
  // A click that comes too soon after the focus is dropped.
  await eventually(async () => {
    await click("/html[@data-settled]//button[text()='Fill anyway']").catch(() => {});
    expect(await send("GetWindowHandles")).toEqual([tab]);
  });
  await toInner();
  await filledWith(["ada", "bank secret"]);
});
