import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { writeExport } from "../../src/formats/export.ts";
import { writeKdbx } from "../../src/formats/keepass/write.ts";
import { FIELD_TYPES } from "../../src/vault/entry.ts";
import { importBytes, importPath, refusal, scratchFolder, valuesOf } from "../support/import.js";
import { CHEAPEST, keepassxc, PASSPHRASE, pykeepass } from "./support.js";

const TIMES = { created: "2020-01-02T03:04:05.678Z", updated: "2021-01-02T03:04:05.678Z" };
const field = (name, type, value) => ({ name, type, value });
const URI = "otpauth://totp/x?secret=JBSWY3DPEHPK3PXP&digits=8&algorithm=SHA256";
// It does not compress, so the file has several blocks.
const LARGE = randomBytes(1_200_000);

const ENTRIES = [
  {
    folder: "work/cloud",
    title: "mail <&> 🔑",
    tags: ["a", "b;c"],
    expires: "2030-01-01T00:00:00.000Z",
    favourite: true,
    fields: [
      field("username", "text", " ann "),
      field("password", "password", "pä$$ \"'<&>"),
      field("url", "url", "https://example.org/?a=1&b=2"),
      field("url", "url", "https://example.net"),
      field("notes", "multiline", "one\ntwo\n"),
      field("totp", "totp", URI),
      field("Title", "password", "not the title"),
    ],
    attachments: [
      { name: "a.bin", bytes: LARGE },
      { name: "a.bin", bytes: new Uint8Array(0) },
    ],
    history: [{ title: "mail", fields: [field("password", "password", "old")], ...TIMES }],
  },
  {
    folder: "",
    title: "bare",
    fields: [field("2FA", "totp", "jbsw y3dp ehpk 3pxp"), field("password", "password", "p")],
  },
].map((entry, index) => ({ id: `${index + 1}`.repeat(32), tags: [], attachments: [], ...TIMES, ...entry }));

/** A draft with its defaults spelled out. */
function complete({ id: _, attachments = [], history = [], ...draft }) {
  const files = attachments.map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]);
  return { folder: "", tags: [], favourite: false, archived: false, ...draft, files, history: history.map(complete) };
}

describe("other programs open the export", () => {
  const folder = scratchFolder();
  const file = join(folder, "out.kdbx");
  let warnings;

  beforeAll(async () => {
    const exported = await writeKdbx(ENTRIES, { passphrase: PASSPHRASE }, CHEAPEST);
    writeFileSync(file, exported.bytes);
    warnings = exported.warnings;
  });

  test("pykeepass finds every field, attachment and one-time secret", () => {
    const [bare, mail] = JSON.parse(pykeepass("dump", file));
    expect(mail).toEqual({
      groups: ["work", "cloud"],
      strings: {
        Title: "mail <&> 🔑",
        UserName: " ann ",
        Password: "pä$$ \"'<&>",
        URL: "https://example.org/?a=1&b=2",
        url: "https://example.net",
        KP2A_URL_1: "https://example.net",
        Notes: "one\ntwo\n",
        otp: URI,
        "Title (2)": "not the title",
      },
      attachments: { "a.bin": LARGE.toString("base64"), "a.bin (2)": "" },
      tags: ["a", "b c"],
      expires: "2030-01-01T00:00:00+00:00",
      history: ["old"],
    });
    expect(bare.strings.otp).toBe("otpauth://totp/bare?secret=JBSWY3DPEHPK3PXP&period=30&digits=6");
    expect(warnings).toEqual([expect.stringMatching(/favourite .*1 entry: work.cloud.mail/)]);
  });

  test("KeePassXC shows the values and hands out the attachments", () => {
    const path = "work/cloud/mail <&> 🔑";
    const shown = keepassxc(folder, ["show", "-q", "-s", "-a", "Password", "-a", "Title (2)", "-a", "otp", file, path]);
    expect(shown).toBe(`pä$$ "'<&>\nnot the title\n${URI}\n`);
    keepassxc(folder, ["attachment-export", "-q", file, path, "a.bin", "a.out"]);
    expect(readFileSync(join(folder, "a.out")).equals(LARGE)).toBe(true);
  });

  test("KeePassXC makes the right code from a bare secret", () => {
    const from = Math.floor(Date.now() / 1000);
    const code = keepassxc(folder, ["show", "-q", "--totp", file, "bare"]).trim();
    const codes = execFileSync("oathtool", ["--totp", "-b", "-w", "5", "-N", `@${from}`, "JBSWY3DPEHPK3PXP"]);
    expect(codes.toString().trim().split("\n")).toContain(code);
  });

  test("after an edit in KeePassXC, the edit wins and the rest is unchanged", async () => {
    copyFileSync(file, join(folder, "edited.kdbx"));
    keepassxc(folder, ["edit", "-q", "-u", "bob", "-p", "edited.kdbx", "bare"], [PASSPHRASE, "changed"]);
    const { entries } = await importPath(join(folder, "edited.kdbx"), { passphrase: PASSPHRASE });
    expect(valuesOf(entries[0])).toEqual({ "2FA": "jbsw y3dp ehpk 3pxp", password: "changed", username: "bob" });
    expect(entries[0].updated > TIMES.updated).toBe(true);
    expect(complete(entries[1])).toEqual(complete(ENTRIES[0]));
  });
});

