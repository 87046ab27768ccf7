import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { lastValidDay } from "../../src/kinds/expiry.ts";
import { KINDS } from "../../src/kinds/kinds.ts";
import { scratchVault } from "../support/home.js";
import { valuesOf } from "../support/import.js";
import { Device } from "../support/memory-vault.js";
import { field, files, imported } from "./support.js";

const CARD = { cardholderName: "Ann Lee", brand: "Visa", number: "4111", expMonth: "4", expYear: "2021", code: "123" };
const PERSON = {
  firstName: "Ann",
  lastName: "van Lee",
  address1: "1 Main St",
  address2: "Flat 2",
  postalCode: "007",
  ssn: "9",
};
const BITWARDEN = {
  items: [
    { name: "card", type: 3, card: CARD },
    { name: "person", type: 4, identity: PERSON },
    { name: "login", type: 1, login: { username: "ann", uris: [{ uri: "https://a.example", match: 3 }] } },
  ],
};

const released = (values) =>
  Object.entries(values).map(([name, value]) =>
    field(name, /number|code$|ssn/.test(name) ? "password" : "text", value),
  );
/** What the first release made of that file. */
const RELEASED = [
  { title: "card", category: "card", fields: released(CARD) },
  { title: "person", category: "identity", fields: released(PERSON) },
  { title: "login", fields: [field("username", "text", "ann"), field("url", "url", "https://a.example")] },
];

async function deviceWith(entries) {
  const device = await Device.create();
  await device.api.importEntries({ source: { format: "json", plaintext: true, entries, skipped: [], warnings: [] } });
  return device;
}

test("an imported item has its kind's category and names", async () => {
  const [card, person, login] = (await imported(BITWARDEN)).entries;
  expect([card, person, login].map(({ category }) => category)).toEqual(["Card", "Identity", "Login"]);
  expect(valuesOf(card)).toEqual({
    cardholder: "Ann Lee",
    number: "4111",
    expiry: "04/2021",
    "security code": "123",
    brand: "Visa",
  });
  expect(person.fields).toEqual([
    field("full name", "text", "Ann van Lee"),
    field("first name", "text", "Ann"),
    field("last name", "text", "van Lee"),
    field("address", "multiline", "1 Main St\nFlat 2"),
    field("postal code", "text", "007"),
    field("social security number", "password", "9"),
  ]);
});

test("no value is lost or unmasked by a kind", async () => {
  const fields = [
    { name: "cvv", value: "456", type: 0 },
    { name: "bank phone", value: "555", type: 1 },
  ];
  const { entries } = await imported(
    files.bitwarden({ type: 3, card: { code: "123", expMonth: "13", expYear: "2021" }, fields }),
  );
  expect(entries[0].fields).toEqual([
    field("security code", "password", "123"),
    field("bank phone", "password", "555"),
    field("expMonth", "text", "13"),
    field("expYear", "text", "2021"),
    field("cvv", "text", "456"),
  ]);
});

test("1Password's fields are known by their ids, whatever their labels say", async () => {
  const fields = [
    { id: "password", title: "Passwort der Basisstation", value: { concealed: "admin" } },
    { id: "network_name", title: "Netzwerkname", value: { string: "attic" } },
    { id: "wireless_password", title: "WLAN-Passwort", value: { concealed: "s3cret" } },
  ];
  const items = [{ categoryUuid: "109", details: { sections: [{ fields }] } }];
  const { entries } = await imported({ accounts: [{ vaults: [{ items }] }] });
  expect(valuesOf(entries[0])).toEqual({ network: "attic", password: "s3cret", "Passwort der Basisstation": "admin" });
});

test("no spelling means two fields of a kind, and the manual lists every field", () => {
  const manual = readFileSync(new URL("../../docs/guides/kinds.md", import.meta.url), "utf8").replaceAll("**", "");
  for (const [word, { name, fields }] of Object.entries(KINDS)) {
    const spellings = fields.flatMap((one) => one.spellings);
    expect([...new Set(spellings)]).toEqual(spellings);
    const names = fields.slice(0, -1).map((one) => one.name);
    expect(manual).toContain(`| \`${word}\` | ${name} | ${names.join(", ") || "notes"} |`);
  }
});

test("an expiry is read however it is written", () => {
  const written = ["02/24", "2/2024", "2024-02", "202402", "0224", "February,2024", "Feb 24", "02.24", " 2024-02-01 "];
  expect(new Set(written.map(lastValidDay))).toEqual(new Set(["2024-02-29"]));
  expect(["", "13/24", "soon", "2024"].map(lastValidDay)).toEqual([undefined, undefined, undefined, undefined]);
});

