import { chmodSync, readFileSync, rmSync } from "node:fs";
import { beforeAll, beforeEach, describe, expect, test } from "vitest";
import { generatorOptions, idleLockTime, loadConfig } from "../../src/host/config/config.ts";
import { SETTINGS } from "../../src/host/config/settings.ts";
import { CLI, PASSPHRASE, scratchVault } from "../support/home.js";

let home;
const configure = (toml) => home.write("coffer/config.toml", toml);
const load = (env = {}, vault = undefined) => loadConfig({ env: { COFFER_HOME: home.cofferHome, ...env }, vault });

beforeAll(async () => {
  home = await scratchVault();
});

beforeEach(() => rmSync(home.path("coffer/config.toml"), { force: true }));

describe("config", () => {
  test("shows each value with its origin: file, section, environment, flag", async () => {
    configure(`default-vault = "home"\nlock-after = "2h"\nrotate-after = 30\nagent = false
      [vault.work]\nrotate-after = "1 week"\nagent = false\n[vault.home]\nlock-after = "1 min"`);
    const settings = await home.json(["config", "--vault", "work"], {
      env: { COFFER_AGENT: "on", COFFER_VAULT: "other" },
    });
    expect(Object.fromEntries(settings.map(({ key, value, origin }) => [key, [value, origin]]))).toMatchObject({
      "lock-after-idle": ["15 minutes", "default"],
      "lock-after": ["2 hours", "file"],
      "rotate-after": ["7 days", "section"],
      agent: [true, "environment"],
      "default-vault": ["work", "flag"],
    });
    expect(await home.ok(["config"])).toMatch(/^lock-after +"1 minute" +\[vault.home\] in /m);
  });

  test("names an unknown key and goes on", async () => {
    configure("lock-aftr = 1\n[vault.x.generator]\nlenght = 3");
    const { code, stderr } = await home.run(["config"]);
    expect(code).toBe(0);
    expect(stderr).toContain('unknown key "lock-aftr"');
    expect(stderr).toContain('unknown key "vault.x.generator.lenght"');
  });

  test.each([
    ['lock-after = "soon"', /lock-after must be a time.*config.toml/],
    ["generator.length = -4", /generator.length must be a whole number/],
    ["agent = true\nagent = ", /config.toml, line 2/],
  ])("refuses %j", async (toml, message) => {
    configure(toml);
    await expect(load()).rejects.toThrow(message);
  });

  test("reads a file as Windows saves it", async () => {
    for (const encoding of ["utf8", "utf16le"]) {
      configure(Buffer.from("\ufeffagent = false\r\n", encoding));
      expect((await load()).values.agent).toBe(false);
    }
  });

  test("wins over a vault's settings, which win over the defaults", async () => {
    const settings = { lockMinutes: 2, generator: { length: 30, symbols: false } };
    expect(idleLockTime(await load(), settings)).toBe(120_000);
    const config = await load({ COFFER_LOCK_AFTER_IDLE: "15", COFFER_GENERATOR_LENGTH: "24" });
    expect(idleLockTime(config, settings)).toBe(900_000);
    expect(generatorOptions(config, settings)).toMatchObject({ length: 24, symbols: false });
  });

  test("has every setting in the manual", () => {
    const manual = readFileSync(new URL("../../docs/reference/config.md", import.meta.url), "utf8");
    expect(Object.keys(SETTINGS).filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
  });
});

describe("hooks", () => {
  test("get the path as an argument and the secret on stdin, and write to stderr", async () => {
    const path = "a/$(touch pwned) 'b'";
    configure(`[hooks]\npost-set = "echo set:"\npost-get = 'echo "get: $1 $(cat) $COFFER_PASSPHRASE."; exit 3'`);
    const set = await home.run(["set", path], { input: "s3cret" });
    expect(set).toMatchObject({ code: 0, stdout: "", stderr: expect.stringContaining(`set: ${path}\n`) });
    const { code, stdout, stderr } = await home.run(["get", path]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: "s3cret\n" });
    expect(stderr).toBe(`get: ${path} s3cret .\nwarning: the post-get hook failed (exit status 3)\n`);
    expect(home.files()).not.toContain(home.path("pwned"));
  });

  test("that call Coffer do not start themselves again", async () => {
    await home.set("loop", "once");
    configure(`hooks.post-get = "COFFER_PASSPHRASE='${PASSPHRASE}' '${process.execPath}' '${CLI}' get"`);
    expect(await home.run(["get", "loop"])).toMatchObject({ stdout: "once\n", stderr: "once\n" });
  });

  test("come neither from a vault's folder nor from a file that others can change", async () => {
    await home.set("quiet", "x");
    const hook = 'hooks.post-get = "echo ran"';
    home.write("coffer/vaults/config.toml", hook);
    home.write("config.toml", hook);
    expect((await home.run(["get", "quiet", "--vault", home.vaultFile()])).stderr).toBe("");
    chmodSync(configure(hook), 0o666);
    expect((await home.run(["get", "quiet"])).stderr).toMatch(/^warning: ignoring "hooks.post-get".*other users.*\n$/);
  });
});

describe("generate", () => {
  test("prints the password alone, and the entropy on stderr", async () => {
    const { stdout, stderr } = await home.run(["generate", "--words", "4", "--separator", " ", "--suffix", "!"]);
    expect(stdout).toMatch(/^[a-z]+( [a-z]+){3}!\n$/);
    expect(stderr).toBe("Entropy: 51.6 bits\n");
  });

  test("takes defaults from the config, and flags over them", async () => {
    configure("[generator]\nwords = 3\nsymbols = false");
    expect(await home.ok(["generate"])).toMatch(/^[a-z]+-[a-z]+-[a-z]+\n$/);
    expect(await home.ok(["generate", "--length", "40", "--no-uppercase", "--count", "2"])).toMatch(
      /^([a-z\d]{40}\n){2}$/,
    );
  });

  test("uses an outside command, also for set, and ignores one that fails", async () => {
    configure(`generator.command = "echo from-outside"`);
    expect(await home.ok(["generate"])).toBe("from-outside\n");
    await home.ok(["set", "made", "--generate"]);
    expect(await home.ok(["get", "made"])).toBe("from-outside\n");
    configure(`generator.command = "echo half; exit 1"`);
    const failed = await home.run(["generate"]);
    expect(failed).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^\S{24}\n$/),
      stderr: expect.stringContaining("generator.command failed"),
    });
  });
});
