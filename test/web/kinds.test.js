import { expect, test } from "vitest";
import { openApp, soon } from "./app.js";

const fields = (values) => Object.entries(values).map(([name, value]) => ({ name, type: "text", value }));

test("a card from the first release's importer is one of the app's cards, and an export names its losses first", async () => {
  const app = await openApp([
    {
      title: "Old",
      category: "card",
      tags: ["a"],
      fields: fields({ cardholderName: "Ann", expMonth: "4", expYear: "2021", code: "123" }),
    },
    { title: "Typed", category: "Card", fields: fields({ expiry: "12/99" }) },
  ]);
  const { page } = app;
  expect(
    await page
      .getByRole("navigation")
      .getByText(/^card$/i)
      .allTextContents(),
  ).toEqual(["Card"]);
  await app.goTo("Card");
  await app.lists(["Old", "Typed"]);
  await app.row("Old").click();
  await app.sees("It expired on");
  expect(await page.locator(".fields dt").allTextContents()).toEqual([
    "cardholder",
    "expiry month",
    "expiry year",
    "security code",
  ]);

  await app.click("Edit");
  await app.field("PIN").waitFor();
  for (const name of ["cardholder", "expiry", "security code"]) expect(await app.field(name).count()).toBe(0);
  await app.click("Cancel");

  await app.command("Export");
  await app.field("Format").selectOption("bitwarden-json");
  await soon(() => page.getByRole("dialog").textContent()).toContain("cannot carry tags (1 entry: Old)");
});
