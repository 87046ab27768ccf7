// How the key holder asks a person for a client that has no terminal. The prompt in the app is in ways-in/unlock-once.
import { execFile } from "node:child_process";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { Display } from "../support/display.js";
import { CHEAP_COSTS, CLI, PASSPHRASE, scratchHome } from "../support/home.js";
import { eventually, GIVEN, gitAsks, lockedHome, rawClient, unlock, withForge } from "./support.js";

const ANSWER = "username=ada\npassword=token\n";

async function displayFor({ onTestFinished }) {
  const display = await new Display().start();
  onTestFinished(() => display.stop());
  const window = () => display.run("xdotool", "search", "--onlyvisible", "--name", "^Coffer$");
  return {
    env: display.env,
    gone: () => eventually(() => expect(window()).rejects.toThrow()),
    async press(...keys) {
      const id = (await eventually(window)).trim().split("\n").at(-1);
      await display.run("xdotool", "windowfocus", "--sync", id, ...keys);
    },
    window,
  };
}

describe.concurrent("a prompt", { timeout: 300_000 }, () => {
  test("in curses names who asks, gives another try, and unlocks for everyone", async ({ onTestFinished }) => {
    const home = scratchHome();
    const passphrase = "Zoë's 100%25 plum harbour";
    home.env.COFFER_PASSPHRASE = passphrase;
    await home.ok(["init", ...CHEAP_COSTS, "--allow-weak"]);
    await home.set("forge", "token", "--username", "ada", "--url", "https://forge.test");
    delete home.env.COFFER_PASSPHRASE;
    home.write("coffer/config.toml", 'pinentry = "pinentry-curses"');
    home.write("request", "protocol=https\nhost=forge.test\n\n");
    const tmux = async (...args) =>
      (await promisify(execFile)("tmux", ["-u", "-S", home.path("tmux"), ...args], { env: home.env, cwd: home.dir }))
        .stdout;
    const helper = `credential.helper=!"${process.execPath}" "${CLI}" git-credential`;
    await tmux(
      "new-session",
      "-d",
      "-x",
      "100",
      `git -c '${helper}' credential fill <request >answer 2>errors; echo ended; read _`,
    );
    onTestFinished(() => tmux("kill-server"));
    const shows = (text) => eventually(async () => expect(await tmux("capture-pane", "-p")).toContain(text));

    await shows("git asks to get the password for https://forge.test.");
    await shows("Enter the passphrase of the vault main.");
    await tmux("send-keys", "a slip", "Enter");
    await shows("Wrong passphrase.");
    await tmux("send-keys", passphrase, "Enter");
    await shows("ended");
    expect(readFileSync(home.path("answer"), "utf8")).toContain(ANSWER);
    expect(await home.ok(["get", "forge"])).toBe("token\n");
  });

  test("in a window unlocks, proves for one command, asks for consent, and can be cancelled", async (context) => {
    const { env, press, gone } = await displayFor(context);
    const home = await withForge('pinentry = "pinentry-gtk-2"\nask-before-reveal = true');
    const answered = async (asking, ...keys) => (await Promise.all([asking, press(...keys)]))[0];
    const typed = ["type", "--args", "1", PASSPHRASE, "key", "Return"];
    expect(await answered(gitAsks(home, env), "key", "Escape")).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("cancelled"),
    });
    for (const _ of ["to unlock", "to reveal"]) {
      await gone();
      expect((await answered(gitAsks(home, env), ...typed)).stdout).toBe(ANSWER);
    }
    // The command line raises none, though it has the same display.
    expect((await home.run(["get", "forge"], { env })).code).toBe(3);

    const { order } = await rawClient(home);
    await order({ op: "hello", client: "git" });
    const prompt = { purpose: "sign", variables: { ...env, PATH: process.env.PATH } };
    const consent = () => order({ op: "consent", file: home.vaultFile(), prompt });
    await gone();
    // Enter alone denies, so a key that was meant for another window allows nothing.
    expect((await answered(consent(), "key", "Return")).error.code).toBe("forbidden");
    await gone();
    expect(await answered(consent(), "key", "Tab", "Return")).not.toHaveProperty("error");
  });

  test("goes when its time is up, and at a lock", async (context) => {
    const { env, window, gone } = await displayFor(context);
    const home = await withForge('pinentry = "pinentry-gtk-2"');
    const unanswered = { code: 3, stdout: "" };
    expect(await gitAsks(home, { ...env, COFFER_PROMPT_TIMEOUT: "1" })).toMatchObject({
      ...unanswered,
      stderr: expect.stringContaining("not answered"),
    });
    await gone();
    const asking = gitAsks(home, { ...env, COFFER_PROMPT_TIMEOUT: "1 hour" });
    await eventually(window);
    await home.ok(["lock"]);
    expect(await asking).toMatchObject(unanswered);
    await gone();
  });

  test("falls to askpass where pinentry can show nothing, and starts no agent where that is off", async () => {
    const home = await withForge('pinentry = "pinentry-curses"\nagent = false');
    const SSH_ASKPASS = home.write("askpass", `#!/bin/sh\nprintf %s "$1" > "$HOME/asked"\necho '${PASSPHRASE}'`);
    chmodSync(SSH_ASKPASS, 0o700);
    // No display is opened: the curses pinentry has no use for one, and nor has this askpass.
    const env = { SSH_ASKPASS, WAYLAND_DISPLAY: "none" };
    expect((await gitAsks(home, env)).stdout).toBe(ANSWER);
    expect(readFileSync(home.path("asked"), "utf8")).toMatch(
      /^git asks to get the password for https:..forge.test\.\n/,
    );
    expect(existsSync(home.agentFolder)).toBe(false);

    const nobody = { code: 3, stdout: "", stderr: expect.stringContaining("nobody to ask") };
    expect(await gitAsks(home, { SSH_ASKPASS })).toMatchObject(nobody);
    expect(await gitAsks(home, { ...env, COFFER_PROMPT_TIMEOUT: "off" })).toMatchObject(nobody);
    expect((await gitAsks(home, GIVEN.env)).stdout).toBe(ANSWER);
  });
});

