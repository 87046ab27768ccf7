// Arbitrary vaults, exported, with the receiving product's own code as the judge.
import fc from "fast-check";
import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { KINDS } from "../../src/kinds/kinds.ts";
import { otpCode, readOtp } from "../../src/passwords/otp.ts";
import { FIELD_TYPES } from "../../src/vault/entry.ts";
import { codeAt, encryptedLength, importCxf } from "../support/bitwarden.js";
import { valuesOf } from "../support/import.js";
import { exported, field, imported, inKeePassXc } from "./support.js";

const NOW = 1_700_000_000_000;
const ourCode = (secret) => otpCode(readOtp(secret), NOW);

const text = fc.oneof(
  fc.string({ unit: "grapheme", minLength: 1, maxLength: 8 }),
  fc.constantFrom(
    "a@b.example",
    "12",
    "-1.5",
    "2024-02-30",
    "2024-02-29",
    "04/27",
    "DE",
    "Visa",
    "two\nlines",
    " x ",
    "<&>\"'",
    "https://a.example",
  ),
);
const base32 = fc.string({ unit: fc.constantFrom(..."ABCHPXZaq2357"), minLength: 8, maxLength: 40 });
const oneTime = fc.oneof(
  base32,
  base32.map((secret) => secret.replace(/..../g, "$& ")),
  base32.map((secret) => `steam://${secret}`),
  fc
    .tuple(
      fc.constantFrom("totp", "totp", "totp", "steam", "hotp"),
      base32,
      fc.subarray(
        [
          "issuer=A%20%26%20B",
          "algorithm=SHA256",
          "digits=8",
          "period=300",
          "period=60",
          "encoder=steam",
          "digits=10",
          "algorithm=sha-512",
        ],
        { maxLength: 3 },
      ),
    )
    .map(([type, secret, more]) => [`otpauth://${type}/A:b#?secret=${secret}`, ...more].join("&")),
);

function entryOf(kind, value) {
  const known = kind.fields.filter(({ type }) => type !== "totp");
  const types = FIELD_TYPES.filter((type) => type !== "totp" && type !== "binary");
  return fc
    .record({
      category: fc.constantFrom(kind.name, kind.name, undefined, "Other"),
      folder: fc.constantFrom("", "a", "a/b é"),
      known: fc
        .subarray(known)
        .chain((some) => fc.tuple(...some.map(({ name, type }) => value.map((one) => field(name, type, one))))),
      others: fc.array(fc.record({ name: text, type: fc.constantFrom(...types), value }), { maxLength: 3 }),
      totp: fc.option(oneTime, { freq: 2 }),
    })
    .map(({ known, others, totp, ...labels }) => ({
      ...labels,
      fields: [...known, ...others, ...(totp ? [field("totp", "totp", totp)] : [])],
    }));
}

const vaults = (value = text, maxLength = 4) =>
  fc
    .array(fc.oneof(...[KINDS.login, KINDS.login, ...Object.values(KINDS)].map((kind) => entryOf(kind, value))), {
      minLength: 1,
      maxLength,
    })
    .map((entries) => entries.map((entry, index) => ({ ...entry, title: `entry ${index}` })));

const textsIn = (value) =>
  value && typeof value === "object" ? Object.values(value).flatMap(textsIn) : typeof value === "string" ? [value] : [];

/** Every value is in the item, and a code that Bitwarden shows is the one that we show. */
function expectInItem(entry, item, warnings) {
  const texts = textsIn(item);
  for (const { name, type, value } of entry.fields) {
    if (type === "totp" && item.login?.totp) expect(codeAt(item.login.totp, NOW)).toBe(ourCode(value));
    else if (type === "totp")
      expect([texts, warnings]).toEqual([expect.arrayContaining([value]), expect.stringContaining("one-time")]);
    else if (name === "expiry" && item.card?.expYear) expect(value).toContain(item.card.expYear.slice(2));
    // A name or an address may have been split, and Bitwarden tidies an address.
    else if (/^(full name|address|url)$/.test(name))
      for (const word of value.split(/\s+/)) expect(texts.join()).toContain(word);
    else expect(texts).toContain(value);
  }
}