describe.for([
  ["imported now", async () => (await imported(BITWARDEN)).entries],
  ["imported by the first release", async () => RELEASED],
])("entries $0", ([, load]) => {
  test("answer to the names of both", async () => {
    const device = await deviceWith(await load());
    const answers = {
      card: { ...CARD, expiry: "04/2021", "security code": "123" },
      person: { ...PERSON, "full name": "Ann van Lee" },
    };
    for (const [entry, values] of Object.entries(answers)) {
      for (const [field, value] of Object.entries(values)) expect(await device.get(entry, { field })).toBe(value);
    }
    expect(await device.get("card")).toBe("4111");
    await expect(device.get("person", { field: "middleName" })).rejects.toMatchObject({ code: "not-found" });
  });

  test("are changed under either name, and gain no second field", async () => {
    const device = await deviceWith(await load());
    const before = (await device.api.show({ entry: "card" })).fields.map(({ name }) => name);
    await device.set("card", "999", { field: "cvv" });
    await device.set("card", "05/2031", { field: "expiry" });
    expect([await device.get("card", { field: "code" }), await device.get("card", { field: "expYear" })]).toEqual([
      "999",
      "2031",
    ]);
    await device.api.set({
      path: "card",
      edit: {
        setFields: [
          { name: "expMonth", value: "6" },
          { name: "expYear", value: "2032" },
        ],
      },
    });
    expect(await device.get("card", { field: "expiry" })).toBe("06/2032");
    expect((await device.api.show({ entry: "card" })).fields.map(({ name }) => name)).toEqual(before);
    await device.set("person", "Bo", { field: "firstName" });
    expect(await device.get("person", { field: "full name" })).toBe("Bo van Lee");
  });

  test("share a category with the app's, are audited, and are not doubled by the same file", async () => {
    const made = (title, expiry) => ({ title, category: "Card", fields: [field("expiry", "text", expiry)] });
    const device = await deviceWith([...(await load()), made("typed", "01/20"), made("valid", "12/99")]);
    const before = await device.everything();
    expect((await device.api.facets()).categories.filter(([name]) => /card/i.test(name))).toEqual([["Card", 3]]);
    const { findings } = await device.api.audit({});
    expect(findings.find(({ kind }) => kind === "expired").entries).toMatchObject([
      { path: "card", detail: "expired on 2021-04-30" },
      { path: "typed", detail: "expired on 2020-01-31" },
    ]);
    expect(await device.api.importEntries({ source: await imported(BITWARDEN) })).toMatchObject({
      added: 0,
      unchanged: 3,
    });
    expect(await device.everything()).toEqual(before);
  });
});

describe("at the command line", () => {
  let home;
  beforeAll(async () => {
    home = await scratchVault();
  });

  test("set --kind takes the main value from a script, and asks a person for every field", async () => {
    await home.set("piped", "4111", "--kind", "card");
    await home.set("piped", "Ann", "--field", "nameOnCard");
    expect(await home.json(["show", "piped", "--reveal"])).toMatchObject({
      category: "Card",
      fields: [field("number", "password", "4111"), field("cardholder", "text", "Ann")],
    });
    expect(await home.run(["set", "x", "--kind", "cart"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("wi-fi"),
    });

    const dialogue = [
      ["Network: ", "attic"],
      ["Password: ", "s3cret"],
      ["Security: ", ""],
      ["Notes: ", ""],
    ];
    const { code, text } = await home.converse(["set", "wifi", "--kind", "wifi"], dialogue);
    expect([code, text.includes("s3cret")]).toEqual([0, false]);
    expect(valuesOf(await home.json(["show", "wifi", "--reveal"]))).toEqual({ network: "attic", password: "s3cret" });
  });

  test("show names an earlier import by its kind, and an export names its losses before it asks", async () => {
    const entries = [{ ...RELEASED[0], tags: ["a"] }];
    await home.ok(["import", "-"], { input: JSON.stringify({ format: "coffer", version: 1, entries }) });
    expect(await home.ok(["show", "card"])).toMatch(
      /cardholder +Ann Lee.*expiry month +4.*security code +\*+.*category +Card/s,
    );
    const args = ["export", "--format", "bitwarden", "--out", "out.json"];
    const { text } = await home.converse(args, [["[y/N] ", "n"]]);
    expect(text).toMatch(/cannot carry tags \(1 entry: card\).*\[y\/N\]/s);
    expect(await home.run([...args, "--dry-run"])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("cannot carry tags"),
    });
    expect(home.files()).not.toContain(home.path("out.json"));
  });
});
