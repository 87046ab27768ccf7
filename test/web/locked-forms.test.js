import { expect, test } from "vitest";
import { warnsOnLeaving } from "../ways-in/steps.js";
import { login, openApp, soon } from "./app.js";

/** Locks from outside, which the page cannot put off, and unlocks again. */
async function interrupt(app, typed) {
  await app.home.ok(["lock"]);
  await app.sees("What you were typing comes back after you unlock");
  expect(await app.page.content()).not.toContain(typed);
  expect(await warnsOnLeaving(app.page)).toBe(true);
  await app.home.ok(["unlock"]);
}

test("a lock from outside loses neither the editor, nor the text editor, nor the settings", async () => {
  const app = await openApp([login("Bank")]);
  const { page, home } = app;
  await app.click("Edit");
  await app.field("password").fill("the only copy");
  // What changes elsewhere meanwhile stays changed.
  await home.set("Bank", "changed elsewhere", "--field", "username");
  await interrupt(app, "the only copy");
  await app.click("Save");
  await soon(() => home.ok(["get", "Bank"])).toBe("the only copy\n");
  expect(await home.ok(["get", "Bank", "--field", "username"])).toBe("changed elsewhere\n");

  await app.menu("List menu", "Edit this list as text…");
  const text = app.field("Entries as YAML");
  await text.fill((await text.inputValue()).replace("the only copy", "typed as text"));
  await interrupt(app, "typed as text");
  await app.click("Review changes");
  await app.click("Apply");
  await soon(() => home.ok(["get", "Bank"])).toBe("typed as text\n");

  await app.click("Settings");
  await app.click("Templates");
  await app.click("New template");
  await app.field("Name").fill("Bicycle");
  await interrupt(app, "Bicycle");
  expect(await app.field("Name").inputValue()).toBe("Bicycle");
  // It still counts as unsaved, so a second lock keeps it too.
  await interrupt(app, "Bicycle");
  await app.click("Save the template");
  await app.button("Edit Bicycle").waitFor();
  expect(await warnsOnLeaving(page)).toBe(false);
});

test("the form of a hidden entry comes back only with the hidden passphrase", async () => {
  const app = await openApp([login("Bank"), login("Diary")]);
  const { page, home } = app;
  const env = { COFFER_HIDDEN_PASSPHRASE: "quince meadow tractor violin" };
  await home.ok(["hide", "Diary", "--yes"], { env });
  async function openHidden() {
    await app.command("Open hidden entries");
    await app.field("Hidden passphrase").fill(env.COFFER_HIDDEN_PASSPHRASE);
    await app.click("Open");
    await app.sees("Hidden entries are on show");
  }
  await openHidden();
  await app.row("Diary").click();
  await app.shows("Diary");
  await app.click("Edit");
  await app.field("password").fill("a new secret");
  await interrupt(app, "a new secret");
  await app.lists(["Bank"]);
  expect(await page.getByRole("form", { name: "Edit entry" }).count()).toBe(0);
  await openHidden();
  await app.click("Save");
  await soon(() => home.ok(["get", "Diary", "--hidden"], { env })).toBe("a new secret\n");
});
