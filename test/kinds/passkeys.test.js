// Each pair of import and export, judged by a signature that the site's public key must verify.
import { createPrivateKey, generateKeyPairSync, sign, verify } from "node:crypto";
import { encode } from "@msgpack/msgpack";
import { describe, expect, test } from "vitest";
import { passkeysOf } from "../../src/kinds/passkey.ts";
import { entry, keePassXml } from "../keepass/support.js";
import { throughBitwarden } from "../support/bitwarden.js";
import { valuesOf } from "../support/import.js";
import { exported, field, files, imported, inKeePassXc } from "./support.js";

const ES256 = generateKeyPairSync("ec", { namedCurve: "P-256" });
const UUID = "00fbff8b-27c1-42ae-90cf-a615ad87854f";
const ID = Buffer.from(UUID.replaceAll("-", ""), "hex");
const HANDLE = Buffer.from([251, 255, 0, 7]);
const ACCOUNT = { credentialId: ID.toString("base64url"), rpId: "example.org", userHandle: "-_8ABw", username: "ann" };

const pkcs8 = ({ privateKey }) => privateKey.export({ type: "pkcs8", format: "der" }).toString("base64url");
const fromPkcs8 = (key) => createPrivateKey({ key: Buffer.from(key, "base64url"), type: "pkcs8", format: "der" });

function expectToSignIn({ key, ...account }, { publicKey } = ES256) {
  const digest = publicKey.asymmetricKeyType === "ed25519" ? null : "sha256";
  const signature = sign(digest, Buffer.from("challenge"), typeof key === "string" ? fromPkcs8(key) : key);
  expect(verify(digest, Buffer.from("challenge"), publicKey, signature)).toBe(true);
  expect(account).toMatchObject(ACCOUNT);
}

const ofBitwarden = {
  ...ACCOUNT,
  credentialId: UUID,
  username: undefined,
  userName: "ann",
  keyValue: pkcs8(ES256),
  counter: "0",
};
const ofCxf = (pair = ES256) => ({ type: "passkey", ...ACCOUNT, userDisplayName: "Ann", key: pkcs8(pair) });
const ofKeePass = (pair = ES256) => ({
  KPEX_PASSKEY_CREDENTIAL_ID: ACCOUNT.credentialId,
  KPEX_PASSKEY_PRIVATE_KEY_PEM: pair.privateKey.export({ type: "pkcs8", format: "pem" }),
  KPEX_PASSKEY_RELYING_PARTY: "example.org",
  KPEX_PASSKEY_USERNAME: "ann",
  KPEX_PASSKEY_USER_HANDLE: ACCOUNT.userHandle,
});

function ofProton(ext) {
  const jwk = ES256.privateKey.export({ format: "jwk" });
  const bytes = (label, text) => [
    { t: "int", c: label },
    { t: "bytes", c: [...Buffer.from(text, "base64url")] },
  ];
  const curve = [
    { t: "int", c: -1 },
    { t: "int", c: { inner: [1, ...Array(15).fill(0)] } },
  ];
  const key = { kty: { t: "assign", c: "EC2" }, par: [curve, bytes(-2, jwk.x), bytes(-3, jwk.y), bytes(-4, jwk.d)] };
  const inner = encode({ key, cid: [...ID], rid: "example.org", uhd: [...HANDLE], cnt: null, ext });
  return {
    content: Buffer.from(encode({ c: [...inner], v: 1 })).toString("base64"),
    userName: "ann",
    createTime: 1.7e9,
  };
}

const fromFile = (content) => async () => (await imported(content)).entries;
const asReleased = (value) => async () => [
  { title: "t", fields: [field("passkey", "password", JSON.stringify(value))] },
];

const IMPORTS = {
  Bitwarden: fromFile(files.bitwarden({ login: { fido2Credentials: [ofBitwarden] } })),
  CXF: fromFile(files.cxf(ofCxf())),
  KeePassXC: fromFile(keePassXml(entry({ Title: "t", ...ofKeePass() }))),
  "Proton Pass": fromFile(files.proton("login", { passkeys: [ofProton()] })),
};

const SOURCES = {
  ...IMPORTS,
  "the first release's Bitwarden": asReleased(ofBitwarden),
  "the first release's CXF": asReleased(ofCxf()),
  "the first release's Proton Pass": asReleased(ofProton()),
  "the first release's KeePassXC": async () => [
    { title: "t", fields: Object.entries(ofKeePass()).map(([name, value]) => field(name, "password", value)) },
  ],
};

