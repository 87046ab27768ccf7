// The extension in Chromium, with the real host and agent. One browser and one vault serve every test, in order.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { unlessSystemError } from "../../src/host/system/private-file.ts";
import { otpCode, readOtp } from "../../src/passwords/otp.ts";
import { PASSPHRASE } from "../support/home.js";
import { ENTRIES, form, framing, input, LOGIN, TOTP } from "./pages.js";
import { EXTENSION, eventually, startChromium } from "./support.js";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

let browser;
let page;

beforeAll(async () => {
  browser = await startChromium({ entries: ENTRIES });
  ({ page } = browser);
  // Playwright cannot reach the toolbar's popup, so its openings are counted, and `openPopup` shows it in a tab.
  await browser.worker.evaluate(() => {
    globalThis.popups = 0;
    globalThis.openRealPopup = chrome.action.openPopup.bind(chrome.action);
    chrome.action.openPopup = async () => void globalThis.popups++;
  });
});

const valuesIn = (frame) => frame.$$eval("input", (inputs) => inputs.map(({ value }) => value));
const filledWith = (values, frame = page) => eventually(async () => expect(await valuesIn(frame)).toEqual(values));
const ownFrames = (name) => page.frames().filter((frame) => frame.url().includes(`/${name}.html`));
const button = (frame, name) => frame.getByRole("button", { name });
const tabId = () => browser.worker.evaluate(async () => (await chrome.tabs.query({}))[0].id);

/** The menu or the offer, once the browser has vouched for it, or has failed to. */
function ownFrame(name, sight = "vouched") {
  return eventually(async () => {
    const [frame] = ownFrames(name);
    expect(await frame.evaluate(() => document.querySelector("main") && document.documentElement.dataset.sight)).toBe(
      sight,
    );
    return frame;
  });
}

async function menuAt(selector, frame = page) {
  await frame.click(selector);
  return ownFrame("menu");
}

async function opensPopup(action) {
  const count = () => browser.worker.evaluate(() => globalThis.popups);
  const before = await count();
  await action();
  await eventually(async () => expect(await count()).toBe(before + 1));
}

async function openPopup() {
  const popup = await browser.context.newPage();
  onTestFinished(() => popup.close());
  await popup.goto(`${EXTENSION}/popup.html?tab=${await tabId()}`);
  return popup;
}

/** The click may close the window before Playwright has heard back. */
async function clickToClose(window, name) {
  await button(window, name).waitFor();
  await Promise.all([
    window.waitForEvent("close"),
    button(window, name)
      .first()
      .click()
      .catch(() => {}),
  ]);
}

/** The browser may never acknowledge a click that removes its frame. */
async function answerOffer(frame, name) {
  button(frame, name)
    .click()
    .catch(() => {});
  await eventually(() => expect(frame.isDetached()).toBe(true));
}

async function question(action) {
  const window = await browser.windowAfter(action);
  await window.locator("[data-settled] form").waitFor();
  return window;
}

async function expectAccessible(frame) {
  await frame.evaluate(AXE);
  const tags = ["wcag2a", "wcag2aa", "wcag21aa"];
  const { violations } = await frame.evaluate((runOnly) => axe.run({ runOnly }), tags);
  expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
}

/** Asks the host directly, which is cheaper than a command. */
const vault = (name, params) =>
  browser.worker.evaluate(
    (request) =>
      new Promise((resolve) => {
        globalThis.port ??= chrome.runtime.connectNative("coffer_vault.browser");
        const id = Math.random();
        port.onMessage.addListener((message) => message.id === id && resolve(message.result));
        port.postMessage({ id, ...request });
      }),
    { name, params },
  );
const passwordOf = async (entry, username) => (await vault("get", { entry, username }))?.value;

