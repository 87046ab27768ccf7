// Each pair of import and export, judged by OpenSSH: the key that comes out signs for the public key that went in.
import { execFileSync } from "node:child_process";
import { createPrivateKey, createPublicKey, generateKeyPairSync, sign, verify } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { entry, keePassXml } from "../keepass/support.js";
import { importCxf, readSshKey } from "../support/bitwarden.js";
import { scratchFolder, valuesOf } from "../support/import.js";
import { exported, field, files, imported, inKeePassXc } from "./support.js";

const folder = scratchFolder();
const keygen = (args, input) =>
  execFileSync("ssh-keygen", args, { cwd: folder, input, stdio: "pipe", encoding: "utf8" });
const write = (name, content) => writeFileSync(join(folder, name), content, { mode: 0o600 });
const read = (name) => readFileSync(join(folder, name), "utf8");

function generate(name, ...options) {
  keygen(["-q", "-f", name, "-C", "ann@laptop", "-N", "", ...options]);
  return { text: read(name), line: read(`${name}.pub`).trim() };
}

function expectToSign(text, line) {
  write("key", text);
  write("signers", `ann ${line}\n`);
  write("signature", keygen(["-Y", "sign", "-f", "key", "-n", "test"], "challenge"));
  expect(keygen(["-Y", "verify", "-f", "signers", "-I", "ann", "-n", "test", "-s", "signature"], "challenge")).toMatch(
    /^Good/,
  );
}

const ED25519 = generate("ed25519", "-t", "ed25519");

const SETTINGS = Buffer.from(
  `\ufeff<?xml version="1.0" encoding="UTF-16"?><EntrySettings><AllowUseOfSshKey>true</AllowUseOfSshKey>
  <UseConfirmConstraintWhenAdding>true</UseConfirmConstraintWhenAdding>
  <Location><SelectedType>attachment</SelectedType><AttachmentName>a &amp; b</AttachmentName></Location></EntrySettings>`,
  "utf16le",
);

function keePass(text, strings) {
  const binary = (name, content) =>
    `<Binary><Key>${name}</Key><Value>${Buffer.from(content).toString("base64")}</Value></Binary>`;
  return keePassXml(
    entry({ Title: "t", ...strings }, binary("KeeAgent.settings", SETTINGS) + binary("a &amp; b", text)),
  );
}

/** The key in OpenSSH's form, as the other product finds it in our export. */
const TARGETS = {
  "bitwarden-json"({ text }) {
    const { privateKey, keyFingerprint } = JSON.parse(text).items[0].sshKey;
    expect(readSshKey(privateKey).fingerprint).toBe(keyFingerprint);
    return privateKey;
  },
  cxf: async ({ text }) => (await importCxf(text))[0].sshKey.privateKey,
  kdbx({ bytes }) {
    const { folder, run } = inKeePassXc(bytes);
    run("attachment-export", "t", "KeeAgent.settings", "settings");
    const [, name] = /<AttachmentName>([^<]*)</.exec(readFileSync(join(folder, "settings"), "utf16le"));
    return run("attachment-export", "t", name.replace("&amp;", "&"), "--stdout");
  },
};

const pair = generateKeyPairSync("ed25519");
const wire = Buffer.concat([
  Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"),
  pair.publicKey.export({ type: "spki", format: "der" }).subarray(-32),
]);
const pkcs8 = pair.privateKey.export({ type: "pkcs8", format: "der" }).toString("base64url");
const PKCS8_LINE = `ssh-ed25519 ${wire.toString("base64")}`;

const fromFile = async (content) => (await imported(content)).entries;
const ofBitwarden = (privateKey) => fromFile(files.bitwarden({ type: 5, sshKey: { privateKey } }));

const SOURCES = {
  Bitwarden: [() => ofBitwarden(ED25519.text), ED25519.line],
  CXF: [() => fromFile(files.cxf({ type: "ssh-key", keyType: "ssh-ed25519", privateKey: pkcs8 })), PKCS8_LINE],
  KeePassXC: [() => fromFile(keePass(ED25519.text)), ED25519.line],
  "Proton Pass": [() => fromFile(files.proton("sshKey", { privateKey: ED25519.text })), ED25519.line],
  "the first release's CXF": [
    () => [{ title: "t", category: "ssh key", fields: [field("privateKey", "password", pkcs8)] }],
    PKCS8_LINE,
  ],
  "the first release's KeePassXC": [
    () => [
      {
        title: "t",
        fields: [],
        attachments: [
          { name: "KeeAgent.settings", bytes: SETTINGS },
          { name: "a & b", bytes: Buffer.from(ED25519.text) },
        ],
      },
    ],
    ED25519.line,
  ],
};

describe.for(Object.entries(SOURCES))("a key from $0", ([source, [load, line]]) => {
  test.for(Object.keys(TARGETS))("signs after an export as %s", async (format) => {
    const file = await exported(format, await load());
    const found = await TARGETS[format](file);
    expectToSign(found, line);
    if (format === "kdbx" && source.includes("release")) return;
    const [back] = (await imported(file.bytes)).entries;
    expect(back.category).toBe("SSH key");
    expect(back.attachments ?? []).toEqual([]);
    expectToSign(valuesOf(back)["private key"], line);
    expect(valuesOf(back)["public key"]).toBe(line);
  });
});

test.for([
  ["rsa", "2048", "PEM"],
  ["rsa", "2048", "PKCS8"],
  ["ecdsa", "256", "PEM"],
  ["ecdsa", "384", "RFC4716"],
  ["ecdsa", "521", "PKCS8"],
])("%s of %s bits, saved as %s, is stored in OpenSSH's form and leaves as PKCS#8", async ([type, bits, form]) => {
  const { text, line } = generate(type + bits + form, "-t", type, "-b", bits, "-m", form);
  const entries = await ofBitwarden(text);
  const stored = valuesOf(entries[0]);
  expect(stored["private key"]).toMatch(/^-----BEGIN OPENSSH PRIVATE KEY-----\n/);
  expectToSign(stored["private key"], line);
  expect(keygen(["-l", "-f", "key"])).toContain(stored.fingerprint);
  expect(await ofBitwarden(text)).toEqual(entries);

  const file = await exported("cxf", entries);
  const { privateKey } = JSON.parse(file.text).accounts[0].items[0].credentials[0];
  const key = createPrivateKey({ key: Buffer.from(privateKey, "base64url"), type: "pkcs8", format: "der" });
  const publicKey = createPublicKey(keygen(["-e", "-m", "PKCS8", "-f", `${type + bits + form}.pub`]));
  expect(verify("sha256", Buffer.from("challenge"), publicKey, sign("sha256", Buffer.from("challenge"), key))).toBe(
    true,
  );
  expectToSign(await TARGETS.cxf(file), line);
  expectToSign(TARGETS["bitwarden-json"](await exported("bitwarden-json", entries)), line);
});

test("an encrypted key is opened with the entry's password for the export, or else named", async () => {
  const { text, line } = generate("encrypted", "-t", "ed25519", "-N", "pä ss", "-a", "1");
  const entries = await fromFile(keePass(text, { Password: "pä ss" }));
  expect(valuesOf(entries[0])).toEqual({ "private key": text, password: "pä ss", "ssh agent": "ask" });
  for (const format of Object.keys(TARGETS)) {
    expectToSign(await TARGETS[format](await exported(format, entries)), line);
    const locked = await exported(format, await fromFile(keePass(text, { Password: "wrong" })));
    expect(locked.warnings).toMatch(/SSH keys.*1 entry: t/);
    expect(valuesOf((await imported(locked.bytes)).entries[0])["private key"]).toBe(text);
  }
});
