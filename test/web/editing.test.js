import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { CHEAP_COSTS, PASSPHRASE } from "../support/home.js";
import { login, openApp, soon, valuesOf } from "./app.js";

test("an entry is made from a template, with every type of field, an attachment and a generated password", async () => {
  const app = await openApp([]);
  const { page, home } = app;
  await app.click("Add an entry");
  await page.getByRole("option", { name: /^Subscription/ }).click();
  await app.click("Save");
  await app.sees("The entry needs a title.");
  await app.field("Title").fill("Paper");
  await app.field("Folder").fill("Home");
  await app.field("plan").fill(" Weekend ");
  await app.field("price").fill("009.50");
  await app.field("renews").fill("2031-02-03");
  await app.click("Generate password");
  await app.field("Memorable").check();
  await page
    .getByRole("button", { name: /^[a-z]+(-[a-z]+){5}/ })
    .first()
    .click();

  const typed = {
    Email: "a@example.org",
    Phone: "+1 202 555 0142",
    "Date and time": "2031-02-03T04:05",
    Time: "04:05",
    HTML: "<b>x</b>",
  };
  for (const [type, value] of Object.entries(typed)) {
    await app.menu("Add a field", type);
    await page.keyboard.type(`my ${type}`);
    await app.field(`my ${type}`).fill(value);
  }
  const bytes = Buffer.from([0, 255, 13, 10]);
  await app.menu("Add a field", "Binary");
  await app.upload("Choose a file for data", "key.bin", bytes);
  await app.sees("4 bytes");
  await app.upload("Attach files", "scan.pdf", bytes);
  await app.sees("scan.pdf");
  await app.click("Save");
  await app.shows("Paper");

  const stored = await home.json(["show", "Home/Paper", "--reveal"]);
  expect(stored.category).toBe("Subscription");
  expect(stored.fields.map(({ name, type, value }) => [name, type, value])).toEqual([
    ["plan", "text", " Weekend "],
    ["password", "password", expect.stringMatching(/^[a-z]+(-[a-z]+){5,}$/)],
    ["price", "number", "009.50"],
    ["renews", "date", "2031-02-03"],
    ["my Email", "email", typed.Email],
    ["my Phone", "phone", typed.Phone],
    ["my Date and time", "datetime", typed["Date and time"]],
    ["my Time", "time", typed.Time],
    ["my HTML", "html", typed.HTML],
    ["data", "binary", bytes.toString("base64")],
  ]);
  await app.sees("Feb 3, 2031");
  expect(await page.getByRole("link", { name: typed.Phone }).getAttribute("href")).toBe("tel:+12025550142");
  expect(await app.download(() => app.click("Download scan.pdf"))).toEqual({ name: "scan.pdf", bytes });
  expect((await app.download(() => app.click("Download data"))).bytes).toEqual(bytes);
});

test("a form saves only what its user changed, and its fields are renamed and reordered", async () => {
  const app = await openApp([login("Site", { username: "old", notes: "one\r\ntwo", pin: "1" }, { tags: ["a"] })]);
  const { page, home } = app;
  await app.shows("Site");
  await app.click("Edit");
  await app.field("username").fill("mine");
  await home.set("Site", "changed meanwhile", "--tag", "b");
  await app.sees("This entry has just been changed elsewhere");

  await app.field("pin").press("F2");
  await page.keyboard.type("code");
  await app.field("code").press("Alt+ArrowUp");
  await app.button("Move password").dragTo(app.field("Title"));
  await app.click("Save");
  await app.shows("Site");
  const stored = await home.json(["show", "Site", "--reveal"]);
  expect(Object.entries(valuesOf(stored))).toEqual([
    ["password", "changed meanwhile"],
    ["username", "mine"],
    ["code", "1"],
    ["notes", "one\r\ntwo"],
  ]);
  expect(stored.tags).toEqual(["a", "b"]);

  await app.click("Edit");
  await app.field("username").fill("unwanted");
  await app.click("Cancel");
  await app.click("Discard");
  await app.sees("mine");

  await app.menu("Entry menu", "History…");
  await page.getByRole("button", { name: /Created/ }).click();
  await app.click("Restore this version");
  await soon(() => home.ok(["get", "Site"])).toBe("secret of Site\n");

  await app.menu("Entry menu", "Clone without values");
  await app.field("Title").fill("Blank");
  await app.click("Save");
  await app.shows("Blank");
  expect(valuesOf(await home.json(["show", "Blank", "--reveal"]))).toEqual({
    username: "",
    password: "",
    notes: "",
    pin: "",
  });

  await app.row("Site").click();
  await app.shows("Site");
  await app.menu("Entry menu", "Edit as text…");
  const text = await app.field("Entries as YAML").inputValue();
  await app.field("Entries as YAML").fill(`${text}\n: : [`);
  await app.click("Review changes");
  await app.sees(/^Line \d+/);
  await app.field("Entries as YAML").fill(text.replace("secret of Site", "0123"));
  await app.click("Review changes");
  await app.click("Apply");
  await soon(() => home.ok(["get", "Site"])).toBe("0123\n");
});

