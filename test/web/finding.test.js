import { expect, test } from "vitest";
import { login, openApp, soon } from "./app.js";

const ENTRIES = [
  login("Work/Cloud/Anchor", { username: "zed@mail.example" }, { tags: ["ops"], category: "Login" }),
  login("Work/Émile's café", { notes: "the blue door" }, { tags: ["ops", "food"], favourite: true }),
  login("Home/Mail", { plan: "Family" }, { category: "Subscription" }),
  login("Home/Webmail", { plan: "Solo" }, { category: "Subscription" }),
  login("Old bank", {}, { archived: true }),
];

test("search, its switches, the sidebar and the filters decide what is listed", async () => {
  const app = await openApp(ENTRIES);
  const { page } = app;
  await app.lists(["Anchor", "Émile's café", "Mail", "Webmail"]);

  await app.search("mail");
  await app.lists(["Mail", "Webmail", "Anchor"]);
  expect(await page.getByLabel("Count").textContent()).toBe("3 matches");
  await app.search("emile");
  await app.lists(["Émile's café"]);
  await app.click("Case");
  await app.sees("Nothing matches");
  await app.click("Case");

  await app.search("^(mail|anchor)$");
  await app.click("Regex");
  await app.lists(["Anchor", "Mail"]);
  await app.search("(");
  await app.sees("That pattern does not work");
  await app.click("Regex");

  await app.search("plan");
  await app.click("Field names");
  await app.lists(["Mail", "Webmail"]);
  await app.search("blue door");
  await app.lists([]);
  await app.click("Field values");
  await app.lists(["Émile's café"]);
  await app.search("secret of");
  await app.lists([]);

  for (const [place, titles] of [
    ["Favourites", ["Émile's café"]],
    ["Subscription", ["Mail", "Webmail"]],
    ["Work", ["Anchor", "Émile's café"]],
    ["Archive", ["Old bank"]],
    ["food", ["Émile's café"]],
  ]) {
    await app.goTo(place);
    await app.lists(titles);
  }
  await app.click("Subfolders of Work");
  await app.goTo("Cloud");
  await app.lists(["Anchor"]);

  await app.goTo("All entries");
  await app.click("Filter and sort");
  await app.field("Tag").selectOption("ops");
  await app.lists(["Anchor", "Émile's café"]);
  await app.click("Clear the filters");
  await app.field("Has the field").fill("plan");
  await app.field("Whose value contains").fill("solo");
  await app.lists(["Webmail"]);
  await app.click("Clear the filters");
  await app.field("Sort by").selectOption("Folder");
  await app.field("Group").check();
  await app.field("Reverse").check();
  await app.lists(["Anchor", "Émile's café", "Webmail", "Mail"]);
  expect(await page.locator(".row-heading").allTextContents()).toEqual(["Work/Cloud", "Work", "Home"]);
});

test("several entries are moved, tagged and deleted together, and each step can be undone", async () => {
  const app = await openApp(ENTRIES);
  const { home } = app;
  const paths = async () => (await home.json(["ls"])).map(({ path }) => path);
  const before = await paths();
  async function pickTwo() {
    await app.row("Anchor").click();
    await app.row("Webmail").click({ modifiers: ["ControlOrMeta"] });
    await app.sees("2 entries selected");
  }

  await pickTwo();
  await app.click("Move…");
  await app.field("Folder").fill("/Moved/");
  await app.click("Move");
  await app.page.getByText("Moved 2 entries to Moved").hover();
  expect(await paths()).toEqual(["Home/Mail", "Moved/Anchor", "Moved/Webmail", "Work/Émile's café"]);
  // Undo takes back the app's step, not the newest one.
  await home.set("Zoo", "later");
  await app.click("Undo");
  await soon(paths).toEqual(["Zoo", ...before]);

  await pickTwo();
  await app.click("Tag…");
  await app.field("Tags").fill("ops");
  await app.click("Apply");
  await app.page.getByText("Changed the tags of 2 entries").hover();
  expect((await home.json(["show", "Home/Webmail"])).tags).toEqual(["ops"]);
  await app.click("Undo");
  await soon(async () => (await home.json(["show", "Home/Webmail"])).tags).toEqual([]);
  expect((await home.json(["show", "Work/Cloud/Anchor"])).tags).toEqual(["ops"]);

  await app.row("Anchor").click();
  await app.row("Mail").click({ modifiers: ["Shift"] });
  await app.click("Move to the trash");
  await app.lists(["Webmail", "Zoo"]);
  await app.goTo("Trash");
  await app.lists(["Anchor", "Émile's café", "Mail"]);
  await app.shows("Anchor");
  await app.click("Restore");
  await app.lists(["Émile's café", "Mail"]);
  await app.menu("List menu", "Empty the trash…");
  await app.click("Delete for good");
  await app.sees("The trash is empty");
  expect(await paths()).toEqual(["Zoo", "Home/Webmail", "Work/Cloud/Anchor"]);
});

