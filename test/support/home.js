// A scratch COFFER_HOME in which tests run the built CLI. Build first: `node scripts/build.mjs cli`.
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEachFile } from "./cleanup.js";
import { PseudoTerminal } from "./terminal.js";

export const CLI = fileURLToPath(new URL("../../dist/cli/coffer.cjs", import.meta.url));
export const PASSPHRASE = "plum harbour lantern otter";
export const CHEAP_COSTS = ["--kdf-memory", "19", "--kdf-passes", "2", "--kdf-lanes", "1"];

const homes = [];

afterEachFile(() => Promise.all(homes.splice(0).map((home) => home.remove())));

class Home {
  /** The working directory of every command, and its HOME. */
  dir = realpathSync(mkdtempSync(join(tmpdir(), "coffer-test-")));
  cofferHome = join(this.dir, "coffer");
  /** Nothing else is inherited. A call's `env` adds to it, and `undefined` there removes a variable. */
  env = {
    PATH: process.env.PATH,
    HOME: this.dir,
    TMPDIR: this.dir,
    LANG: "C.UTF-8",
    TERM: "xterm",
    COFFER_HOME: this.cofferHome,
    COFFER_PASSPHRASE: PASSPHRASE,
  };
  #terminals = [];

  path(name) {
    return join(this.dir, name);
  }

  get agentFolder() {
    return join(this.cofferHome, "state", "agent");
  }

  vaultFile(name = "main") {
    return join(this.cofferHome, "vaults", `${name}.db`);
  }

  /** Writes a file under `dir` and returns its path. */
  write(name, content) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
    return this.path(name);
  }

  /** Every regular file under `dir`. */
  files() {
    return readdirSync(this.dir, { recursive: true, withFileTypes: true })
      .filter((file) => file.isFile())
      .map((file) => join(file.parentPath, file.name));
  }

  /** Starts the CLI without a terminal and returns the child process. */
  spawn(args, { env, ...options } = {}) {
    return spawn(process.execPath, ["--", CLI, ...args], { cwd: this.dir, env: { ...this.env, ...env }, ...options });
  }

  /** Runs the CLI as a script would. `bytes` is stdout undecoded. */
  run(args, { input, ...options } = {}) {
    const child = this.spawn(args, options);
    const stdout = [];
    const stderr = [];
    child.stdout.on("data", (chunk) => stdout.push(chunk));
    child.stderr.on("data", (chunk) => stderr.push(chunk));
    child.stdin.on("error", () => {}).end(input);
    return new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (code) => {
        const bytes = Buffer.concat(stdout);
        resolve({ code, bytes, stdout: bytes.toString(), stderr: Buffer.concat(stderr).toString() });
      });
    });
  }

  /** Runs a command that must succeed, and returns its stdout. */
  async ok(args, options) {
    const { code, stdout, stderr } = await this.run(args, options);
    if (code !== 0) throw new Error(`coffer ${args.join(" ")} exited with ${code}:\n${stderr}`);
    return stdout;
  }

  async json(args, options) {
    return JSON.parse(await this.ok([...args, "--json"], options));
  }

  /** Stores `value` at `path`. */
  set(path, value, ...flags) {
    return this.ok(["set", path, ...flags], { input: value });
  }

  /** Starts the CLI on a terminal. A string is a shell script instead, in which `coffer` is the CLI. */
  terminal(args, { env } = {}) {
    const commandLine = Array.isArray(args)
      ? [process.execPath, "--", CLI, ...args]
      : ["sh", "-c", `coffer() { "${process.execPath}" -- "${CLI}" "$@"; }; ${args}`];
    const terminal = new PseudoTerminal(commandLine, { cwd: this.dir, env: { ...this.env, ...env } });
    this.#terminals.push(terminal);
    return terminal;
  }

  /** Runs the CLI on a terminal, answering each `[prompt, line]` in turn. Returns `{ code, text, raw }`. */
  async converse(args, dialogue = [], options = {}) {
    const terminal = this.terminal(args, options);
    for (const [prompt, line] of dialogue) await terminal.answer(prompt, line);
    return terminal.finish();
  }

  async remove() {
    await Promise.all(this.#terminals.map((terminal) => terminal.close()));
    // A passphrase typed at a prompt starts an agent. One in another folder ends when its socket is deleted.
    if (existsSync(join(this.agentFolder, "socket"))) await this.run(["lock"]);
    rmSync(this.dir, { recursive: true, force: true, maxRetries: 3 });
  }
}

/** An empty home, removed when the test file ends. */
export function scratchHome() {
  const home = new Home();
  homes.push(home);
  return home;
}

/** A home with the vault `main`, at the lowest costs and without the slow check of its passphrase. Its code is in `home.recoveryCode`. */
export async function scratchVault(...initFlags) {
  const home = scratchHome();
  // Judging the passphrase would take longer than the rest.
  home.recoveryCode = (await home.json(["init", ...CHEAP_COSTS, "--allow-weak", ...initFlags])).recoveryCode;
  return home;
}