function inBitwardenJson(text) {
  const { credentialId, keyValue, userName, ...rest } = JSON.parse(text).items[0].login.fido2Credentials[0];
  const id = Buffer.from(credentialId.replaceAll("-", ""), "hex").toString("base64url");
  return {
    ...rest,
    credentialId: credentialId.startsWith("b64.") ? credentialId.slice(4) : id,
    key: keyValue,
    username: userName,
  };
}

/** The passkey as the other product finds it in our export. */
const TARGETS = {
  "bitwarden-json": ({ text }) => inBitwardenJson(text),
  cxf: async ({ text }) => inBitwardenJson(await throughBitwarden(text)),
  kdbx({ bytes }) {
    const names = ["CREDENTIAL_ID", "RELYING_PARTY", "USER_HANDLE", "USERNAME", "PRIVATE_KEY_PEM"];
    const shown = inKeePassXc(bytes).run("show", "t", "-s", ...names.flatMap((name) => ["-a", `KPEX_PASSKEY_${name}`]));
    const [credentialId, rpId, userHandle, username, ...pem] = shown.split("\n");
    return { credentialId, rpId, userHandle, username, key: createPrivateKey(pem.join("\n")) };
  },
};

test.for(Object.keys(IMPORTS))(
  "a passkey from %s is stored in the one form, with its site as an address",
  async (source) => {
    const [draft] = await IMPORTS[source]();
    expect(draft.category).toBe("Login");
    expect(draft.fields.filter(({ name }) => name !== "username")).toEqual([
      field("passkey", "password", expect.any(String)),
      field("passkey site", "url", "example.org"),
    ]);
    const passkey = JSON.parse(valuesOf(draft).passkey);
    expectToSignIn(passkey);
    expect(passkey).toMatchObject({ type: "passkey", backupEligible: true, backupState: true });
  },
);

describe.for(Object.keys(SOURCES))("a passkey from %s", (source) => {
  test.for(Object.keys(TARGETS))("signs in after an export as %s, and once more back here", async (format) => {
    const file = await exported(format, await SOURCES[source]());
    expect(file.warnings).toBe("");
    expectToSignIn(await TARGETS[format](file));
    const back = (await imported(file.bytes)).entries.flatMap(passkeysOf);
    expect(back).toHaveLength(1);
    expectToSignIn(back[0]);
  });
});

test.for([["ed25519"], ["rsa", { modulusLength: 2048 }]])(
  "a passkey of %s travels, and Bitwarden's lack of it is named",
  async ([type, options]) => {
    const pair = generateKeyPairSync(type, options);
    const { entries } = await imported(keePassXml(entry({ Title: "t", ...ofKeePass(pair) })));
    expectToSignIn(TARGETS.kdbx(await exported("kdbx", entries)), pair);
    for (const format of ["cxf", "bitwarden-json"]) {
      const { bytes, warnings } = await exported(format, entries);
      expect(warnings).toMatch(/ES256.*1 entry: t/);
      expectToSignIn(passkeysOf((await imported(bytes)).entries[0])[0], pair);
    }
  },
);

test("backup flags and the secrets of PRF are kept, or their loss is named", async () => {
  const flagged = await imported(keePassXml(entry({ Title: "t", ...ofKeePass(), KPEX_PASSKEY_FLAG_BE: "0" })));
  expect(
    inKeePassXc((await exported("kdbx", flagged.entries)).bytes).run("show", "t", "-a", "KPEX_PASSKEY_FLAG_BE"),
  ).toBe("0\n");
  expect((await exported("cxf", flagged.entries)).warnings).toContain("backup flags");

  const { entries } = await imported(
    files.proton("login", { passkeys: [ofProton({ hmac_secret: { cred_with_uv: [1, 2, 3] } })] }),
  );
  const { text } = await exported("cxf", entries);
  expect(JSON.parse(text).accounts[0].items[0].credentials[0].fido2Extensions.hmacCredentials).toEqual({
    algorithm: "hmac-sha256",
    credWithUV: "AQID",
    credWithoutUV: expect.stringMatching(/^.{43}$/),
  });
  expectToSignIn(await TARGETS.cxf({ text }));
  expect((await exported("bitwarden-json", entries)).warnings).toContain("PRF");
});

test("a passkey that counts its uses, or cannot be read, is kept and named", async () => {
  const fido2Credentials = [
    { ...ofBitwarden, counter: "7" },
    { ...ofBitwarden, keyValue: "AAAA" },
  ];
  const { entries, warnings } = await imported(files.bitwarden({ login: { fido2Credentials } }));
  expect(warnings).toEqual([
    expect.stringMatching(/counted their uses.*: t/),
    expect.stringMatching(/cannot be read.*: t/),
  ]);
  expect(entries[0].fields.at(-1)).toEqual(field("passkey", "password", JSON.stringify(fido2Credentials[1])));
});
