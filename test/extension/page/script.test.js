// The script for pages, on small forms of each kind. Build first: `node scripts/build.mjs extension`.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { startPageScript, VALUES } from "./support.js";

const { username: USER, password: PASSWORD, "new-password": NEW } = VALUES;
const FIELDS = `<input id=u name=user><input id=p type=password>`;
const LOGIN = `<form onsubmit="return false">${FIELDS}<button>Log in</button></form>`;

let script;
let page;

beforeAll(async () => {
  script = await startPageScript();
  page = script.page;
});
afterAll(() => script?.close());

const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });
const options = (...texts) => texts.map((text) => `<option>${text}`).join("");
const numbers = (from, count) => Array.from({ length: count }, (_, index) => from + index);
const labelled = (...labels) => labels.map((label) => `<label>${label} <input></label>`).join("");
const secret = (label) => `<label>${label} <input type=password></label>`;

test("all that runs in every page is under 15 KiB compressed", () => {
  const built = (name) => readFileSync(new URL(`../../../dist/extension/chromium/${name}`, import.meta.url));
  const scripts = JSON.parse(built("manifest.json")).content_scripts.flatMap(({ js }) => js);
  expect(scripts.reduce((sum, name) => sum + gzipSync(built(name)).length, 0)).toBeLessThan(15 * 1024);
});

test("a page without a form causes no message", async () => {
  await script.open("<a href=#top>Top</a>");
  await page.click("a");
  expect(await script.heard("words")).toEqual([]);
});

