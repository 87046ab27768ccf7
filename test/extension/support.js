// The real extension, host and agent, on loopback. Build first: `node scripts/build.mjs cli web extension`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { onTestFinished, vi } from "vitest";
import { launchWithExtension, shortcutOf, startSites } from "../../scripts/extension-browser.mjs";
import { COFFER } from "../../src/native-host/extensions.ts";
import { frame, readMessages } from "../../src/native-host/framing.ts";
import { afterEachFile } from "../support/cleanup.js";
import { PASSPHRASE, scratchVault } from "../support/home.js";

export const PATIENCE_MS = 45_000;
export const EXTENSION = `chrome-extension://${COFFER.chromiumIds[0]}`;

const endings = [];

afterEachFile(async () => {
  for (const end of endings.splice(0).reverse()) await end();
});

/** Retries until `check` stops throwing, and returns its result. */
export const eventually = (check) => vi.waitFor(check, { timeout: PATIENCE_MS, interval: 50 });

const TYPES = { password: "password", passkey: "password", totp: "totp" };
const typeOf = (name) => (/^(url( \d+)?|passkey site)$/.test(name) ? "url" : (TYPES[name] ?? "text"));

/** An entry's draft from `{ title, category, tags, archived, ...fields by name }`. */
export function draftOf({ title, category, tags, archived, ...named }) {
  const fields = Object.entries(named).map(([name, value]) => ({ name, type: typeOf(name), value }));
  return { title, category, tags, archived, fields };
}

/** A vault with `entries`, as `draftOf` takes them, that the agent has unlocked. */
export async function vaultWith(entries = []) {
  const home = await scratchVault();
  if (entries.length > 0) {
    const { openLocalVault } = await import("../../src/host/local-vault.ts");
    vi.stubEnv("COFFER_HOME", home.cofferHome);
    const { api, close } = await openLocalVault(home.vaultFile(), { passphrase: PASSPHRASE });
    await api.change({ label: "set", operations: entries.map((entry) => ({ op: "create", entry: draftOf(entry) })) });
    close();
  }
  await home.ok(["unlock"]);
  return home;
}

/**
 * One vault and one Chromium for a test file: call it in `beforeAll`. `install` adds flags to `browser install`,
 * `extension` is another extension's folder, and `env` adds to the browser's environment.
 */
export async function startChromium({ entries, home: given, install = [], extension, env, ...options } = {}) {
  const home = given ?? (await vaultWith(entries));
  const profile = home.path("profile");
  const installed = await home.json(["browser", "install", "--browser", "chromium", "--profile", profile, ...install]);
  const sites = await startSites(home.dir);
  endings.push(sites.close);
  // The host must find the vault without the browser's help.
  const { COFFER_HOME: _home, COFFER_PASSPHRASE: _passphrase, ...inherited } = home.env;
  const launch = { profile, sites, extension: extension ?? installed.extension, env: { ...inherited, ...env } };
  const context = await launchWithExtension({ ...launch, ...options });
  endings.push(() => context.close());
  context.setDefaultTimeout(PATIENCE_MS);
  const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent("serviceworker"));

  /** The one tab. `page.shortcut()` presses Alt+Shift+L. */
  const page = context.pages()[0];
  page.shortcut = await shortcutOf(page);
  return {
    home,
    sites,
    context,
    worker,
    page,
    /** Shows `html` at `address` in the one tab. */
    async open(address, html, headers) {
      if (html !== undefined) sites.serve(address, html, headers);
      await page.bringToFront();
      await page.goto(address);
      return page;
    },
    /** The window of the extension's that `action` opens. It is closed with the test. */
    async windowAfter(action) {
      const [opened] = await Promise.all([context.waitForEvent("page"), action()]);
      onTestFinished(() => opened.close());
      return opened;
    },
  };
}

/** The host that `manifest` names, without a browser. `next()` is its next message. */
export function startHost(home, manifest, env) {
  const { path } = JSON.parse(readFileSync(manifest, "utf8"));
  const child = spawn(path, [], { env: { PATH: home.env.PATH, HOME: home.dir, ...env } });
  const closed = once(child, "exit");
  endings.push(() => child.stdin.end() && closed);
  const messages = readMessages(child.stdout);
  return {
    child,
    send: (message) => child.stdin.write(frame(message)),
    next: async () => (await messages.next()).value,
  };
}