test("a concealed value reaches the page only when it is copied or revealed, and codes are live", async () => {
  const secret = "JBSWY3DPEHPK3PXP";
  function overhear() {
    const { fetch } = window;
    window.received = "";
    window.fetch = async (...request) => {
      const response = await fetch(...request);
      const text = await response.clone().text();
      window.received += text;
      return response;
    };
  }
  const app = await openApp([login("Site", { totp: secret })], { initScript: overhear });
  const { page } = app;
  await app.shows("Site");
  const codes = () =>
    execFileSync("oathtool", ["--totp", "-b", "-w", "3", "-N", "60 seconds ago", secret], { encoding: "utf8" });
  const shown = (await page.locator(".one-time .secret").textContent()).replace(" ", "");
  expect(codes().split("\n")).toContain(shown);
  await app.click("Copy one-time code");
  await app.sees("Copied one-time code");
  expect(codes().split("\n")).toContain(await app.clipboard());
  const received = await page.evaluate(() => window.received);
  expect(received).toContain("user of Site");
  expect(received).not.toMatch(/secret of Site|JBSWY/);

  await app.click("Copy password");
  await soon(app.clipboard).toBe("secret of Site");
  expect(await page.content()).not.toContain("secret of Site");
  await app.click("Clear clipboard");
  await soon(app.clipboard).toBe("");

  await page.clock.install();
  await app.click("Copy password");
  await app.sees("Copied password");
  await page.clock.fastForward(31_000);
  await soon(app.clipboard).toBe("");
  await app.click("Copy username");
  await app.sees("Copied username");
  await page.evaluate(() => navigator.clipboard.writeText("copied elsewhere"));
  await page.clock.fastForward(31_000);

  await app.click("Reveal password");
  await app.sees("secret of Site");
  expect(await app.clipboard()).toBe("copied elsewhere");
  await soon(async () => {
    await page.clock.fastForward(11_000);
    return page.content();
  }).not.toContain("secret of Site");
});

test("a conflict shows both values until one is kept, and sync says what is waiting", async () => {
  const app = await openApp([login("Site")]);
  const { page, home } = app;
  await home.ok(["backup", "--out", "copy.coffer"]);
  await home.ok(["restore", "copy.coffer", "--vault", "other"]);
  await home.set("Site", "from there", "--vault", "other");
  await home.set("Site", "from here");
  await home.ok(["merge", home.vaultFile("other")]);

  await app.goTo("Conflicts");
  await app.click("Reveal both values");
  await app.sees("from there");
  const loser = page.locator(".conflict-side").last();
  const value = await loser.locator(".secret").textContent();
  await loser.getByRole("button").click();
  await app.sees("No conflicts");
  expect(await home.ok(["get", "Site"])).toBe(`${value}\n`);

  await home.ok(["remote", "add", home.path("shared")]);
  await app.command("Sync");
  await app.click("Sync now");
  await app.sees(/^Synced with/);
  await page.getByRole("dialog").getByText("Everything is sent").waitFor();
});