describe("filling", () => {
  // biome-ignore format: a table
  test.each([
    ["a login beside a search box", "login", `<form><input name=q></form>${LOGIN}`, ["", USER, PASSWORD]],
    ["a login with no form and no words", "login", "<input><input type=password>", [USER, PASSWORD]],
    ["a login in a table", "login", "<table><tr><td>Firm<td><input><tr><td>Member number<td><input><tr><td>Branch<td><input><tr><td>PIN<td><input type=password></table>", ["", USER, "", PASSWORD]],
    ["a login that claims a new password", "login", "<form><input type=email><input type=password autocomplete=new-password><button>Sign in</button></form>", [USER, PASSWORD]],
    ["a login whose password is shown", "login", labelled("Email", "Password"), [USER, PASSWORD]],
    ["a login that conceals the user name", "login", secret("User ID") + secret("Password"), [USER, PASSWORD]],
    ["a login that is read-only until focused", "login", `<input name=user><input type=password readonly onfocus="this.readOnly=false">`, [USER, PASSWORD]],
    ["a login with a code", "login", FIELDS + labelled("Authenticator code"), [USER, PASSWORD, "123456"]],
    ["a login with a captcha", "login", labelled("Captcha") + FIELDS, ["", USER, PASSWORD]],
    ["a login in Russian", "login", `${labelled("Имя пользователя", "Организация")}${secret("Пароль")}<button>Войти</button>`, [USER, "", PASSWORD]],
    ["a form whose fields hide its properties", "login", "<form><input name=parentNode><input type=password name=nextSibling></form>", [USER, PASSWORD]],
    ["the first step", "login", "<form><input type=email><button>Next</button></form>", [USER]],
    ["the first step in Japanese", "login", `<h1>ログイン</h1>${labelled("メールアドレス")}`, [USER]],
    ["the second step", "login", "<input name=user value=bob readonly><input type=password>", ["bob", PASSWORD]],
    ["no newsletter", "login", "<title>Log in</title><form><input type=email><button>Subscribe</button></form>", [""]],
    ["no sign-up", "login", `<form>${FIELDS}<button>Create account</button></form>`, ["", ""]],
    ["only the login of a form around the whole page", "login", `<form><input type=email><input type=password><button>Register</button>${FIELDS}<button>Log in</button></form>`, ["", "", USER, PASSWORD]],
    ["a login far down the page", "login", `<div style="height:5000px"></div>${LOGIN}`, [USER, PASSWORD]],
    ["a login far down a scrolling box", "login", `<div style="height:200px;overflow:auto"><div style="height:900px"></div>${LOGIN}</div>`, [USER, PASSWORD]],
    ["a login in a dimmed page", "login", `${LOGIN}<div style="position:fixed;inset:0;background:#0006"></div>`, [USER, PASSWORD]],
    ["a sign-up", "new-password", `${labelled("First name", "Email")}${secret("Password")}${secret("Repeat it")}`, ["", USER, NEW, NEW]],
    ["a sign-up in German", "new-password", `${labelled("E-Mail")}${secret("Passwort")}<button>Konto erstellen</button>`, [USER, NEW]],
    ["a change of password", "new-password", secret("Password") + secret("New password") + secret("Confirm"), [PASSWORD, NEW, NEW]],
    ["a change of password with no words", "new-password", "<input type=password>".repeat(3), [PASSWORD, NEW, NEW]],
    ["a code", "code", "<input autocomplete=one-time-code>", ["123456"]],
    ["a code in boxes", "code", "<input maxlength=1>".repeat(6), [..."123456"]],
    ["a code in boxes that wake in turn", "code", `<div oninput="event.target.nextSibling?.removeAttribute('disabled')"><input maxlength=1>${"<input maxlength=1 disabled>".repeat(5)}</div>`, [..."123456"]],
    ["a code in halves", "code", "<input name=otp1 maxlength=3><input name=otp2 maxlength=3>", ["123", "456"]],
    ["no code in too few boxes", "code", "<input maxlength=1>".repeat(4), ["", "", "", ""]],
    ["no coupon", "code", labelled("Promo code"), [""]],
    ["a card", "card", `${labelled("Name", "Card number")}<input placeholder="MM / YY">${secret("Security code")}`, ["A Lovelace", "4242424242424241", "03 / 31", "987"]],
    ["a card with lists", "card", `${labelled("Numéro de carte")}<select>${options("Mois", ...numbers(1, 12))}</select><select>${options("Année", ...numbers(2026, 9))}</select>`, ["4242424242424241", "3", "2031"]],
    ["a card in boxes", "card", `${"<input name=cardnumber maxlength=4>".repeat(4)}<input name=exp_year maxlength=2>`, ["4242", "4242", "4242", "4241", "31"]],
    ["an expiry in each format", "card", "<input name=expiry placeholder=MM/YYYY><input name=expiry maxlength=4><input name=expiry type=month><input name=expiry>", ["03/2031", "0331", "2031-03", "03/31"]],
    ["months that count from 0", "card", `<select autocomplete=cc-exp-month>${["January", "February", "March", "April"].map((name, index) => `<option value=${index}>${name}`).join("")}</select>`, ["2"]],
    ["an address", "address", `${labelled("Full name", "Address", "Apartment", "City", "ZIP")}<select name=state><option><option value=OR>Oregon</select><select name=country><option><option value=UM>United States Minor Outlying Islands<option value=US>USA</select>`, ["Ada Lovelace", "12 High Street", "Flat 3", "Springfield", "97477", "OR", "US"]],
    ["an address in Spanish", "address", `<html lang=es>${labelled("Nombre", "Apellidos", "Dirección", "Código postal")}<label>País <select>${options("España", "Estados Unidos")}</select></label>`, ["Ada", "Lovelace", "12 High Street", "97477", "Estados Unidos"]],
    ["a state by its code", "address", `<select name=state>${options("OH", "OR")}</select><input name=state maxlength=2>`, ["OR", "OR"]],
    ["an address in French", "address", labelled("Prénom", "Nom", "Adresse", "Code postal", "Ville"), ["Ada", "Lovelace", "12 High Street", "97477", "Springfield"]],
    ["a date of birth in each format", "address", "<input name=dob type=date><input name=dob placeholder=TT.MM.JJJJ><input name=dob placeholder=mm/dd/yyyy><input name=birth_day><input name=birth_year>", ["1985-12-09", "09.12.1985", "12/09/1985", "09", "1985"]],
    ["a telephone number in boxes", "address", [3, 3, 4].map((size) => `<input name=phone maxlength=${size}>`).join(""), ["202", "555", "0143"]],
  ])("%s", async (_, filling, html, expected) => {
    await script.open(html);
    await script.fill(filling);
    expect(await script.values()).toEqual(expected);
  });

  test("of two logins, the one with the focus, or else both", async () => {
    await script.open(LOGIN + LOGIN);
    await page.locator("#u").last().focus();
    await script.fill("login");
    expect(await script.values()).toEqual(["", "", USER, PASSWORD]);
    await script.open(LOGIN + LOGIN);
    await script.fill("login");
    expect(await script.values()).toEqual([USER, PASSWORD, USER, PASSWORD]);
  });

  test.each(["open", "closed"])("a late form of components with %s shadow roots", async (mode) => {
    await script.open("<p>Loading");
    expect(await script.order({ type: "describe" })).toBeFalsy();
    await page.evaluate((mode) => {
      const outer = document.body.appendChild(document.createElement("x-login")).attachShadow({ mode });
      window.inputs = ["text", "password"].map((type) => {
        const root = outer.appendChild(document.createElement("x-field")).attachShadow({ mode });
        root.innerHTML = `<input type=${type}>`;
        return root.firstChild;
      });
    }, mode);
    await script.fill("login");
    expect(await page.evaluate(() => inputs.map(({ value }) => value))).toEqual([USER, PASSWORD]);
    const { x, y } = await page.evaluate(() => inputs[0].getBoundingClientRect().toJSON());
    await page.mouse.click(x + 9, y + 9);
    await eventually(async () => expect(await script.heard("focused")).toMatchObject([{ role: "username" }]));
  });

  test.each(["", "Loading", "<p>Loading</p>"])("a closed root on a plain element that holds '%s'", async (content) => {
    await script.open(
      `<div id=host>${content}</div><script>var root = host.attachShadow({ mode: "closed" }); root.innerHTML = '${FIELDS}'</script>`,
    );
    await script.fill("login");
    expect(await page.evaluate(() => [...root.children].map(({ value }) => value))).toEqual([USER, PASSWORD]);
  });

  test("inputs that are controlled as React controls them", async () => {
    await script.open(LOGIN);
    await page.evaluate(() => {
      const { get, set } = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
      window.state = { u: "", p: "" };
      for (const input of [u, p]) {
        let tracked = "";
        Object.defineProperty(input, "value", {
          get,
          set(value) {
            tracked = value;
            set.call(input, value);
          },
        });
        document.addEventListener("input", ({ target }) => {
          if (target === input && input.value !== tracked) state[input.id] = input.value;
          input.value = state[input.id];
        });
      }
    });
    await script.fill("login");
    expect(await page.evaluate(() => state)).toEqual({ u: USER, p: PASSWORD });
  });

  test("a frame, which says if it is sandboxed, and is empty-handed while it is hidden", async () => {
    const framed = (attributes) => script.open(`<iframe ${attributes} srcdoc='${FIELDS}'></iframe>`);
    await framed("");
    expect(await script.order({ type: "describe" }, true)).toMatchObject({ isSandboxed: false });
    expect(await script.fill("login", {}, true)).toEqual(["username", "password"]);
    await framed("sandbox='allow-scripts allow-same-origin'");
    expect(await script.order({ type: "describe" }, true)).toMatchObject({ isSandboxed: true });
    await framed("style='opacity:0'");
    expect(await script.fill("login", {}, true)).toEqual([]);
  });

  test("a new password's demands and the account are told", async () => {
    const rules = "required: digit;";
    await script.open(
      `<input type=email value=a@b.example><input type=password name=new minlength=9 maxlength=20 passwordrules="${rules}">`,
    );
    expect(await script.order({ type: "describe", filling: "new-password" })).toMatchObject({
      username: "a@b.example",
      passwordRules: rules,
      minLength: 9,
      maxLength: 20,
    });
  });
});

