// The reference is made from the declarations. `npm run docs` writes it anew.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandReference, withSettingsTable } from "../../scripts/manual.mjs";

const REMEDY = 'the reference is out of date: run "npm run docs"';

test("the reference of commands is current", async () => {
  await expect(await commandReference(), REMEDY).toMatchFileSnapshot("../../docs/reference/commands.md");
});

test("the table of settings is current", async () => {
  const page = readFileSync(new URL("../../docs/reference/config.md", import.meta.url), "utf8");
  await expect(withSettingsTable(page), REMEDY).toMatchFileSnapshot("../../docs/reference/config.md");
});
