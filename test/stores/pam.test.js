import { createCipheriv, pbkdf2Sync } from "node:crypto";
import { expect, test } from "vitest";
import { importBytes, refusal } from "../support/import.js";

const field = (name, type, value) => ({ name, type, value });
const PLAIN = JSON.stringify({
  meta: { "format-version": "2.1.2" },
  prefs: { filePass: "the file's own" },
  records: [
    {
      title: "<small>*INACTIVE*</small>&nbsp;R&amp;D &amp;lt;",
      active: false,
      created: "1999-01-01T00:00:00.000Z",
      fields: [
        field("note", "textarea", "a&amp;b"),
        field("Login", "email", "a&amp;b"),
        field("password", "password", "a&amp;b"),
        field("password", "password", ""),
        field("when", "datetime-local", "2024-02-29T13:45"),
        field("new", "colour", "red"),
      ],
    },
  ],
});

function encrypt(version) {
  const [salt, iv] = [Buffer.from("00 0a ff 01".repeat(4).replaceAll(" ", ""), "hex"), Buffer.alloc(16, 7)];
  const [given, rounds] = version === 1 ? [Array(4).fill("0,10,255,1").join(","), 100_000] : [salt, 600_000];
  const cipher = createCipheriv("aes-256-cbc", pbkdf2Sync("pä ss", given, rounds, 32, "sha256"), iv);
  const text = Buffer.concat([salt, iv, cipher.update(PLAIN), cipher.final()]).toString("base64");
  return version === 1 ? text : `PAMv2:${text}`;
}

const V1 = encrypt(1);

test("HTML is decoded only where PAM wrote it, and fields keep their order and types", async () => {
  const imported = await importBytes(PLAIN);
  expect(imported).toMatchObject({ format: "pam", plaintext: true });
  expect(imported.entries).toEqual([
    {
      title: "R&D &lt;",
      category: "Login",
      archived: true,
      fields: [
        field("notes", "multiline", "a&amp;b"),
        field("username", "email", "a&b"),
        field("password", "password", "a&amp;b"),
        field("password", "password", ""),
        field("when", "datetime", "2024-02-29T13:45"),
        field("new", "password", "red"),
      ],
    },
  ]);
});

test.each([
  ["v1", V1],
  ["v1 wrapped by a mail program", `\ufeff${V1.replace(/.{76}/g, "$&\r\n")}\r\n`],
  ["v2", encrypt(2)],
])("%s gives the same entries", async (_, text) => {
  const imported = await importBytes(text, { passphrase: " pä ss\n" });
  expect(imported).toEqual({ ...(await importBytes(PLAIN)), plaintext: false });
});

test("a missing passphrase, a wrong one and a short file are told apart", async () => {
  await expect(importBytes(V1)).rejects.toMatchObject(refusal("locked", /passphrase/));
  await expect(importBytes(V1, { passphrase: "no" })).rejects.toMatchObject(refusal("wrong-passphrase", /wrong/));
  await expect(importBytes(V1.slice(0, 101), { passphrase: "pä ss" })).rejects.toMatchObject(
    refusal("invalid", /cut short/),
  );
});