describe("a field that cannot be seen is not asked for and gets nothing", () => {
  const within = (style) => `<div style="${style}"><input type=password></div>`;
  const under = (style) =>
    `<div style="position:relative"><input type=password><div style="position:absolute;inset:0;background:white;${style}"></div></div>`;
  test.each([
    ...[
      "display:none",
      "visibility:hidden",
      "opacity:0.01",
      "filter:opacity(0)",
      "transform:scale(0.01)",
      "position:absolute;left:-9999px",
      "position:absolute;left:9999px",
      "position:absolute;top:-500px",
      "position:absolute;top:9999px",
      "position:relative;top:9999px",
      "transform:translateY(9999px)",
      "position:fixed;top:100%",
      "height:0;overflow:hidden",
      "width:1px;overflow:hidden",
      "width:1px;overflow:auto",
      "position:absolute;clip:rect(0,0,0,0)",
      "clip-path:inset(50%)",
      "mask-image:linear-gradient(transparent,transparent)",
      "content-visibility:hidden",
    ].map((style) => [style, within(style)]),
    ["one pixel", `<input type=password style="width:1px;height:1px;padding:0;border:0">`],
    ["no size but its border and padding", `<input type=password style="width:0;height:0">`],
    ["clipped to a point", `<input type=password style="clip-path:circle(1px)">`],
    ["no colour", `<input type=password style="color:transparent;background:none;border:0">`],
    ["closed details", "<details><input type=password></details>"],
    ["covered", under("")],
    ["covered by a layer that lets clicks through", under("pointer-events:none")],
    [
      "covered by its own label",
      `<label style="position:relative;display:block"><input type=password><b style="position:absolute;inset:0;background:white"></b></label>`,
    ],
    ["covered, far down", `<div style="height:3000px"></div>${under("")}`],
  ])("%s", async (_, hidden) => {
    await script.open(`<form><input autocomplete=username>${hidden}</form>`);
    await script.fill("login");
    expect(await script.values()).toEqual([USER, ""]);
    expect(await script.heard("collect")).toMatchObject([{ roles: ["username"] }]);
  });

  test("nor does one that hides as it gets the focus", async () => {
    await script.open(`<input name=user><input type=password onfocus="this.style.opacity=0">`);
    expect(await script.fill("login")).toEqual(["username"]);
    expect(await script.values()).toEqual([USER, ""]);
  });
});

