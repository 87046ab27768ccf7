import { expect, test } from "vitest";
import { login, openApp, soon, valuesOf } from "./app.js";

const KEY = "-----BEGIN KEY-----\nabc\ndef\n-----END KEY-----\n";

/** The ways of editing, aimed at one box. */
async function editing(app, box) {
  const { page } = app;
  const devtools = await page.context().newCDPSession(page);
  async function press(...keys) {
    for (const key of keys) await box.press(key.replace("Mod", "ControlOrMeta"));
  }
  return {
    press,
    holds: (value) => soon(() => box.inputValue()).toBe(value),
    async paste(text) {
      await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
      await press("Mod+v");
    },
    async compose(...stages) {
      for (const text of stages.slice(0, -1)) {
        await devtools.send("Input.imeSetComposition", {
          text,
          selectionStart: text.length,
          selectionEnd: text.length,
        });
      }
      if (stages.at(-1) !== undefined) await devtools.send("Input.insertText", { text: stages.at(-1) });
    },
    async drop(text) {
      const { x, y, width, height } = await box.boundingBox();
      const data = { items: [{ mimeType: "text/plain", data: text }], dragOperationsMask: 1 };
      for (const type of ["dragEnter", "dragOver", "drop"]) {
        await devtools.send("Input.dispatchDragEvent", { type, x: x + width - 20, y: y + height / 2, data });
      }
    },
    // What Ctrl-T does on a Mac.
    transpose: () => page.evaluate(() => document.execCommand("transpose")),
  };
}

async function openEditor(values) {
  const app = await openApp([login("Bank", values)]);
  await app.shows("Bank");
  await app.click("Edit");
  const box = app.field("password");
  async function saved() {
    await app.click("Save");
    await app.shows("Bank");
    return valuesOf(await app.home.json(["show", "Bank", "--reveal"]));
  }
  return { app, box, saved, ...(await editing(app, box)) };
}

test("cut, copy, drag and transposing never turn a concealed value into dots", async () => {
  const { app, box, saved, press, holds, paste, transpose } = await openEditor({ password: "k😀y-1234" });
  await press("Mod+a", "Mod+c");
  expect(await app.clipboard()).toBe("k😀y-1234");
  await press("Mod+x");
  await holds("");
  await press("Mod+v", "Shift+ArrowLeft", "Shift+ArrowLeft", "Shift+Delete", "Home", "Mod+v");
  await holds("34k😀y-12");

  const { x, y, width, height } = await box.boundingBox();
  await press("Home", "Shift+ArrowRight", "Shift+ArrowRight");
  await app.page.mouse.move(x + 16, y + height / 2);
  await app.page.mouse.down();
  await app.page.mouse.move(x + width - 30, y + height / 2, { steps: 5 });
  await app.page.mouse.up();
  await holds("34k😀y-12");

  await press("End");
  await transpose();
  await app.sees("That would put the mask's dots in the box");
  await press("Mod+a");
  await paste("••••••••");
  await holds("34k😀y-12");

  // Dots can still be part of a password.
  await press("End");
  await app.page.keyboard.insertText("•");
  await paste("a•b");
  expect((await saved()).password).toBe("34k😀y-12•a•b");
});

test("undo and redo give only values that the box has held", async () => {
  const { app, box, saved, press, holds, paste } = await openEditor({ password: "old-one" });
  await press("Mod+a", "Delete");
  await app.click("Generate password");
  await app.page.locator(".generated button").first().click();
  await soon(() => box.inputValue()).toHaveLength(24);
  const generated = await box.inputValue();
  await press("Mod+a", "Delete");
  await paste("pasted");
  await box.pressSequentially("xyz");

  const states = ["old-one", "", generated, "", "pasted", "pastedxyz"];
  for (const state of [...states.slice(0, -1).reverse(), "old-one"]) {
    await press("Mod+z");
    await holds(state);
  }
  for (const [index, state] of states.slice(1).entries()) {
    await press(index % 2 ? "Mod+y" : "Mod+Shift+z");
    await holds(state);
  }

  // The browser keeps one history for the whole page.
  for (let step = 0; step < 8; step++) await app.field("Title").press("ControlOrMeta+z");
  expect(states).toContain(await box.inputValue());
  const shown = await box.inputValue();
  expect((await saved()).password).toBe(shown);
});

test("one line loses the line breaks that came with it, and several lines stay whole", async () => {
  const { app, saved, press, holds, paste, drop } = await openEditor({ totp: "JBSWY3DPEHPK3PXP\n" });
  for (const text of ["secret\n", "secret\r\n", "\nsecret\n\n"]) {
    await press("Mod+a");
    await paste(text);
    await press("!");
    await holds("secret!");
  }
  await drop("dropped\n");
  await holds("secret!dropped");
  await press("End", "Shift+Enter");
  expect(await saved()).toMatchObject({ password: "secret!dropped", totp: "JBSWY3DPEHPK3PXP\n" });

  await app.click("Edit");
  await app.field("totp").fill("https://example.com");
  await app.sees("neither otpauth:// nor steam://");
  await press("Mod+a");
  await paste(KEY);
  await app.sees("4 lines");
  await paste("comment\n");
  expect((await saved()).password).toBe(`${KEY}comment\n`);
});

test("an input method writes what it composed, and its Enter and Escape stay its own", async () => {
  const { app, box, saved, press, holds, compose } = await openEditor({ password: "a😀b👨‍👩‍👧" });
  expect(await box.getAttribute("autocorrect")).toBe("off");
  await press("End");
  await compose("に", "にほ", undefined);
  expect(await box.evaluate((element) => getComputedStyle(element).webkitTextFillColor)).toBe("rgba(0, 0, 0, 0)");
  for (const key of ["Enter", "Escape"]) await box.dispatchEvent("keydown", { key, isComposing: true });
  await compose("日本");
  await holds("a😀b👨‍👩‍👧日本");
  expect(await box.evaluate((element) => getComputedStyle(element).webkitTextSecurity)).toBe("disc");
  await press("Mod+z");
  await holds("a😀b👨‍👩‍👧");
  await press("Mod+y", "ArrowLeft", "ArrowLeft", "Backspace");
  expect((await saved()).password).toBe("a😀b日本");
  expect(await app.page.getByRole("dialog").count()).toBe(0);
});

test("the quick view's box and a passphrase's box keep their values too", async () => {
  const app = await openApp([login("Bank")]);
  await app.command("Quick view");
  const quick = await editing(app, app.field("Find an entry discreetly"));
  await quick.paste("bank");
  await quick.press("Mod+a", "Mod+x", "Mod+v");
  await quick.holds("bank");
  await quick.press("Escape");

  await app.command("Change the passphrase");
  const secret = await editing(app, app.field("New passphrase"));
  await secret.paste("plum harbour\n");
  await secret.transpose();
  await secret.holds("plum harbour");
  await secret.press("Mod+a", "Delete", "Mod+z");
  await secret.holds("plum harbour");
});
