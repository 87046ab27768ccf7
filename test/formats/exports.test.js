import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writeExport } from "../../src/formats/export.ts";
import { FIELD_TYPES } from "../../src/vault/entry.ts";
import { read, values } from "./support.js";

const pieces = [
  "'",
  '"',
  ",",
  ";",
  "\t",
  "\r",
  "\n",
  " ",
  "=",
  "-",
  "@",
  "0",
  "7",
  "e",
  "/",
  "\\",
  "[",
  "é",
  "🔑",
  "\ufeff",
  "sep=",
  "```",
];
const text = fc.oneof(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 }), fc.string({ unit: "binary" }));
const name = text.filter(Boolean);
const time = fc
  .date({ min: new Date("1980"), max: new Date("2100"), noInvalidDate: true })
  .map((date) => date.toISOString());
const anyField = fc
  .record({
    name: fc.oneof(name, fc.constantFrom("username", "password", "url", "totp", "notes", "Password")),
    type: fc.constantFrom(...FIELD_TYPES, "password", "text"),
    value: text,
  })
  .map((field) => ({
    ...field,
    value: field.type === "binary" ? Buffer.from(field.value).toString("base64") : field.value,
  }));
const content = {
  folder: text,
  title: name,
  tags: fc.uniqueArray(name, { maxLength: 3 }),
  category: fc.option(name, { nil: undefined }),
  expires: fc.option(time, { nil: undefined }),
  favourite: fc.constantFrom(true, undefined),
  archived: fc.constantFrom(true, undefined),
  fields: fc.array(anyField, { maxLength: 5 }),
  created: time,
  updated: time,
};

const ID = "0123456789abcdef0123456789abcdef";
const entry = (title, fields, more) => ({
  id: ID,
  folder: "",
  title,
  tags: [],
  attachments: [],
  created: "2024-01-01T00:00:00.000Z",
  updated: "2025-01-01T00:00:00.000Z",
  fields: fields.map(([name, type, value]) => ({ name, type, value })),
  ...more,
});

async function through(format, entries) {
  const { bytes, warnings } = await writeExport(
    entries.map((given) => ({ id: ID, attachments: [], ...given })),
    { format },
  );
  return { entries: (await read(bytes)).entries, text: Buffer.from(bytes).toString(), warnings: warnings.join("\n") };
}

describe("round trips", () => {
  test("JSON loses nothing", async () => {
    const attachment = fc.record({ name, bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)) });
    const version = {
      ...content,
      icon: fc.option(name, { nil: undefined }),
      attachments: fc.array(attachment, { maxLength: 2 }),
    };
    const whole = fc.record({ ...version, history: fc.array(fc.record(version), { maxLength: 2 }) });
    const property = fc.asyncProperty(fc.array(whole, { maxLength: 3 }), async (entries) => {
      expect((await through("json", entries)).entries).toEqual(entries);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("csv restores every value and label; only the order of fields may change", async () => {
    const ordered = (one) => ({
      ...one,
      tags: one.tags ?? [],
      fields: one.fields.map((field) => JSON.stringify(field)).sort(),
    });
    const property = fc.asyncProperty(fc.array(fc.record(content), { maxLength: 3 }), async (entries) => {
      expect((await through("csv", entries)).entries.map(ordered)).toEqual(entries.map(ordered));
    });
    await fc.assert(property, { seed: 2, numRuns: 400 });
  });

  test.for(["browser-csv", "bitwarden", "cxf"])("%s keeps any password exactly", async (format) => {
    const property = fc.asyncProperty(name, async (password) => {
      const { entries } = await through(format, [entry("t", [["password", "password", password]])]);
      expect(entries.map(values)).toEqual([{ password }]);
    });
    await fc.assert(property, { seed: 3, numRuns: 150 });
  });
});

const LOGIN = entry(
  "Mail",
  [
    ["username", "text", "007"],
    ["password", "password", "=1+1"],
    ["url", "url", "https://a.example"],
    ["url 2", "url", "https://b.example"],
    ["totp", "totp", "otpauth://totp/A:b?secret=JBSWY3DP&issuer=A&algorithm=SHA256&digits=8&period=60"],
    ["notes", "multiline", "two\nlines"],
    ["pin", "password", "1234"],
    ["branch", "text", "north"],
  ],
  { folder: "work/eu", favourite: true, attachments: [{ name: "a", bytes: new Uint8Array(1) }] },
);

test.for(["bitwarden-json", "cxf"])(
  "%s carries fields and folders, and says that attachments stay behind",
  async (format) => {
    const counter = entry("Token", [["totp", "totp", "otpauth://hotp/x?secret=JBSWY3DP&counter=3"]]);
    const { entries, warnings } = await through(format, [LOGIN, counter]);
    const { id: _id, attachments: _attachments, tags: _tags, ...carried } = LOGIN;
    expect(entries).toMatchObject([carried, { fields: counter.fields }]);
    expect(warnings.split("\n")).toEqual([
      "This format cannot carry attachments (1 entry: work/eu/Mail).",
      expect.stringMatching(/one-time secrets.*\(1 entry: Token\)/),
    ]);
  },
);

test("Bitwarden gets its cards and old passwords back", async () => {
  const card = entry(
    "Visa",
    [
      ["number", "password", "4111"],
      ["code", "password", "123"],
    ],
    { category: "card" },
  );
  const changed = entry("t", [["password", "password", "new"]], {
    history: [entry("t", [["password", "password", "old"]])],
  });
  expect(JSON.parse((await through("bitwarden", [card, changed])).text).items).toMatchObject([
    { type: 3, card: { number: "4111", code: "123" }, fields: [] },
    { type: 1, passwordHistory: [{ password: "old" }] },
  ]);
});

test("browser-csv leaves a formula as it is and warns; csv makes it text", async () => {
  const browser = await through("browser-csv", [LOGIN]);
  expect(browser.text).toBe('name,url,username,password,note\r\nMail,https://a.example,007,=1+1,"two\nlines"\r\n');
  expect(browser.warnings).toMatch(/one-time secrets.*other fields.*attachments.*folders.*formula/s);
  expect(browser.warnings).not.toContain("=1+1");
  expect((await through("csv", [LOGIN])).text).toContain("work/eu,Mail,'007,'=1+1,https://a.example,");
});
