import { beforeAll, expect, test } from "vitest";
import { exportOf, hidden } from "../safety/support.js";
import { scratchVault } from "../support/home.js";

let home;
beforeAll(async () => {
  home = await scratchVault();
  await home.ok(["import", "-"], { input: exportOf("work", 3) });
});

const tags = async () => (await home.json(["ls"])).map((entry) => entry.tags.join("+"));

test("tags many entries as one step, or none", async () => {
  await home.ok(["tag", "work/entry-0", "--add", "a"]);
  expect((await home.run(["tag", "-r", "work", "--add", "a"])).stderr).toBe(
    'Changed the tags of 2 entries (1 other needed no change). "coffer undo" reverses that.\n',
  );
  await home.ok(["tag", "work/entry-0", "work/entry-1", "--add", "b", "--add", "c", "--remove", "A"]);
  expect(await home.json(["tag"])).toEqual([
    { tag: "a", entries: 1 },
    { tag: "b", entries: 2 },
    { tag: "c", entries: 2 },
  ]);
  expect(await home.ok(["tag", "work/entry-0"])).toBe("b\nc\n");
  expect((await home.run(["tag", "work/entry-0", "--add", "b"])).stderr).toBe("Nothing changed in work/entry-0.\n");
  expect((await home.run(["tag", "work/entry-2", "missing", "--add", "d"])).code).toBe(4);
  for (const refused of [
    ["--add", "d"],
    ["work", "--add", "d"],
    ["work/entry-0", "--add", " "],
  ]) {
    expect((await home.run(["tag", ...refused])).code).toBe(2);
  }
  await home.ok(["undo"]);
  expect(await tags()).toEqual(["a", "a", "a"]);
});

test("leaves a loop's input to the loop", async () => {
  await home.converse(`printf 'work/entry-%s\\n' 0 1 2 | while read p; do coffer tag "$p" --add x --remove a; done`);
  expect(await tags()).toEqual(["x", "x", "x"]);
  expect(await home.ok(["get", "work/entry-0"])).toBe("secret-0\n");
});

test("a final slash means the folder alone", async () => {
  await home.set("Work", "an entry");
  expect(await home.json(["tag", "-r", "work/", "--add", "y"])).toHaveLength(3);
  await home.ok(["hide", "work/", "--allow-weak"], hidden());
  expect(await home.json(["ls"])).toMatchObject([{ path: "Work", tags: [] }]);
  expect((await home.run(["ls", "work/"])).code).toBe(4);
  await home.ok(["hide", "work"], hidden());
  await home.ok(["unhide", "work/"], hidden());
  expect(await tags()).toEqual(["x+y", "x+y", "x+y"]);
});