test("an export needs a passphrase, and takes the vault's default costs", async () => {
  await expect(writeExport([], { format: "kdbx" })).rejects.toMatchObject(refusal("invalid", /passphrase/));
  const bytes = Buffer.from((await writeExport([], { format: "kdbx", passphrase: PASSPHRASE })).bytes);
  expect(bytes.readBigUInt64LE(bytes.indexOf("M\x08\0\0\0") + 5)).toBe(256n * 1024n * 1024n);
});

test("a round trip loses nothing", async () => {
  const awkward = fc.constantFrom(
    ...["username", "password", "Password", "url", "notes", "totp", "otp", "Title", "a", "a (2)", "TOTP Seed"],
    ...[" ", "\r\n", "\0", "\x1b", "\uffff", "\ufeff", "&#1;", "]]>", "a;b", "/", "a//b", "__proto__", "{USERNAME}"],
    ...["{REF:P@T:a}", "JBSWY3DPEHPK3PXP", "steam://JBSWY3DPEHPK3PXP", URI, "key=AAAA", "a/".repeat(80)],
  );
  const name = fc.oneof(awkward, fc.string({ unit: "binary", minLength: 1 }));
  const text = fc.oneof(name, fc.constant(""));
  const time = fc
    .date({ min: new Date(0), max: new Date("9999-01-01"), noInvalidDate: true })
    .map((date) => date.toISOString());
  const anyField = fc
    .record({ name, type: fc.constantFrom(...FIELD_TYPES), value: text })
    .map((made) =>
      field(made.name, made.type, made.type === "binary" ? Buffer.from(made.value).toString("base64") : made.value),
    );
  const required = {
    title: name,
    folder: text,
    tags: fc.uniqueArray(name, { maxLength: 3 }),
    fields: fc.array(anyField, { maxLength: 8 }),
    attachments: fc.array(fc.record({ name, bytes: fc.uint8Array() }), { maxLength: 3 }),
    created: time,
    updated: time,
  };
  const optional = {
    category: name,
    icon: fc.constant("letter:é"),
    expires: time,
    favourite: fc.boolean(),
    archived: fc.boolean(),
  };
  const version = fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required) });
  const entry = fc.tuple(version, fc.array(version, { maxLength: 2 })).map(([last, history]) => ({ ...last, history }));
  const sorted = (drafts) =>
    drafts.map(complete).sort((a, b) => (a.folder < b.folder ? -1 : a.folder > b.folder ? 1 : 0));

  const property = fc.asyncProperty(fc.array(entry, { maxLength: 5 }), async (drafts) => {
    const entries = drafts.map((draft, index) => ({ ...draft, id: `${index + 1}`.repeat(32) }));
    const { bytes } = await writeKdbx(entries, { passphrase: PASSPHRASE }, CHEAPEST);
    const imported = await importBytes(bytes, { passphrase: PASSPHRASE });
    expect(sorted(imported.entries)).toEqual(sorted(entries));
    expect([imported.skipped, imported.warnings]).toEqual([[], []]);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});