describe("filling", () => {
  test("nothing happens on load or for a script, the badge counts, and the shortcut fills", async () => {
    const pretence = `<script>username.focus(); username.click();
      for (const type of ["keydown", "keyup"]) username.dispatchEvent(new KeyboardEvent(type, { key: "ArrowDown", bubbles: true }));
      dispatchEvent(new KeyboardEvent("keydown", { key: "L", code: "KeyL", altKey: true, shiftKey: true })); username.blur()</script>`;
    await browser.open(
      "https://bank.example/",
      LOGIN + input("current-password", 'id="trap" style="opacity:0"') + pretence,
    );
    const badge = async () => browser.worker.evaluate((tabId) => chrome.action.getBadgeText({ tabId }), await tabId());
    await eventually(async () => expect(await badge()).toBe("1"));
    expect([await valuesIn(page), ownFrames("menu")]).toEqual([["", "", ""], []]);
    await page.shortcut();
    await filledWith(["ada", "bank secret", ""]);
  });

  test("the shortcut fills a frame of the same origin, and a one-time code", async () => {
    await browser.open("https://bank.example/outer", framing(browser.sites.serve("https://bank.example/login", LOGIN)));
    await page.shortcut();
    await filledWith(["ada", "bank secret"], page.frames()[1]);

    await browser.open("https://bank.example/code", form([input("one-time-code")]));
    const started = Date.now();
    await page.shortcut();
    await eventually(async () => {
      const codes = [started, (started + Date.now()) / 2, Date.now()].map((time) => otpCode(readOtp(TOTP), time));
      expect(codes).toContain((await valuesIn(page))[0]);
    });
  });

  test("several logins are a choice, by keyboard too, and the last used comes first", async () => {
    await browser.open("https://mail.example/", form([input("username")], "/second"));
    await page.shortcut();
    const menu = await ownFrame("menu");
    expect(await menu.locator(".title").allTextContents()).toEqual(["Home mail", "Work mail"]);
    expect(await page.evaluate(() => [document.documentElement.outerHTML.includes("mail"), frames.length])).toEqual([
      false,
      0,
    ]);
    await expectAccessible(menu);
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await filledWith(["work@mail.example"]);

    await browser.open("https://mail.example/second", form([input("current-password")]));
    await page.shortcut();
    await filledWith(["work secret"]);
    await browser.open("https://mail.example/both", LOGIN);
    expect(await (await menuAt("#username")).locator(".title").allTextContents()).toEqual(["Work mail", "Home mail"]);
  });

  test("the context menu fills", async () => {
    await browser.open("https://bank.example/login");
    const click = (id) => chrome.contextMenus.onClicked.dispatch({ menuItemId: "fill", frameId: 0 }, { id });
    await browser.worker.evaluate(click, await tabId());
    await filledWith(["ada", "bank secret"]);
  });

  test("the popup searches, shows a live code, copies and fills", async () => {
    await browser.open("https://bank.example/login");
    const popup = await openPopup();
    await button(popup, /^Copy the code of Bank: \d{3} \d{3}$/).waitFor();
    for (const colorScheme of ["dark", "light"]) {
      await popup.emulateMedia({ colorScheme });
      await expectAccessible(popup);
    }
    await popup.getByRole("searchbox").fill("forum");
    await button(popup, "Copy the password of Forum").click();
    await popup.getByText("Copied the password").waitFor();
    await popup.getByRole("searchbox").fill("");
    await popup.keyboard.press("Control+V");
    expect(await popup.getByRole("searchbox").inputValue()).toBe("forum secret");
    await popup.getByRole("searchbox").fill("");
    await clickToClose(popup, /^Bank/);
    await filledWith(["ada", "bank secret"]);
  });

  test("the popup opens an entry in the app", async () => {
    const popup = await openPopup();
    await popup.getByRole("searchbox").fill("forum");
    await button(popup, "Show Forum").click();
    await button(popup, "Reveal password").click();
    await popup.getByText("forum secret").waitFor();
    const app = await browser.windowAfter(() => button(popup, "Open in the app").click());
    await app.getByRole("heading", { name: "Forum" }).waitFor();
  });

  test("the entry remembers the fields that were pointed at", async () => {
    await browser.open("https://forum.example/odd", '<p><input id="q1"><p><input id="q2">');
    const popup = await openPopup();
    await button(popup, "Show Forum").click();
    await clickToClose(popup, "Point at the fields");
    await page.click("#q2");
    await page.click("#q1");
    await filledWith(["forum secret", "ada"]);
    await page.reload();
    await page.shortcut();
    await filledWith(["forum secret", "ada"]);
  });

  test("a card is confirmed outside the page, not by a key that was held, and reaches each of its frames", async () => {
    const frames = ["cc-number", "cc-csc"].map((name) =>
      browser.sites.serve(`https://pay.example/${name}`, input(name)),
    );
    await browser.open("https://shop.example/pay", frames.map((address) => framing(address)).join(""));
    const [number, code] = frames.map((url) => page.frame({ url }));
    const menu = await menuAt("#cc-number", number);
    const window = await question(() => button(menu, /Visa/).click());
    expect(await window.locator("form").innerText()).toMatch(/card on pay\.example.*inside shop\.example/s);
    await expectAccessible(window);
    await button(window, "Fill anyway").focus();
    await window.evaluate(() => addEventListener("submit", () => Object.assign(window, { wasSent: true }), true));
    const held = { type: "keyDown", key: "Enter", text: "\r", windowsVirtualKeyCode: 13, autoRepeat: true };
    await (await browser.context.newCDPSession(window)).send("Input.dispatchKeyEvent", held);
    expect(await window.evaluate(() => window.wasSent)).toBeUndefined();
    await clickToClose(window, "Fill anyway");
    await filledWith(["4111111111111111"], number);
    await filledWith(["123"], code);
  });

  test("an address is confirmed outside the page", async () => {
    await browser.open(
      "https://shop.example/ship",
      form(["name", "street-address", "postal-code"].map((name) => input(name))),
    );
    const menu = await menuAt("#name");
    const window = await question(() => button(menu, /Home/).click());
    expect(await valuesIn(page)).toEqual(["", "", ""]);
    await clickToClose(window, "Fill");
    await filledWith(["Ada L", "1 High St", "LS1 1AA"]);
  });
});