describe("the menu", () => {
  const menu = () => page.locator("[popover]");
  async function openAt(selector) {
    await page.click(selector);
    await menu().waitFor({ state: "attached" });
    expect(await menu().isVisible()).toBe(false);
    await script.order({ type: "resizeFrame", name: "menu", height: 90 });
  }

  test("nothing that a page's script does opens it or sends a form", async () => {
    await script.open(`<label for=u>User</label>${LOGIN}<script>
      u.focus(); u.click(); document.querySelector("label").click();
      for (const type of ["keydown", "keyup"]) for (const key of ["Tab", "ArrowDown", "Enter"]) u.dispatchEvent(new KeyboardEvent(type, { key, bubbles: true }));
      u.value = p.value = "x"; p.dispatchEvent(new InputEvent("input", { bubbles: true }));
      p.focus(); document.execCommand("insertText", false, "y"); p.form.requestSubmit();
    </script><p onclick="u.focus()">Elsewhere`);
    await page.click("p");
    expect([...(await script.heard("focused")), ...(await script.heard("submitted"))]).toEqual([]);
  });

  test("it opens under a clicked field, follows it, hides its address, and does not count as a cover", async () => {
    await script.open(`<style>input{display:block}div{opacity:0!important}</style>${LOGIN}`);
    await openAt("#u");
    expect(await menu().evaluate((host) => [host.shadowRoot, host.innerHTML, getComputedStyle(host).opacity])).toEqual([
      null,
      "",
      "1",
    ]);
    await page.evaluate(() => document.body.style.setProperty("margin", "100px"));
    const field = await page.locator("#u").boundingBox();
    const expected = { x: field.x, y: Math.round(field.y + field.height + 4), width: 280, height: 90 };
    await eventually(async () => expect(await menu().boundingBox()).toEqual(expected));
    expect(await script.fill("login")).toEqual(["username", "password"]);
    expect(await menu().count()).toBe(0);
  });

  test("it works by keyboard, in a modal dialog too", async () => {
    await script.open(`<dialog id=d>${LOGIN}</dialog><script>d.showModal()</script>`);
    await page.keyboard.press("Tab");
    await menu().waitFor({ state: "attached" });
    expect(await script.heard("focused")).toMatchObject([{ role: "password", form: { filling: "login" } }]);
    await page.keyboard.press("Escape");
    expect([await menu().count(), await page.evaluate(() => d.open)]).toEqual([0, true]);
    await page.keyboard.press("ArrowDown");
    await menu().waitFor({ state: "attached" });
    await script.order({ type: "resizeFrame", name: "menu", height: 90 });
    expect(await page.evaluate(() => document.activeElement.popover)).toBe("manual");
    expect(await script.order({ type: "describe" })).toMatchObject({ isFocused: true });
    await script.order({ type: "closeFrame", name: "menu", refocus: true });
    expect(await page.evaluate(() => document.activeElement.id)).toBe("p");
  });

  test("typing or a click elsewhere closes it", async () => {
    await script.open(LOGIN);
    for (const act of [() => page.keyboard.type("a"), () => page.mouse.click(900, 600)]) {
      await openAt("#u");
      await act();
      expect(await menu().count()).toBe(0);
    }
  });

  test("the offer sits in the top right corner, whatever the page's policy", async () => {
    await script.open("<p>Welcome", { "content-security-policy": "default-src 'none'" });
    await script.order({ type: "openFrame", name: "offer", url: "about:blank" });
    await script.order({ type: "resizeFrame", name: "offer", height: 150 });
    expect(await menu().boundingBox()).toEqual({ x: 628, y: 12, width: 360, height: 150 });
  });
});

