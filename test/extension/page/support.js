// The script for pages in Chromium, as the content script of an extension whose background only records and answers.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";
import { launchWithExtension, startSites } from "../../../scripts/extension-browser.mjs";
import { CONTENT_SCRIPTS } from "../../../scripts/extension-manifest.mjs";
import { WORDS } from "../../../src/extension/words.ts";

const SITE = "https://site.example/";

export const VALUES = {
  username: "ada.l",
  password: "old secret",
  "new-password": "new secret",
  code: "123456",
  "card-name": "A Lovelace",
  "card-number": "4242 4242 4242 4241",
  "card-expiry": "03/2031",
  "card-month": "03",
  "card-year": "2031",
  "card-code": "987",
  "card-brand": "Visa",
  name: "Ada Lovelace",
  "first-name": "Ada",
  "last-name": "Lovelace",
  born: "1985-12-09",
  email: "ada@mail.example",
  phone: "+1 202 555 0143",
  company: "Engines",
  street: "12 High Street",
  "street-2": "Flat 3",
  city: "Springfield",
  state: "Oregon",
  "postal-code": "97477",
  country: "United States",
};

function background(values, words) {
  globalThis.heard = [];
  chrome.runtime.onMessage.addListener(({ type, params }, _sender, respond) => {
    heard.push({ type, ...params });
    const asked = Object.fromEntries((params.roles ?? []).map((role) => [role, values[role]]));
    respond({ result: { words, collect: asked, focused: chrome.runtime.getURL("frame.html") }[type] });
  });
}

async function writeExtension(dir) {
  const input = fileURLToPath(new URL("probe.js", import.meta.url));
  const { source: _, ...options } = CONTENT_SCRIPTS.page;
  const matches = ["https://*/*"];
  const manifest = {
    manifest_version: 3,
    name: "Page script",
    version: "1",
    permissions: ["webNavigation"],
    background: { service_worker: "background.js" },
    content_scripts: [{ matches, js: ["page.js"], ...options }],
    web_accessible_resources: [{ matches, resources: ["frame.html"] }],
  };
  mkdirSync(dir);
  await build({ input, output: { file: join(dir, "page.js"), format: "iife" } });
  writeFileSync(join(dir, "manifest.json"), JSON.stringify(manifest));
  writeFileSync(join(dir, "background.js"), `(${background})(...${JSON.stringify([VALUES, WORDS])})`);
  writeFileSync(join(dir, "frame.html"), "<body style='background:white'><button>Entry</button>");
}

export async function startPageScript() {
  const dir = mkdtempSync(join(tmpdir(), "coffer-page-"));
  const extension = join(dir, "extension");
  await writeExtension(extension);
  const sites = await startSites(dir);
  const context = await launchWithExtension({ profile: join(dir, "profile"), extension, sites });
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent("serviceworker"));
  const [page] = context.pages();

  /** Sends an order to the top frame, or with `inFrame` to the frame within it. */
  const order = (message, inFrame) =>
    worker.evaluate(
      async ([message, inFrame]) => {
        const [{ id: tabId }] = await chrome.tabs.query({ active: true });
        const frames = inFrame ? await chrome.webNavigation.getAllFrames({ tabId }) : [];
        return chrome.tabs.sendMessage(tabId, message, { frameId: frames.find((one) => one.frameId)?.frameId ?? 0 });
      },
      [message, inFrame],
    );
  return {
    page,
    order,
    fill: (filling, more, inFrame) => order({ type: "fill", ticket: "t", filling, ...more }, inFrame),
    async open(html, headers) {
      await page.goto(sites.serve(SITE, html, headers));
      await worker.evaluate(() => heard.splice(0));
    },
    /** The messages of one type so far. A round trip first lets those that are on their way arrive. */
    async heard(type) {
      await order({ type: "describe" });
      return (await worker.evaluate(() => heard)).filter((message) => message.type === type);
    },
    values: () => page.$$eval("input,select,textarea", (fields) => fields.map(({ value }) => value)),
    async close() {
      await context.close();
      sites.close();
      rmSync(dir, { recursive: true, force: true });
    },
  };
}