describe("what a page can get", () => {
  test("another host of the site needs a choice", async () => {
    await browser.open("https://login.bank.example/", LOGIN);
    await page.shortcut();
    const menu = await ownFrame("menu");
    expect(await valuesIn(page)).toEqual(["", ""]);
    await button(menu, /Saved for bank\.example/).click();
    await filledWith(["ada", "bank secret"]);
  });

  test("http is filled only after a warning, and not once the page has gone elsewhere", async () => {
    const warned = async () => {
      await browser.open("http://bank.example/", LOGIN);
      await page.shortcut();
      const menu = await ownFrame("menu");
      const window = await question(() => button(menu, /not secure/).click());
      expect(await valuesIn(page)).toEqual(["", ""]);
      return window;
    };
    await clickToClose(await warned(), "Fill anyway");
    await filledWith(["ada", "bank secret"]);

    const window = await warned();
    await browser.open("http://evil.test/", LOGIN);
    await window.bringToFront();
    await eventually(async () => {
      await button(window, "Fill anyway").click();
      expect(await window.getByText("The page has changed").count()).toBe(1);
    });
    expect(await valuesIn(page)).toEqual(["", ""]);
  });

  test.each([
    [
      "the site inside a foreign page",
      "https://evil.test/a",
      framing("https://bank.example/login"),
      "inside another site",
    ],
    [
      "the site inside a foreign frame",
      "https://bank.example/a",
      framing("https://evil.test/a"),
      "inside another site",
    ],
  ])("the shortcut does not fill %s", async (_, address, html, warning) => {
    await browser.open(address, html);
    const inner = page.frame({ url: "https://bank.example/login" });
    await page.shortcut();
    await eventually(async () =>
      expect(await ownFrames("menu")[0].locator(".remark").textContent()).toContain(warning),
    );
    expect(await valuesIn(inner)).toEqual(["", ""]);
  });

  test("a sandbox is filled only from the popup, after a warning", async () => {
    await browser.open("https://bank.example/b", framing("/login", 'sandbox="allow-scripts allow-forms"'));
    await opensPopup(page.shortcut);
    const popup = await openPopup();
    await button(popup, /^Bank/).click();
    await popup.getByText("content that they do not trust").waitFor();
    expect(await valuesIn(page.frames()[1])).toEqual(["", ""]);
    await clickToClose(popup, "Fill anyway");
    await filledWith(["ada", "bank secret"], page.frames()[1]);
  });

  test("a foreign frame is not offered the logins of the page around it", async () => {
    await browser.open("https://bank.example/c", framing(browser.sites.serve("https://evil.test/login", LOGIN)));
    await opensPopup(page.shortcut);
    expect(await valuesIn(page.frames()[1])).toEqual(["", ""]);
  });

  test.each([
    ["fades", () => document.documentElement.lastElementChild.style.setProperty("opacity", "0.1", "important")],
    ["covers", () => document.getElementById("cover").showPopover()],
  ])("a menu that the page %s acts only with the shortcut", async (_, trick) => {
    const cover =
      '<div id="cover" popover="manual" style="inset:100px 0 auto;width:100vw;height:50vh;pointer-events:none">Win a prize</div>';
    await browser.open("https://mail.example/trick", LOGIN + cover);
    const box = await button(await menuAt("#username"), /Home mail/).boundingBox();
    await page.evaluate(trick);
    const menu = await ownFrame("menu", "doubted");
    await page.mouse.click(box.x + 50, box.y + 20);
    await menu.getByText("to fill").waitFor();
    expect(await valuesIn(page)).toEqual(["", ""]);
    await page.shortcut();
    await filledWith(["ada@mail.example", "home secret"]);
  });

  test("the script in a page can ask only about its own origin, and the page cannot load our frames", async () => {
    await browser.open("https://evil.test/login");
    const session = await browser.context.newCDPSession(page);
    const worlds = [];
    session.on("Runtime.executionContextCreated", ({ context }) => worlds.push(context));
    await session.send("Runtime.enable");
    async function ask(message) {
      const expression = `chrome.runtime.sendMessage(${JSON.stringify(message)})`;
      const contextId = worlds.find(({ origin }) => origin === EXTENSION).id;
      return (
        await session.send("Runtime.evaluate", { expression, contextId, awaitPromise: true, returnByValue: true })
      ).result.value;
    }
    const params = {
      text: "",
      entry: "Bank",
      tabId: await tabId(),
      token: "",
      id: "",
      ticket: "",
      roles: ["password"],
    };
    for (const type of ["search", "reveal", "fill", "status", "menuContents", "offerSave", "confirmFill", "collect"]) {
      expect(await ask({ type, params }), type).toEqual({ error: { code: "forbidden", message: "refused" } });
    }
    for (const message of [7, { type: "focused" }, { type: "submitted", params: { password: "x".repeat(5000) } }]) {
      expect((await ask(message)).error.code).toBe("invalid");
    }
    const login = { filling: "login", roles: ["password"], isFocused: true, isSandboxed: false };
    const claim = { form: login, role: "password", url: "https://bank.example/", origin: "https://bank.example" };
    expect(await ask({ type: "focused", params: claim })).toEqual({});
    await session.detach();

    const reaches = (url) =>
      fetch(url).then(
        () => true,
        () => false,
      );
    for (const name of ["menu", "popup"]) expect(await page.evaluate(reaches, `${EXTENSION}/${name}.html`)).toBe(false);
    expect(await browser.worker.evaluate(reaches, "https://bank.example/from-extension")).toBe(false);
    expect(browser.sites.requests.filter((url) => url.includes("from-extension"))).toEqual([]);
  });
});