test("a script turns prompts off for itself, whatever the agent was started with", async () => {
  const home = await withForge('ask-before-reveal = true\npinentry = "false"');
  await unlock(home);
  const SSH_ASKPASS = home.write("askpass", `#!/bin/sh\necho '${PASSPHRASE}'`);
  chmodSync(SSH_ASKPASS, 0o700);
  const env = { SSH_ASKPASS, WAYLAND_DISPLAY: "none" };
  expect(await gitAsks(home, { ...env, COFFER_PROMPT_TIMEOUT: "off" })).toMatchObject({ code: 3, stdout: "" });
  expect((await gitAsks(home, env)).stdout).toBe(ANSWER);
});

test("each kind of client gets its own requests and orders, and cannot become another", async () => {
  const home = await lockedHome("ask-before-reveal = true");
  await unlock(home);
  const as = async (client) => {
    const raw = await rawClient(home);
    expect(await raw.order({ op: "hello", client })).toEqual({});
    return raw;
  };
  const [git, app, cli] = [await as("git"), await as("app"), await as("cli")];
  const prompt = { purpose: "x", variables: {} };
  const refusals = [
    await git.request("export", { format: "json" }),
    await git.order({ op: "hello", client: "cli" }),
    await git.order({ op: "lock" }),
    await app.request("addRemote", { address: { kind: "folder", path: home.path("elsewhere") } }),
    await app.request("get", { entry: "site" }, { prompt }),
    await cli.request("get", { entry: "site" }, { prompt }),
  ];
  expect(refusals.map(({ error }) => error.code)).toEqual(Array(6).fill("forbidden"));

  const get = (more) => app.request("get", { entry: "site" }, more);
  expect((await get({ action: 1, proof: { passphrase: PASSPHRASE } })).result.value).toBe("hunter2");
  expect((await get({ action: 1 })).result.value).toBe("hunter2");
  expect([await get({ action: 2 }), await get()]).toMatchObject([{ needsProof: true }, { needsProof: true }]);
});