describe("a submission", () => {
  const sent = { username: "a", password: "b" };
  const button = (text) => `<button id=go type=button>${text}</button>`;
  // biome-ignore format: a table
  test.each([
    ["by Enter, once", LOGIN, "ab", "Enter", [sent]],
    ["by a button, once", LOGIN, "ab", "button", [sent]],
    ["by something drawn as a button", `${FIELDS}<div id=go style="cursor:pointer">Sign in</div>`, "ab", "#go", [sent]],
    ["by a button in any language", `${FIELDS}<button id=go>Ingia</button>`, "ab", "#go", [sent]],
    ["of a form that is cleared at once", `${FIELDS}<button id=go onclick="u.remove();p.remove()">Log in</button>`, "ab", "#go", [sent]],
    ["of a first step", `<input type=email>${button("Next")}`, "a", "#go", [{ username: "a" }]],
    ["of a second step", `<form><input hidden autocomplete=username value=a><input type=password>${button("Next")}</form>`, "b", "#go", [sent]],
    ["of a sign-up", `<input type=email><input type=password>${button("Sign up")}`, "ab", "#go", [{ username: "a", newPassword: "b" }]],
    ["of a change", "<input type=password>".repeat(3) + button("Save"), "abb", "#go", [{ password: "a", newPassword: "b" }]],
    ["but not with a mistyped repetition", "<input type=password>".repeat(3) + button("Save"), "abc", "#go", []],
    ["nor by showing the password", FIELDS + button("Show password"), "ab", "#go", []],
    ["nor of a search", "<input name=q>", "a", "Enter", []],
  ])("is noticed %s", async (_, html, typed, action, expected) => {
    await script.open(html);
    for (const [index, text] of [...typed].entries()) await page.locator("input:visible").nth(index).press(text);
    await (action === "Enter" ? page.keyboard.press(action) : page.click(action));
    expect(await script.heard("submitted")).toEqual(expected.map((message) => ({ type: "submitted", ...message })));
  });
});

describe("pointing", () => {
  const puzzle = (salt) => `<input id=a${salt} name=one><input id=b${salt} name=two><input id=c${salt} name=three>`;

  test("fields that were pointed at are found again, though their ids have changed", async () => {
    await script.open(puzzle(1));
    await script.order({ type: "point", ticket: "t" });
    await page.click("#c1");
    await page.click("#a1");
    await page.keyboard.press("s");
    const [{ fields: remembered }] = await script.heard("pointed");
    expect(await script.values()).toEqual(["", "", ""]);
    await script.open(`<input name=q>${puzzle(2)}`);
    await script.fill("login", { remembered });
    expect(await script.values()).toEqual(["", PASSWORD, "", USER]);
    await script.open(`<style>#a2{opacity:0}</style>${puzzle(2)}`);
    expect(await script.fill("login", { remembered })).toEqual(["username"]);
    await script.open(LOGIN);
    expect(await script.fill("login", { remembered: { ...remembered, code: "{" } })).toEqual(["username", "password"]);
  });

  test("a page cannot point, and Escape ends it", async () => {
    await script.open(puzzle(1));
    await script.order({ type: "point", ticket: "t" });
    await page.$$eval("input", (inputs) => {
      for (const input of inputs) input.click();
    });
    await page.keyboard.press("Escape");
    expect((await script.heard("pointed")).map(({ fields }) => fields)).toEqual([{}]);
    expect(await page.locator("[popover]").count()).toBe(0);
  });

  test("a frame gives its keys back when the person has pointed in another", async () => {
    await script.open(puzzle(1));
    await script.order({ type: "point", ticket: "t" });
    await script.order({ type: "stopPointing" });
    await page.locator("#a1").press("s");
    expect(await script.values()).toEqual(["s", "", ""]);
  });
});
