// "Locked" is said only when it is the whole truth.
import { chmodSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Display } from "../support/display.js";
import { CHEAP_COSTS, PASSPHRASE, scratchHome } from "../support/home.js";
import { mockServer } from "../support/server.js";
import { integration } from "../ways-in/rest.js";
import { eventually, GIVEN, lockedHome, PROMPT, rawClient, unlock, unlockedHome } from "./support.js";

describe.concurrent("lock", { timeout: 300_000 }, () => {
  test("reaches a server past any proxy, and fails while that server does not answer", async () => {
    const home = await lockedHome();
    const { server, unlock } = await integration(home);
    const vault = await unlock();
    expect(await home.json(["status"])).toMatchObject({
      locked: true,
      elsewhere: [`unlocked in "coffer serve" (process ${server.child.pid})`],
    });
    // Only Node 24 and later go through a proxy.
    const proxied = [];
    const HTTP_PROXY = await mockServer((request, response) =>
      response.writeHead(502).end(String(proxied.push(request.url))),
    );
    expect(await home.run(["lock"], { env: { NODE_USE_ENV_PROXY: "1", HTTP_PROXY } })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("Locked main."),
    });
    expect([(await vault("GET /v1/entries")).code, proxied]).toEqual(["locked", []]);

    await unlock();
    server.child.kill("SIGSTOP");
    const { code, stderr } = await home.run(["lock"]).finally(() => server.child.kill("SIGCONT"));
    expect(code).toBe(1);
    expect(stderr).toMatch(/"coffer serve" \(process \d+\) does not answer.*may still be unlocked/s);
    expect(stderr).not.toMatch(/is locked|Locked/);
  });

  test("reaches a shell that holds its own keys, which serves nobody else", async () => {
    const home = await lockedHome();
    const terminal = home.terminal(["shell"], GIVEN);
    await terminal.waitFor("coffer:main> ");
    expect((await home.run(["get", "site"])).code).toBe(3);
    expect(await home.ok(["status"])).toMatch(/State +locked\nElsewhere +unlocked in a shell/);
    const shells = join(home.cofferHome, "state", "shells");
    const { request, order } = await rawClient(home, join(shells, readdirSync(shells)[0]));
    const refusals = [await order({ op: "hello", client: "cli" }), await request("get", { entry: "site" })];
    expect(refusals.map(({ error }) => error.code)).toEqual(["forbidden", "forbidden"]);

    expect((await home.run(["lock"])).stderr).toBe("Locked main.\n");
    await terminal.answer("coffer:main (locked)> ", "get site");
    await terminal.answer(PROMPT, PASSPHRASE);
    await terminal.answer("coffer:main> ", "quit");
    await terminal.finish();
    expect(readdirSync(shells)).toEqual([]);
  });

  test("does not vouch for an agent that it refuses to reach, or for a vault that does not exist", async () => {
    const { home } = await unlockedHome();
    expect(await home.run(["lock", "--vault", "mian"])).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/^.*there is no vault mian, so nothing was locked\n$/),
    });
    chmodSync(home.agentFolder, 0o777);
    const { code, stderr } = await home.run(["lock"]);
    chmodSync(home.agentFolder, 0o700);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/open to other users.*may still be unlocked/s)]);
  });

  test("clears a clipboard that still holds that vault's secret, and no other", async ({ onTestFinished }) => {
    const display = await new Display().start();
    onTestFinished(() => display.stop());
    const { home, pid } = await unlockedHome('clipboard-timeout = "off"');
    await home.ok(["init", "work", ...CHEAP_COSTS, "--allow-weak"], GIVEN);
    const { env } = display;
    await home.ok(["copy", "site"], { env });
    await home.ok(["lock", "--vault", "work"]);
    expect(await display.clipboard()).toBe("hunter2");
    // The agent's own locks count as much as the command.
    process.kill(pid, "SIGTERM");
    await eventually(async () => expect(await display.clipboard()).toBe(""));

    await home.ok(["copy", "site"], { env: { ...env, ...GIVEN.env } });
    await home.ok(["lock"]);
    await eventually(async () => expect(await display.clipboard()).toBe(""));

    await unlock(home);
    await home.ok(["copy", "site"], { env });
    await display.copy("a shopping list");
    await home.ok(["lock"]);
    expect(await display.clipboard()).toBe("a shopping list");
  });
});

test("init leaves a vault unlocked if its passphrase was typed, and only then", async () => {
  const home = scratchHome();
  const init = (name) => ["init", name, ...CHEAP_COSTS, "--allow-weak"];
  expect((await home.converse(init("given"))).code).toBe(0);
  delete home.env.COFFER_PASSPHRASE;
  const dialogue = [
    ["New passphrase", PASSPHRASE],
    ["Repeat", PASSPHRASE],
  ];
  expect((await home.converse(init("main"), dialogue)).code).toBe(0);
  await home.set("site", "no question");
  expect((await home.json(["status"])).agent.vaults.map(({ name }) => name)).toEqual(["main"]);
});
