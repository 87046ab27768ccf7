import { generateKeyPairSync } from "node:crypto";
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

test("a passkey is shown by its account and site, and never by its key", async () => {
  const { privateKey } = generateKeyPairSync("ed25519");
  const key = privateKey.export({ type: "pkcs8", format: "der" }).toString("base64url");
  const passkey = {
    credentialId: "AQ",
    rpId: "bank.example",
    userHandle: "Ag",
    username: "ada",
    key,
    created: "2025-06-15T12:00:00Z",
  };
  const concealed = [JSON.stringify(passkey), "a note to self"].map((value) => ({
    name: "passkey",
    type: "password",
    value,
  }));
  const app = await openApp([{ title: "Bank", fields: concealed }]);
  await app.row("Bank").click();
  await soon(() => app.page.locator("[data-type=passkey] dd").allTextContents()).toEqual([
    expect.stringMatching(/^ada at bank\.example · created .*2025/),
  ]);
  expect(await app.page.locator(".field[data-type=password]").count()).toBe(1);
  expect(await app.page.content()).not.toContain(key);
});
