import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { commandHint, Hints } from "../../src/cli/hints.ts";
import { locateCommand, parseOptions } from "../../src/cli/parse.ts";
import { COMMANDS } from "../../src/cli/table.ts";
import { CHEAP_COSTS, CLI, PASSPHRASE, scratchVault } from "../support/home.js";

const VAULT = "Ada's $work";
const HIDDEN = { env: { COFFER_HIDDEN_PASSPHRASE: "copper meadow falcon thimble" } };
let home;
let work;

beforeAll(async () => {
  home = await scratchVault();
  home.write("my passphrase", `other ${PASSPHRASE}`);
  home.write("-key", "a key file");
  work = ["--vault", VAULT, "--passphrase-file", "my passphrase", "--key-file=-key"];
  await home.ok(["init", ...CHEAP_COSTS, "--allow-weak", ...work]);
  await home.set("in-main", "pw");
  await home.set("a", "pw", ...work);
});

/** Gives the first hint in `text` to a real shell, as one who copies it would. */
function follow(text, env = {}) {
  const [, line] = /"(coffer [^"]*)"/.exec(text);
  const script = `coffer() { "${process.execPath}" -- "${CLI}" "$@"; }; ${line}`;
  const options = { cwd: home.dir, env: { ...home.env, ...env }, encoding: "utf8", stdio: "pipe" };
  return execFileSync("sh", ["-c", script], options);
}

const paths = async (flags = [], options = {}) => (await home.json(["ls", ...flags], options)).map(({ path }) => path);

test("the hint after rm and import undoes them in their own vault, however that was named", async () => {
  follow((await home.run(["rm", "a", "--yes", ...work])).stderr);
  const file = home.write("one.csv", "name,url,username,password\nsite,,me,secret\n");
  follow((await home.run(["import", file, ...work.slice(2)], { env: { COFFER_VAULT: VAULT } })).stderr);
  expect([await paths(work), await paths()]).toEqual([["a"], ["in-main"]]);
});

test("hints in errors and on stdout mean the same vault, and an entry's name is not taken for one", async () => {
  const { stderr } = await home.run(["get", "coffer backup", ...work]);
  expect(stderr).toContain('there is no entry "coffer backup"\n');
  expect(follow(stderr.split("\n")[1])).toMatch(/^\w{8} {2}a\n$/);
  expect(await home.ok(["audit", ...work])).toContain(
    `"coffer set PATH --generate --vault 'Ada'\\''s $work' --key-file=-key`,
  );
  expect((await home.run(["ls", "--vault", "new"])).stderr).toContain(
    '"coffer init --vault new" creates a vault, and "coffer vaults" lists them',
  );
});

test("a hidden entry's hint has --hidden, and does not name undo, which could not reverse it", async () => {
  await home.ok(["hide", "a", "--allow-weak", ...work], HIDDEN);
  follow((await home.run(["rm", "a", "--yes", "--hidden", ...work], HIDDEN)).stderr, HIDDEN.env);
  expect(await paths([...work, "--hidden"], HIDDEN)).toEqual(["a"]);
});

test("a command gains only what it takes and lacks", async () => {
  const hints = new Hints(COMMANDS, [], { vault: "w", keyFile: "k", passphraseFile: "/dev/fd/63" });
  await hints.carryHidden();
  for (const [text, completed = text] of [
    ['"coffer undo"', '"coffer undo --vault w --key-file k"'],
    ['"coffer conflicts resolve PATH"', '"coffer conflicts resolve PATH --vault w --key-file k --hidden"'],
    ['"coffer ls --hidden"', '"coffer ls --hidden --vault w --key-file k"'],
    ['"coffer recover"', '"coffer recover --vault w"'],
    [commandHint("get", "--", '-a "b"'), `"coffer get --vault w --key-file k --hidden -- '-a "b"'"`],
    ['"coffer lock", "coffer set --help", "coffer ls --vault x", "coffer beans"'],
    ["run 'coffer sync' on the other device"],
  ]) {
    expect(hints.complete(text)).toBe(completed);
  }
});

test("every command that the source quotes exists, with its options", async () => {
  const root = fileURLToPath(new URL("../../src", import.meta.url));
  const files = readdirSync(root, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  const quoted = files.flatMap((name) =>
    [...readFileSync(join(root, name), "utf8").matchAll(/^.*?['`][^'`\n]*?"coffer ([a-z][^"\n]*)"/gm)]
      .filter(([line]) => !/^\s*(\/\/|\/?\*)/.test(line))
      .map(([, words]) => words.replace(/\$\{.*?\}/g, "1")),
  );
  expect(quoted.length).toBeGreaterThan(50);
  for (const line of new Set(quoted)) {
    const located = await locateCommand(COMMANDS, line.split(" "));
    expect(located.command, line).toBeDefined();
    expect(() => parseOptions(located), line).not.toThrow();
  }
});
