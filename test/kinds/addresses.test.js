// The rule by which each address is matched, through every pair of import and export.
import { expect, test } from "vitest";
import { addressesOf } from "../../src/kinds/addresses.ts";
import { entry, keePassXml } from "../keepass/support.js";
import { importCxf } from "../support/bitwarden.js";
import { exported, files, imported, inKeePassXc } from "./support.js";

const [A, B, C] = ["https://a.example/", "https://b.example/login", "https://c.example/"];
const rulesOf = ({ entries }) => addressesOf(entries[0]).map(({ field, rule }) => [field.value, rule]);
const HIDDEN = "<CustomData><Item><Key>BrowserHideEntry</Key><Value>true</Value></Item></CustomData>";

const MIXED = files.bitwarden({
  login: {
    uris: [
      { uri: A, match: null },
      { uri: B, match: 3 },
      { uri: C, match: 5 },
    ],
  },
});

const SOURCES = [
  [
    "Bitwarden",
    MIXED,
    [
      [A, undefined],
      [B, "exact"],
      [C, "never"],
    ],
  ],
  [
    "Proton Pass",
    files.proton("login", {
      autofillUrls: [
        { url: A, mode: 2 },
        { url: B, mode: 6 },
        { url: C, mode: 1 },
      ],
    }),
    [
      [A, "never"],
      [B, "exact"],
      [C, "host"],
    ],
  ],
  [
    "KeePassXC",
    keePassXml(entry({ Title: "t", URL: A, KP2A_URL: `"${B}"` })),
    [
      [A, undefined],
      [B, "exact"],
    ],
  ],
  ["KeePassXC, hidden from the browser", keePassXml(entry({ Title: "t", URL: A }, HIDDEN)), [[A, "never"]]],
];

test.for(SOURCES)("the rules from %s come back from every export", async ([, content, rules]) => {
  const source = await imported(content);
  expect(rulesOf(source)).toEqual(rules);
  expect(source.warnings).toEqual([]);
  for (const format of ["bitwarden-json", "cxf", "kdbx"]) {
    expect(rulesOf(await imported((await exported(format, source.entries)).bytes))).toEqual(rules);
  }
});

test("no peer is led to fill an address that says never", async () => {
  const { entries } = await imported(MIXED);
  const bitwarden = await exported("bitwarden-json", entries);
  expect(JSON.parse(bitwarden.text).items).toMatchObject([{ login: MIXED.items[0].login, fields: [] }]);

  const cxf = await exported("cxf", entries);
  expect((await importCxf(cxf.text))[0].login.uris.map(({ uri }) => uri)).toEqual([A, B]);
  expect(cxf.warnings).toMatch(/no rules for matching.*1 entry: t/);

  const kdbx = await exported("kdbx", entries);
  expect(
    inKeePassXc(kdbx.bytes)
      .run("show", "t", "--all")
      .match(/^KP2A.*/gm),
  ).toEqual([`KP2A_URL_1: "${B}"`]);
  expect(kdbx.warnings).toBe("");

  const hidden = await exported("kdbx", (await imported(SOURCES[3][1])).entries);
  expect(inKeePassXc(hidden.bytes).run("export")).toMatch(/BrowserHideEntry<\/Key>\s*<Value>true/);
  expect((await exported("kdbx", (await imported(SOURCES[1][1])).entries)).warnings).toContain(
    "will not follow every rule",
  );
});