describe("saving", () => {
  async function logIn(address, username, password) {
    await browser.open(address, LOGIN);
    await page.fill("#username", username);
    await page.fill("#current-password", password);
    await send();
  }
  const send = () => Promise.all([page.waitForEvent("load"), page.getByText("Continue").click()]);

  test("a login in two steps is offered after a redirect to another site", async () => {
    const { sites } = browser;
    sites.serve("https://new.example/second", form([input("current-password")], "/away"));
    sites.serve("https://new.example/away", (_, response) =>
      response.writeHead(303, { location: "https://app.test/" }).end(),
    );
    await browser.open("https://new.example/", form([input("username")], "/second"));
    await page.fill("#username", "grace");
    await send();
    await page.fill("#current-password", "typed secret");
    await send();
    const offer = await ownFrame("offer");
    await expectAccessible(offer);
    await answerOffer(offer, "Save");
    await eventually(async () => expect(await passwordOf("new.example", "grace")).toBe("typed secret"));
    await eventually(() => expect(ownFrames("offer")).toEqual([]));
  });

  test("another account is a new entry, and never for this site holds", async () => {
    await logIn("https://new.example/in", "alan", "other secret");
    const offer = await ownFrame("offer");
    expect(await offer.getByRole("combobox").count()).toBe(0);
    await answerOffer(offer, "Never for this site");
    await logIn("https://new.example/in", "alan", "third secret");
    const popup = await openPopup();
    await popup.getByText("Saving is off for this site").waitFor();
    expect([ownFrames("offer"), await popup.locator("form").count()]).toEqual([[], 0]);
  });

  test("a password alone is not taken for the account that logged in before it", async () => {
    await logIn("https://two.example/in", "ada", "ada's secret");
    await answerOffer(await ownFrame("offer"), "Save");
    await browser.open("https://two.example/picked", form([input("current-password")]));
    await page.fill("#current-password", "another person's secret");
    await send();
    const offer = await ownFrame("offer");
    expect(await offer.getByRole("heading").textContent()).toBe("Save this login?");
    await answerOffer(offer, "Not now");
  });

  test("a suggested password is in the vault before the page, and replaces the old only when confirmed", async () => {
    const rules = 'passwordrules="required: digit; required: [!]; allowed: lower" maxlength="16"';
    const inputs = [input("current-password"), input("new-password", rules), input("new-password", 'id="again"')];
    await browser.open("https://forum.example/change", form(inputs));
    await page.fill("#current-password", "forum secret");
    const menu = await menuAt("#new-password");
    await expectAccessible(menu);
    await menu.getByRole("slider").fill("12");
    const shape = /^(?=.*\d)(?=.*!)[a-z\d!]{12}$/;
    await eventually(async () => expect(await menu.locator("output").textContent()).toMatch(shape));
    const password = await menu.locator("output").textContent();
    await button(menu, "Use this password").click();
    await filledWith(["forum secret", password, password]);
    expect(await passwordOf("forum.example (suggested password)")).toBe(password);

    await send();
    const offer = await ownFrame("offer");
    expect(await passwordOf("Forum")).toBe("forum secret");
    await answerOffer(offer, "Update");
    await eventually(async () => expect(await passwordOf("Forum")).toBe(password));
    expect(await passwordOf("forum.example (suggested password)")).toBeUndefined();
  });

  test("a locked vault fills nothing, and an offer waits in memory until the popup unlocks it", async () => {
    await browser.home.ok(["lock"]);
    await browser.open("https://bank.example/login");
    await opensPopup(page.shortcut);
    expect(await valuesIn(page)).toEqual(["", ""]);
    await logIn("https://later.example/", "ada", "waiting secret");
    const offer = await ownFrame("offer");
    await opensPopup(() => answerOffer(offer, "Unlock"));

    const popup = await openPopup();
    await popup.getByLabel("Passphrase").fill(PASSPHRASE);
    await popup.keyboard.press("Enter");
    await button(popup, "Save").click();
    await eventually(async () => expect(await passwordOf("later.example")).toBe("waiting secret"));

    const secrets = ["waiting secret", "bank secret", "Work mail", PASSPHRASE];
    const forms = secrets.flatMap((text) => [Buffer.from(text), Buffer.from(text, "utf16le")]);
    const holdsOne = (file) => {
      const bytes = unlessSystemError(() => readFileSync(file));
      return forms.some((secret) => bytes?.includes(secret));
    };
    // The browser's own record of a tab keeps what was posted from it.
    expect(browser.home.files().filter((file) => !file.includes("/Sessions/") && holdsOne(file))).toEqual([]);
  });

  test("with ask-before-reveal, a fill asks for the passphrase outside the page", async () => {
    browser.home.write("coffer/config.toml", "ask-before-reveal = true\n");
    await browser.open("https://bank.example/login");
    const window = await question(page.shortcut);
    expect(await valuesIn(page)).toEqual(["", ""]);
    await window.getByLabel("Passphrase").fill(PASSPHRASE);
    await clickToClose(window, "Fill");
    await filledWith(["ada", "bank secret"]);
  });
});

test("the toolbar's own popup is served as the extension's", async () => {
  await page.bringToFront();
  // It asks for the overview only once it has been told that the vault is unlocked.
  const asked = await browser.worker.evaluate(async () => {
    const overview = new Promise((resolve) =>
      chrome.runtime.onMessage.addListener(({ type, params }) => void (type === "overview" && resolve(params))),
    );
    await globalThis.openRealPopup();
    return overview;
  });
  expect(asked).toEqual({ tabId: await tabId() });
});
