import { expect, test } from "vitest";
import { openPage, servePage, startServe, unlock } from "../support/browser.js";
import { PASSPHRASE, scratchHome } from "../support/home.js";
import { addLogin, click, createVault, expectDiscreet, lists, sees, soon, stored } from "./steps.js";

const ADDRESSES = /^\/(assets\/[\w.-]+|internal\/\w+|v1\/sessions)?$/;

test("coffer serve, from the first run to reopening", async () => {
  const home = scratchHome();
  const page = await servePage(home);
  const { server } = page;
  const tokens = new Set();
  page.on("request", (request) => request.url().endsWith("/news") && tokens.add(request.headers().authorization));

  await createVault(page);
  expect(page.url()).toBe(`${server.origin}/`);
  await addLogin(page, "Bank", "tangerine-77");
  expect(await home.ok(["get", "Bank"])).toBe("tangerine-77\n");
  await home.set("Library", "from the terminal");
  await lists(page, ["Bank", "Library"]);
  expect(await stored(page)).toEqual({ session: ["coffer-session"], other: [] });

  // In another browser the address is used up, and a fresh one leads in.
  const other = await openPage(server.address);
  await sees(other, "address has been used");
  await other.goto(await server.freshAddress());
  await lists(other, ["Bank", "Library"]);

  const [authorization] = tokens;
  const status = async () => (await fetch(`${server.origin}/v1/entries`, { headers: { authorization } })).status;
  expect(await status()).toBe(200);
  await page.reload();
  await soon(status).toBe(401);
  await lists(page, ["Bank", "Library"]);

  await home.ok(["lock"]);
  await sees(page, "locked from the command line");
  expect(await page.content()).not.toMatch(/Bank|Library/);

  await click(page, "Look around a demo vault");
  await sees(page, "nothing saved");
  expect((await home.json(["vaults"])).length).toBe(1);
  expectDiscreet(page, server.origin, ADDRESSES);
  expect(server.stderr()).not.toMatch(new RegExp(`${PASSPHRASE}|Bank`));

  await unlock(other);
  await server.stop();
  await sees(other, "Your vaults cannot be reached");
});

test("the first vault is offered under the name that coffer serve was run for", async () => {
  const command = ["serve", "--vault", "work", "--port", "0", "--no-browser"];
  const page = await openPage((await startServe(scratchHome(), { command })).address);
  expect(await page.getByLabel("Name", { exact: true }).inputValue()).toBe("work");
});
