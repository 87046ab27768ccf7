// Firefox, with every name leading to made-up sites on loopback.
import { expect, onTestFinished } from "vitest";
import { startSites } from "../../scripts/extension-browser.mjs";
import { startFirefox } from "../ways-in/firefox.js";
import { eventually } from "./support.js";

const [ALT, SHIFT] = ["\uE00A", "\uE008"];

export async function startFirefoxWithSites(home, { preferences, env } = {}) {
  const sites = await startSites(home.dir);
  onTestFinished(sites.close);
  const { send, run, find } = await startFirefox(home, {
    env,
    flags: ["--remote-allow-system-access"],
    capabilities: { acceptInsecureCerts: true },
    preferences: {
      "network.dns.disabled": false,
      "network.dns.forceResolve": "127.0.0.1",
      "network.socket.forcePort": `443=${sites.tlsPort};80=${sites.plainPort}`,
      "network.proxy.type": 0,
      ...preferences,
    },
  });
  return {
    send,
    run,
    find,
    open: (url, html) => send("Navigate", { url: sites.serve(url, html) }),
    click: async (xpath) => send("ElementClick", { id: await find(xpath) }),
    values: () => run(() => [...document.querySelectorAll("input")].map(({ value }) => value)),
    /** Presses Alt, Shift and the letter. */
    async shortcut(letter = "L") {
      const actions = ["keyDown", "keyUp"].flatMap((type) => [ALT, SHIFT, letter].map((value) => ({ type, value })));
      await send("Marionette:SetContext", { value: "chrome" });
      // The keys are bound a moment after the extension is installed.
      await eventually(async () =>
        expect(await run(() => !!document.querySelector("keyset[id^=ext-keyset] key"))).toBe(true),
      );
      await send("PerformActions", { actions: [{ type: "key", id: "keys", actions }] });
      await send("Marionette:SetContext", { value: "content" });
    },
  };
}
