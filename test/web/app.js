// The app under `coffer serve`, driven as a person would: by the names of what is on screen.
import { readFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { splitPath } from "../../src/vault/path.ts";
import { openPage, startServe, unlock } from "../support/browser.js";
import { scratchVault } from "../support/home.js";

const FIELD_TYPES = { password: "password", url: "url", notes: "multiline", totp: "totp" };

export const soon = (read) => expect.poll(read, { timeout: 60_000 });

/** An entry as `coffer import` reads it. Its user name and password follow from its path unless `values` has them. */
export function login(path, values = {}, rest = {}) {
  const all = Object.entries({ username: `user of ${path}`, password: `secret of ${path}`, ...values });
  return {
    ...splitPath(path),
    fields: all.map(([name, value]) => ({ name, value, type: FIELD_TYPES[name] ?? "text" })),
    ...rest,
  };
}

export function valuesOf({ fields }) {
  return Object.fromEntries(fields.map(({ name, value }) => [name, value]));
}

class App {
  constructor(page, home) {
    Object.assign(this, { page, home });
  }

  /** What a modal dialog covers cannot be used. */
  #usable(find) {
    return find(this.page.locator("dialog[open], body:not(:has(dialog[open]))").last());
  }

  button = (name) => this.#usable((scope) => scope.getByRole("button", { name, exact: true }));
  field = (label) => this.#usable((scope) => scope.getByLabel(label, { exact: true }));
  click = (name) => this.button(name).click();
  search = (text) => this.field("Search").fill(text);
  sees = (text) => this.page.getByText(text).first().waitFor();
  row = (title) => this.page.getByRole("option").filter({ has: this.page.getByText(title, { exact: true }) });
  goTo = (place) => this.page.getByRole("navigation").getByText(place, { exact: true }).click();
  lists = (titles) => soon(() => this.page.locator(".row-title").allTextContents()).toEqual(titles);
  shows = (title) => soon(() => this.page.locator("#entry-title").allTextContents()).toEqual([title]);
  clipboard = () => this.page.evaluate(() => navigator.clipboard.readText());

  async menu(name, item) {
    await this.click(name);
    await this.page.getByRole("menuitem", { name: item, exact: true }).click();
  }

  /** Runs the command whose name starts so, through the palette. */
  async command(start) {
    await this.page.keyboard.press("ControlOrMeta+k");
    await this.page
      .getByRole("dialog")
      .getByRole("option", { name: new RegExp(`^${start}`) })
      .click();
  }

  async upload(button, name, buffer, mimeType = "application/octet-stream") {
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), this.click(button)]);
    await chooser.setFiles({ name, buffer, mimeType });
  }

  async download(cause) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), cause()]);
    return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
  }

  async reload() {
    await this.page.reload();
    await this.field("Count").getByText(/\d/).waitFor();
  }

  async unlock() {
    await unlock(this.page);
    await this.field("Count").getByText(/\d/).waitFor();
  }
}

/** Unlocks a vault of these entries. The test fails if the page throws, alerts, breaks its policy or leaves its origin. */
export async function openApp(entries, { env, ...options } = {}) {
  const home = await scratchVault();
  home.env.COFFER_KEEP_BACKUPS = "0";
  if (entries.length > 0)
    await home.ok(["import", "-"], { input: JSON.stringify({ format: "coffer", version: 1, entries }) });
  const server = await startServe(home, { env });
  const page = await openPage(server.address, options);
  page.on("dialog", (dialog) => {
    if (dialog.type() !== "beforeunload") page.problems.push(`${dialog.type()}: ${dialog.message()}`);
    dialog.accept();
  });
  onTestFinished(async () => {
    await server.stop();
    expect(page.problems).toEqual([]);
    expect(page.requests.filter((url) => !url.startsWith("data:") && new URL(url).origin !== server.origin)).toEqual(
      [],
    );
  });
  const app = new App(page, home);
  await app.unlock();
  return app;
}
