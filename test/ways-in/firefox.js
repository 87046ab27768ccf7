// Firefox, through its Marionette protocol: Playwright drives only a patched build of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { onTestFinished, vi } from "vitest";
import { findBrowser } from "../../scripts/browsers.mjs";

const PATIENCE_MS = 90_000;

/** Messages are a length in bytes, a colon and JSON. */
async function* messagesFrom(socket) {
  let pending = Buffer.alloc(0);
  for await (const chunk of socket) {
    pending = Buffer.concat([pending, chunk]);
    for (let colon = pending.indexOf(":"); colon >= 0; colon = pending.indexOf(":")) {
      const end = colon + 1 + Number(pending.toString("latin1", 0, colon));
      if (end > pending.length) break;
      yield JSON.parse(pending.subarray(colon + 1, end));
      pending = pending.subarray(end);
    }
  }
}

/** Starts it with a profile in `home`, into whose folder `downloads` it downloads. */
export async function startFirefox(home, options = {}) {
  const preferences = {
    "marionette.port": 0,
    "browser.download.folderList": 2,
    "browser.download.dir": home.path("downloads"),
    "browser.download.alwaysOpenPanel": false,
    "network.dns.disabled": true,
    "network.captive-portal-service.enabled": false,
    "network.connectivity-service.enabled": false,
    ...options.preferences,
  };
  const lines = Object.entries(preferences).map((pair) => `user_pref(${JSON.stringify(pair).slice(1, -1)});`);
  home.write("profile/user.js", lines.join("\n"));
  const flags = [
    "--headless",
    "--marionette",
    "--no-remote",
    "--profile",
    home.path("profile"),
    ...(options.flags ?? []),
  ];
  const env = { PATH: process.env.PATH, HOME: home.dir, ...options.env };
  const child = spawn(findBrowser("COFFER_FIREFOX", ["firefox-esr", "firefox"]), flags, { env, stdio: "ignore" });
  const exited = once(child, "exit");
  onTestFinished(() => child.kill() && exited);

  const readPort = () => Number(readFileSync(home.path("profile/MarionetteActivePort"), "utf8").match(/\d+/)[0]);
  const socket = connect(await vi.waitFor(readPort, { timeout: PATIENCE_MS }), "127.0.0.1");
  const messages = messagesFrom(socket);
  await messages.next();

  async function send(command, parameters = {}) {
    const text = JSON.stringify([0, 1, command.includes(":") ? command : `WebDriver:${command}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = (await messages.next()).value;
    if (error) throw new Error(`${command}: ${error.message}`);
    // Lists and new windows come without the wrapper.
    return result && "value" in result ? result.value : result;
  }
  await send("NewSession", { timeouts: { implicit: PATIENCE_MS }, ...options.capabilities });
  const find = async (value) => Object.values(await send("FindElement", { using: "xpath", value }))[0];

  return {
    send,
    find,
    click: async (text) => send("ElementClick", { id: await find(`//body//*[text()][normalize-space()="${text}"]`) }),
    async type(label, text) {
      const id = await find(`//input[@aria-label="${label}" or @id=//label[normalize-space()="${label}"]/@for]`);
      await send("ElementSendKeys", { id, text });
    },
    run: (work, ...args) => send("ExecuteScript", { script: `return (${work})(...arguments)`, args }),
  };
}