test("Bitwarden imports any CXF export, with every entry, value and code", async () => {
  const property = fc.asyncProperty(vaults(), async (entries) => {
    const { text, warnings } = await exported("cxf", entries);
    const items = await importCxf(text);
    expect(items.map(({ name }) => name)).toEqual(entries.map(({ title }) => title));
    for (const [index, entry] of entries.entries()) expectInItem(entry, items[index], warnings);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("Bitwarden's JSON has every value, and its codes are ours", async () => {
  const property = fc.asyncProperty(vaults(), async (entries) => {
    const { text, warnings } = await exported("bitwarden-json", entries);
    for (const [index, item] of JSON.parse(text).items.entries()) expectInItem(entries[index], item, warnings);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

test("Steam's codes are Steam's in Bitwarden, and a secret with a counter shows none", async () => {
  const secrets = [
    "otpauth://steam/x?secret=JBSWY3DP",
    "otpauth://totp/x?secret=JBSWY3DP&encoder=steam",
    "otpauth://hotp/x?secret=JBSWY3DP",
  ];
  const { text, warnings } = await exported(
    "bitwarden-json",
    secrets.map((secret, at) => ({ title: `t${at}`, fields: [field("totp", "totp", secret)] })),
  );
  const steam = { login: { totp: "steam://JBSWY3DP" } };
  expect(JSON.parse(text).items).toMatchObject([steam, steam, { type: 2, fields: [{ type: 1, value: secrets[2] }] }]);
  expect(warnings).toMatch(/no codes.*\(1 entry: t2\)/);
});

test("nothing is longer than Bitwarden's server takes, and what was split comes back whole", async () => {
  const long = fc
    .tuple(fc.constantFrom("x", "é", "🔑"), fc.constantFrom(1, 687, 688, 3695, 3696, 7439, 7440, 12_000))
    .map(([unit, bytes]) => unit.repeat(Math.ceil(bytes / Buffer.byteLength(unit))));
  const property = fc.asyncProperty(vaults(long, 1), async (entries) => {
    const { bytes, text, warnings } = await exported("bitwarden-json", entries);
    const [{ notes, fields, login, card, identity }] = JSON.parse(text).items;
    const limits = [
      [notes, 10_000],
      [login?.uris, 10_000],
      [[fields, login?.password], 5000],
      [[login?.username, login?.totp, card, identity], 1000],
    ];
    for (const [part, limit] of limits)
      for (const one of textsIn(part)) expect(encryptedLength(one)).toBeLessThanOrEqual(limit);
    expect(warnings.includes("too long")).toBe(text.includes("(continued)"));
    const back = (await imported(bytes)).entries[0].fields.map(({ value }) => value);
    for (const { type, value } of entries[0].fields) if (type !== "totp") expect(back).toContain(value);
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test("what only the user can mend for Bitwarden's server is named", async () => {
  const notes = (length) => ({ title: `n${length}`, fields: [field("notes", "multiline", "x".repeat(length))] });
  const many = Array.from({ length: 6998 }, () => ({ title: "t", fields: [] }));
  const { warnings } = await exported("bitwarden-json", [
    notes(7439),
    notes(7440),
    { title: "x".repeat(688), fields: [] },
    ...many,
  ]);
  expect(warnings).toMatch(/7,000 items.*\n.*too long.*\(1 entry: n7440\).*\n.*refuses the whole file.*1 entry/);
});

/** By title, the strings of each entry in KeePassXC's own XML. */
function stringsByTitle(xml) {
  const [parser, entries, path] = [new SaxesParser(), [], []];
  let key;
  parser.on("opentag", ({ name }) => path.push(name) && name === "Entry" && entries.push([]));
  parser.on("closetag", () => path.pop());
  parser.on("text", (text) => {
    if (path.at(-2) === "String" && path.at(-1) === "Key") key = text;
    else if (path.at(-2) === "String") entries.at(-1).push([key, text]);
  });
  parser.write(xml).close();
  return new Map(entries.map((strings) => [new Map(strings).get("Title"), strings.map(([, value]) => value)]));
}

test("KeePassXC opens any KDBX export, with every entry and value, and what it saves comes back", async () => {
  const property = fc.asyncProperty(vaults(text, 40), async (entries) => {
    const xml = inKeePassXc((await exported("kdbx", entries)).bytes).run("export");
    const strings = stringsByTitle(xml);
    const back = new Map((await imported(xml)).entries.map((entry) => [entry.title, entry]));
    expect(strings.size).toBe(entries.length);
    for (const entry of entries) {
      expect(strings.get(entry.title)).toEqual(expect.arrayContaining(entry.fields.map(({ value }) => value)));
      expect(valuesOf(back.get(entry.title))).toEqual(valuesOf(entry));
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 12 });
});