test("a long list holds only the rows on screen, grouped or not", async () => {
  const title = (number) => `Site ${String(number).padStart(4, "0")}`;
  const app = await openApp(
    Array.from({ length: 3000 }, (_, number) => login(`F${1000 + (number >> 1)}/${title(number)}`)),
  );
  const { page } = app;
  const list = page.getByRole("listbox");
  async function isWhollyOnScreen(name) {
    const [row, box] = [await app.row(name).boundingBox(), await list.boundingBox()];
    return row.y >= box.y - 1 && row.y + row.height <= box.y + box.height + 1;
  }
  await app.sees("3,000 entries");
  await list.evaluate((element) => element.scrollTo(0, 1500 * 52));
  expect(await isWhollyOnScreen(title(1500))).toBe(true);
  expect(await list.getByRole("option").count()).toBeLessThan(20);

  await list.press("End");
  await app.shows(title(2999));
  expect(await isWhollyOnScreen(title(2999))).toBe(true);

  await app.click("Filter and sort");
  await app.field("Sort by").selectOption("Folder");
  await app.field("Group").check();
  await app.shows(title(0));
  await list.press("End");
  await app.shows(title(2999));
  await soon(() => isWhollyOnScreen(title(2999))).toBe(true);

  await list.press("ControlOrMeta+a");
  await app.sees("3,000 entries selected");
});

test("a phone shows one pane at a time, and Back leads to the list", async () => {
  const app = await openApp(ENTRIES, { viewport: { width: 360, height: 700 }, hasTouch: true, isMobile: true });
  const { page } = app;
  await app.click("Folders and tags");
  await app.goTo("Home");
  await app.row("Webmail").tap();
  await app.shows("Webmail");
  expect(await page.getByRole("listbox").isVisible()).toBe(false);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.goBack();
  await app.row("Mail").waitFor();
  expect(await page.locator("#entry-title").isVisible()).toBe(false);
});

test("the open entry stays open and in view when the search is cleared", async () => {
  const titles = Array.from({ length: 300 }, (_, index) => `Site ${String(index).padStart(3, "0")}`);
  const app = await openApp(titles.map((title) => login(title)));
  const clearings = {
    "Site 217": () => app.search(""),
    "Site 299": () => app.field("Search").press("Escape"),
    "Site 123": async () => {
      for (const key of ["End", "Backspace", "Backspace", "Backspace"]) await app.field("Search").press(key);
    },
  };
  for (const [title, clear] of Object.entries(clearings)) {
    await app.search(title.slice(-3));
    await app.lists([title]);
    await app.row(title).click();
    await clear();
    await app.field("Count").getByText("300").waitFor();
    await app.shows(title);
    await soon(() => app.row(title).getAttribute("aria-selected")).toBe("true");
    const { y, height } = await app.row(title).boundingBox();
    expect([y > 0, y + height <= 801]).toEqual([true, true]);
  }
});