test("sync asks for the secret and passphrase that were set elsewhere, and then which keys are to stay", async () => {
  const app = await openApp([login("Site")], { env: { COFFER_SYNC_INTERVAL: "0" } });
  const { page, home } = app;
  const [passphrase, there] = ["violet anchor meadow trumpet", ["--vault", "other"]];
  const withNew = (COFFER_NEW_PASSPHRASE) => ({ env: { COFFER_NEW_PASSPHRASE } });
  await home.ok(["backup", "--out", "copy.coffer"]);
  await home.ok(["restore", "copy.coffer", ...there]);
  await home.ok(["remote", "add", home.path("shared")]);
  await home.ok(["remote", "add", home.path("shared"), ...there]);
  const oldSecret = await home.ok(["remote", "secret"]);
  await home.ok(["passwd", "--allow-weak", "--new-sync-secret", ...there], withNew(passphrase));
  await home.ok(["sync", ...there], { env: { COFFER_PASSPHRASE: passphrase } });
  const newSecret = await home.ok(["remote", "secret", ...there], { env: { COFFER_PASSPHRASE: passphrase } });
  await home.ok(["key", "add", "--label", "stranger", "--allow-weak", ...CHEAP_COSTS], withNew("a stranger's own"));

  await app.command("Sync");
  await app.click("Sync now");
  await app.field("The new sync secret").fill(oldSecret.trim());
  await app.click("Continue");
  await app.sees("That is not the new sync secret.");
  await app.field("The new sync secret").fill(newSecret.trim());
  await app.click("Continue");
  await app.field("The new passphrase").fill(passphrase);
  await app.click("Continue");
  await app.sees("stranger");
  for (const box of await page.getByRole("checkbox", { name: /^(?!stranger)/ }).all()) await box.check();
  await app.click("Continue");
  // The key holder lets nobody choose the ways in without this vault's own passphrase.
  await app.field("Passphrase").fill(PASSPHRASE);
  await app.click("Continue");
  await app.sees(/^Synced with/);
  const opens = async (COFFER_PASSPHRASE) => (await home.run(["ls"], { env: { COFFER_PASSPHRASE } })).code === 0;
  expect([await opens(passphrase), await opens("a stranger's own")]).toEqual([true, false]);
});

test("what was written under revoked keys is no success, and is merged only after a preview", async () => {
  const app = await openApp([login("Site")], { env: { COFFER_SYNC_INTERVAL: "0" } });
  const { page, home } = app;
  const lost = ["--vault", "lost"];
  await home.ok(["backup", "--out", "copy.coffer"]);
  await home.ok(["restore", "copy.coffer", ...lost]);
  for (const vault of [[], lost]) await home.ok(["remote", "add", home.path("shared"), ...vault]);
  await home.set("Planted", "by the finder", ...lost);
  await home.ok(["sync", ...lost]);
  await app.command("Change the passphrase");
  await app.field("Current passphrase").fill(PASSPHRASE);
  for (const label of ["New passphrase", "Type it again"]) await app.field(label).fill("violet anchor meadow trumpet");
  await app.click("Change it");
  await app.click("Done");

  await app.command("Sync");
  await app.click("Sync now");
  await app.sees("Sync is incomplete");
  expect(await page.locator(".notice.good").count()).toBe(0);
  await app.click("Review the held changes");
  await page.getByRole("row", { name: "Add Planted" }).waitFor();
  await app.lists(["Site"]);
  await app.click("Merge them");
  await app.lists(["Planted", "Site"]);
});

test("the user's own templates and icons are kept in the vault and offered again", async () => {
  const app = await openApp([
    login("Code", { url: "https://gist.github.com/x" }),
    login("Fake", { url: "https://notgithub.com" }),
  ]);
  const { page } = app;
  await app.row("Code").locator(".brand").waitFor();
  expect(await app.row("Fake").locator(".tile").textContent()).toBe("F");

  await app.click("Settings");
  await app.click("Templates");
  await app.click("New template");
  await app.field("Name").fill("Server");
  await app.field("Name of field 1").fill("host");
  await app.click("Save the template");
  await app.button("Edit Server").waitFor();
  await app.click("Close");

  await app.click("New");
  await page.getByRole("option", { name: /^Server/ }).click();
  await app.field("Title").fill("Box");
  await app.field("host").fill("box.example");
  await app.click("Choose an icon");
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2" onload="alert(1)"><script>alert(2)</script><circle r="2"/></svg>';
  await app.upload("Upload a picture", "disc.svg", Buffer.from(svg), "image/svg+xml");
  await app.button("Choose an icon").locator("img").waitFor();
  await app.click("Save");
  expect(await app.row("Box").locator("img").getAttribute("src")).toMatch(/^data:image\/png;base64,/);

  await app.row("Fake").click();
  await app.shows("Fake");
  await app.click("Edit");
  await app.click("Choose an icon");
  await app.click("disc");
  await app.click("Save");
  await app.row("Fake").locator("img").waitFor();
  expect(await app.home.json(["show", "Box"])).toMatchObject({ category: "Server", icon: "upload:disc" });
});
