import { existsSync, readFileSync, rmSync, statfsSync } from "node:fs";
import { dirname } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { openLocalVault } from "../../src/host/local-vault.ts";
import { CLI, PASSPHRASE, scratchVault } from "../support/home.js";

const TMPFS = 0x01021994;
let home;

beforeAll(async () => {
  home = await scratchVault();
});

/** An editor that runs `script` on the file "$1". In it, `coffer` is another process on the same vault. */
function editor(script) {
  const coffer = `coffer() { COFFER_PASSPHRASE='${PASSPHRASE}' '${process.execPath}' '${CLI}' "$@"; }`;
  return { env: { EDITOR: `sh ${home.write("editor.sh", `set -e\n${coffer}\n${script}`)}` } };
}

const read = (name) => readFileSync(home.path(name), "utf8");
const paths = async (folder) => (await home.json(["ls", folder])).map(({ path }) => path).sort();

describe("edit", () => {
  test("adds, changes, moves and deletes in a folder as one step, and asks before deleting", async () => {
    await Promise.all(["a", "b", "c"].map((name) => home.set(`f/${name}`, `old-${name}`)));
    const changes = editor(`sed -i -e 's/old-a/0123/' -e 's,f/b,f/sub/b,' -e '/f\\/c/,$d' "$1"
      printf 'path: f/d\\nfields:\\n  password: no\\n' >> "$1"`);
    expect(await home.run(["edit", "f"], changes)).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
    expect(await paths("f")).toEqual(["f/a", "f/b", "f/c"]);

    const { code, text } = await home.converse(["edit", "f/"], [["to the trash?", "y"]], changes);
    expect(code).toBe(0);
    expect(text).toContain("change  f/a: password\nmove    f/b -> f/sub/b\nadd     f/d\ndelete  f/c\n");
    expect(await paths("f")).toEqual(["f/a", "f/d", "f/sub/b"]);
    expect([await home.ok(["get", "f/a"]), await home.ok(["get", "f/d"])]).toEqual(["0123\n", "no\n"]);
    await home.ok(["undo"]);
    expect(await paths("f")).toEqual(["f/a", "f/b", "f/c"]);
  });

  test.each([
    ["ends", "true", 0],
    ["fails", "exit 1", 1],
    // It stays until Coffer has gone, which might otherwise hear of its end before the signal.
    ["ends Coffer", 'pid=$(echo "$1" | cut -d- -f3); kill $pid; while kill -0 $pid; do sleep 0.05; done', null],
  ])("uses a private file in memory, which is gone when the editor %s", async (_, ending, exitCode) => {
    const script = `touch "$1.swp"; stat -c '%a %n' "$1" "$(dirname "$1")" > seen; env > environment; ${ending}`;
    expect((await home.run(["edit", "f/a"], editor(script))).code).toBe(exitCode);
    const [, file] = /^600 (.+)\n700 /.exec(read("seen"));
    expect(statfsSync(dirname(dirname(file))).type).toBe(TMPFS);
    expect(existsSync(dirname(file))).toBe(false);
    expect(read("environment")).not.toContain(PASSPHRASE);
  });

  test("asks before it uses the disk", async () => {
    const noMemory = home.write("no-memory.cjs", 'require("node:fs").statfsSync = () => ({ type: 0 });');
    const env = { ...editor('echo "$1" > seen').env, NODE_OPTIONS: `--require ${noMemory}` };
    expect(await home.run(["edit", "f/a"], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("to the disk"),
    });
    await home.ok(["edit", "f/a", "--yes"], { env });
    expect(dirname(dirname(read("seen")))).toBe(home.dir);
  });

  test("reopens after a slip, with the text intact and the line named", async () => {
    await home.set("slip", "before");
    const script = `if grep -q 'NOT SAVED' "$1"; then cp "$1" reopened; sed -i "s/!after #1/'&'/" "$1"
      else sed -i 's/before/!after #1/' "$1"; fi`;
    await home.ok(["edit", "slip"], editor(script));
    const lines = read("reopened").split("\n");
    expect(lines[/line (\d+)/.exec(lines[0])[1] - 1]).toBe("  password: !after #1");
    expect(await home.ok(["get", "slip"])).toBe("!after #1\n");
  });

  test("gives up on a slip that stays, and takes an emptied file as a change of mind", async () => {
    const { code, stderr } = await home.run(["edit", "f/a"], editor(`sed -i 's/old-a/[secret/' "$1"`));
    expect({ code, quotes: stderr.includes("secret") }).toEqual({ code: 2, quotes: false });
    await home.ok(["edit", "f", "--yes"], editor(': > "$1"'));
    expect(await home.ok(["get", "f/a"])).toBe("old-a\n");
  });

  test("leaves no file behind after Ctrl-C while it saves", async () => {
    await home.set("interrupted", "before");
    const config = home.write("coffer/config.toml", `hooks.post-set = "kill -INT $PPID; sleep 0.2 #"`);
    const result = await home.run(["edit", "interrupted"], editor(`sed -i s/before/after/ "$1"; echo "$1" > seen`));
    rmSync(config);
    expect(result.code).toBe(0);
    expect(existsSync(read("seen").trim())).toBe(false);
  });

  test("starts a new entry from an outline, and makes none if that is left as it is", async () => {
    const create = (script) => home.converse(["edit", "new/one"], [["Create it?", "y"]], editor(script));
    expect((await create("true")).text).toContain("Nothing changed.");
    expect((await create(`sed -i 's/^  password:/& 007/' "$1"`)).text).toContain("add     new/one");
    expect(await home.ok(["get", "new/one"])).toBe("007\n");
  });

  test("merges what another process changes meanwhile", async () => {
    await Promise.all(["a", "b", "c", "d"].map((name) => home.set(`m/${name}`, `old-${name}`)));
    const script = `echo theirs | coffer set m/a --field notes; echo theirs | coffer set m/b
      coffer rm m/c --yes; echo theirs | coffer set m/d
      sed -i -e 's/old-/mine-/' -e '/m\\/d/,$d' "$1"`;
    const { code, stderr } = await home.run(["edit", "m"], editor(script));
    expect(code).toBe(0);
    expect(stderr).toMatch(/m\/b: password\n +password was also changed meanwhile.*keep +m\/d/s);
    const { entries } = JSON.parse(await home.ok(["export", "--format", "json", "--yes"]));
    const values = entries
      .filter(({ folder }) => folder === "m")
      .map(({ title, fields }) => [title, fields.map(({ value }) => value)]);
    expect(Object.fromEntries(values)).toEqual({
      a: ["mine-a", "theirs"],
      b: ["mine-b"],
      c: ["mine-c"],
      d: ["theirs"],
    });
  });

  test("asks for the passphrase again when the vault locks while the editor is open", async () => {
    const { env } = editor(`sed -i 's/old-b/after-lock/' "$1"; coffer lock`);
    const unlock = ["Passphrase for main: ", PASSPHRASE];
    const { code } = await home.converse(["edit", "f/b"], [unlock, unlock], {
      env: { ...env, COFFER_PASSPHRASE: undefined },
    });
    expect(code).toBe(0);
    expect(await home.ok(["get", "f/b"])).toBe("after-lock\n");
  });

  test("is refused where the vault's settings forbid it", async () => {
    const strict = await scratchVault();
    const credentials = { passphrase: PASSPHRASE };
    process.env.COFFER_HOME = strict.cofferHome;
    const { api, close } = await openLocalVault(strict.vaultFile(), credentials);
    await api.changeSettings({ settings: { allowRawEditing: false }, credentials });
    close();
    expect(await strict.run(["edit"], editor("true"))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("do not allow"),
    });
  });
});
