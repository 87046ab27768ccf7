import { beforeAll, expect, test } from "vitest";
import { scratchVault } from "../support/home.js";

let home;
beforeAll(async () => {
  home = await scratchVault();
});

test("a script is refused with flags that work, and a terminal is asked", async () => {
  home.write("lastpass.csv", "url,username,password,totp,extra,name,grouping,fav\n,ann,a&amp;b,,,shop,,0\n");
  const refused = await home.run(["import", "lastpass.csv", "--yes"]);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/line 2.*HTML/) });
  const [flags] = /--assume \S+/.exec(refused.stderr);
  await home.ok(["import", "lastpass.csv", "--into", "kept", ...flags.split(" ")]);
  expect(await home.ok(["get", "kept/shop"])).toBe("a&amp;b\n");

  await home.converse(["import", "lastpass.csv"], [["Choose 1-3: ", "2"]]);
  expect(await home.ok(["get", "shop"])).toBe("a&b\n");
  await home.ok(["history", "shop", "--restore", "1"]);
  expect(await home.ok(["get", "shop"])).toBe("a&amp;b\n");
});

test("the preview shows which column became what, and a review changes it", async () => {
  home.write("list.csv", "Site,Login,Password,New\nbank,ann,Zq7#plum,k3-Teal!x\n");
  const dry = await home.run(["import", "list.csv", "--dry-run"]);
  expect(dry.stderr).toMatch(/3 +Password +passwords +password\n +4 +New +passwords +a field/);
  expect((await home.run(["import", "list.csv", "--review"])).code).toBe(2);

  const { code, text } = await home.converse(
    ["import", "list.csv", "--review"],
    [
      ["Choose 1-3: ", "2"],
      ["Choose 1-4: ", "4"],
      ["Choose 1-17: ", "3"],
      ["Choose 1-3: ", "1"],
    ],
  );
  expect(code).toBe(0);
  expect(text).not.toMatch(/plum|Teal/);
  expect(await home.ok(["get", "bank"])).toBe("k3-Teal!x\n");
});

test("a long note becomes an attachment, and another entry past a limit is named", async () => {
  const long = "é".repeat(600_000);
  home.write("big.csv", `title,password,notes,totp\ndiary,p,${long},\nhuge,${long},,\nsmall,q,,not a code!\n`);
  const importing = ["import", "big.csv", "--into", "big"];
  const refused = await home.run(importing);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/big\/huge.*1 MiB.*--yes.*other 2/s) });
  expect(await home.json(["search", "big"])).toEqual([]);

  const { text } = await home.converse(importing, [["Import the other 2 entries? [y/N] ", "y"]]);
  expect(text).toMatch(/attachment of: big\/diary.*gives no code.*big\/small/s);
  const { entries } = JSON.parse(await home.ok(["export", "big", "--format", "json", "--yes"]));
  expect(entries[0].attachments).toEqual([{ name: "notes.txt", base64: Buffer.from(long).toString("base64") }]);
  expect(await home.json([...importing, "--yes"])).toMatchObject({
    unchanged: 2,
    skipped: [{ item: expect.stringContaining("big/huge") }],
  });
});
