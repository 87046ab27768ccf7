import { createPrivateKey, generateKeyPairSync, sign, verify } from "node:crypto";
import { deflateSync } from "node:zlib";
import { encode as encodePng } from "fast-png";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { passkeysOf } from "../../src/kinds/passkey.ts";
import { otpCode, readOtp } from "../../src/passwords/otp.ts";
import {
  ente,
  jpeg,
  MADE_UP,
  PASSWORD,
  passwordSafe,
  png,
  SECRET,
  screenshot,
  TRANSFER,
  transferLink,
} from "./made-up.js";
import { read, refusal, types, values } from "./support.js";

const options = { passphrase: PASSWORD };
const asFile = (source) => (source instanceof Uint8Array ? source : zipSync(source));

/** An entry in one line. A one-time secret is given as its code at 59 seconds past 1970, for which RFC 6238 has answers. */
function describeEntry({ folder, title, category, fields, attachments = [], history = [], tags = [] }) {
  const codeOf = (value) => (/motp/.test(value) ? "none" : otpCode(readOtp(value), 59_000));
  return [
    `${folder ? `${folder}/` : ""}${title} (${category})`,
    ...fields.map(({ name, value }) => `${name}=${name === "totp" ? codeOf(value) : value}`),
    ...attachments.map(({ name, bytes }) => `@${name}=${Buffer.from(bytes)}`),
    ...history.map((version) => `was ${values(version).password}`),
    ...tags.map((tag) => `#${tag}`),
  ].join("|");
}

const GOOGLE = ["Mail (Login)|username=ada|totp=32247374", "Door (Login)|username=bo|totp=969429", "skipped Future"];
const ENTE = ["Mail (Login)|username=ada|totp=247374|notes=in the desk & drawer|#home", "skipped Gone"];
const TWO_FAS = [
  "Home/Post (Login)|username=ada|totp=287082",
  "Door (Login)|username=bo|totp=969429",
  "Games (Login)|username=cy|totp=PV9M4",
];
const AND_OTP = ["Mail (Login)|username=ada|totp=94287082|#home", "Old (Login)|username=a - b|totp=none|pin=1234"];
const PROTON = ["Mail (Login)|username=ada|totp=287082|notes=spare", "Steam (Login)|username=cy|totp=PV9M4"];
const onePassword = (attachment) => [
  `Home/Web/Mail (Login)|username=ada|password=pw|url=https://a.example|totp=287082|${attachment}was older`,
  "Visa (Card)|number=4111|expiry=2031-03",
  "skipped Gone",
];

const WANTED = {
  "google-authenticator": GOOGLE,
  "qr-code png": GOOGLE,
  "qr-code jpeg": GOOGLE,
  "otpauth-list": ENTE,
  "ente-encrypted": ENTE,
  "2fas": TWO_FAS,
  "2fas-encrypted": TWO_FAS,
  "andotp-json": AND_OTP,
  "andotp-encrypted": AND_OTP,
  "andotp-encrypted old": AND_OTP,
  "freeotp-plus-json": [
    "Door (Login)|username=bo|totp=969429",
    expect.stringMatching(/^Steam \(Login\)\|username=cy\|totp=\w{5}$/),
  ],
  "proton-authenticator-json": PROTON,
  "proton-authenticator-encrypted": PROTON,
  "enpass-json": [
    "Home/Bills/Power (Login)|username=ada@mail.example|password= pw |url=https://a.example|url 2=https://b.example|Antwort=blue|@bill.txt=due|was older|#Home",
    "Visa (Card)|number=4111111111111111|security code=007",
    "Memo (Note)|notes=text",
    "skipped Gone",
  ],
  "keeper-json": [
    "Team/Ops/A\\B/Mail (Login)|username=ada|password=pw|url=https://a.example|url 2=https://b.example|totp=287082|Pet?=Rex|Due: next=2001-09-09|Plain=x|#Also",
    "Visa (Card)|number=4111|expiry=03/2031",
  ],
  spass: [
    "Mail (Login)|username=ada|password=p;w\n|url=https://a.example|totp=287082|notes=memo",
    "App (Login)|password=pw|url=androidapp://org.example.app",
    "Visa (Card)|cardholder=Ada|number=4111|expiry=03/31",
    "Ada Tern (Identity)|full name=Ada Tern|address=1 Quay|postal code=007",
    "Memo (Note)|notes=text",
    "skipped row 1 of table 5",
  ],
  "buttercup a": [
    'My "home"/Web/Mail (Login)|password=p w|url=https://a.example|totp=287082|was older',
    "skipped Gone",
  ],
  "buttercup b": [
    "Home/Visa (Card)|cardholder=Ada|number=4111|security code=007",
    "skipped Visa: scan.png",
    "skipped Gone",
  ],
  psafe3: [
    "Home/mail.example/Mail (Login)|username=ada|password=pw|url=https://a.example|totp=94287082|@key.txt=bytes|was a🔑|was b",
    "Alias (Login)|username=bo|password=pw|totp=94287082",
    "Shortcut (Login)|username=ada|password=pw|url=https://a.example|totp=94287082",
    "Odd (Login)|password=[[not an id]]|totp=287082",
  ],
  "pwsafe-xml": [
    "Home/Web/Mail (Login)|username=ada|password=p»w|notes=a\nb|was older",
    "Alias (Login)|password=p»w",
    "Plain (Login)|password=[[Home.Web:Mail:ada]]",
  ],
  "1pif": onePassword(""),
  "1pif folder": onePassword("@key.txt=bytes|"),
  opvault: onePassword("@key.txt=bytes|"),
};

const ENCRYPTED = Object.keys(MADE_UP).filter((name) => /encrypted|spass|buttercup|psafe3|opvault/.test(name));

test.for(Object.keys(MADE_UP))("%s is detected, and its items arrive", async (name) => {
  const { format, plaintext, entries, skipped } = await read(asFile(MADE_UP[name]), options);
  expect([format, plaintext]).toEqual([name.split(" ")[0], !ENCRYPTED.includes(name)]);
  expect([...entries.map(describeEntry), ...skipped.map(({ item }) => `skipped ${item}`)]).toEqual(WANTED[name]);
});

test.for(ENCRYPTED)("%s tells a missing password from a wrong one", async (name) => {
  const file = asFile(MADE_UP[name]);
  // Nothing marks andOTP's older layout, so without its name or a password it is just ciphertext.
  expect((await refusal(file)).code).toBe(name.endsWith("old") ? "invalid" : "locked");
  for (const passphrase of ["other", ""]) expect((await refusal(file, { passphrase })).code).toBe("wrong-passphrase");
});

test("what the source conceals stays concealed, and what cannot work is named", async () => {
  const imported = (name) => read(MADE_UP[name], options);
  expect(types((await imported("enpass-json")).entries[0]).Antwort).toBe("password");
  expect(types((await imported("keeper-json")).entries[0])["Pet?"]).toBe("password");
  expect((await read({ schemaVersion: 4, services: [{ name: "Empty" }] })).skipped).toMatchObject([{ item: "Empty" }]);
  expect((await imported("psafe3")).warnings.join()).toMatch(/references.*Odd/);
  expect(values((await imported("otpauth-list")).entries[0]).totp).toBe(
    `otpauth://totp/Mail:ada?secret=${SECRET}&algorithm=sha256`,
  );
  expect(values((await imported("freeotp-plus-json")).entries[1]).totp).toContain("secret=76AAA7YB&");
});

test("the passkeys of Keeper and Password Safe sign for their public key", async () => {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const der = { type: "pkcs8", format: "der" };
  const inKeeper = {
    privateKey: privateKey.export({ format: "jwk" }),
    credentialId: "AQI",
    userId: "Aw",
    relyingParty: "a.example",
  };
  for (const file of [
    { records: [{ title: "Mail", custom_fields: { "$passkey::1": inKeeper } }] },
    passwordSafe([{ 3: "Mail", 42: [1, 2], 43: "a.example", 44: [3], 46: privateKey.export(der) }]),
  ]) {
    const [passkey] = passkeysOf((await read(file, options)).entries[0]);
    expect(passkey).toMatchObject({ credentialId: "AQI", userHandle: "Aw", rpId: "a.example" });
    const key = createPrivateKey({ key: Buffer.from(passkey.key, "base64url"), ...der });
    const challenge = Buffer.from("challenge");
    expect(verify("sha256", challenge, publicKey, sign("sha256", challenge, key))).toBe(true);
  }
});

test("only the issuer Steam itself makes a Steam code", () => {
  const code = (label, more = "") => otpCode(readOtp(`otpauth://totp/${label}?secret=${SECRET}${more}`), 59_000);
  expect([
    code("Steam:cy"),
    code("cy", "&issuer=Steam"),
    code("Steamer:cy"),
    code("Steam:cy", "&issuer=Baths"),
  ]).toEqual(["PV9M4", "PV9M4", "287082", "287082"]);
});

describe("damage and costs", () => {
  const replaced = (bytes, from, to) => Buffer.from(Buffer.from(bytes).toString("latin1").replace(from, to), "latin1");
  const inVault = (path, from, to) =>
    zipSync({ ...MADE_UP.opvault, [path]: replaced(MADE_UP.opvault[path], from, to) });
  const changed = (bytes, at, ...others) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(others), bytes.subarray(at + others.length)]);

  test.for([
    ["Password Safe's iterations", changed(MADE_UP.psafe3, 36, 255, 255, 255, 127)],
    ["Buttercup's iterations", replaced(MADE_UP["buttercup a"], "$10$", "$2000000000$")],
    ["OPVault's iterations", inVault("default/profile.js", ":10,", ":2000000000,")],
    ["Ente's memory", ente("", { memLimit: 2 ** 31 })],
    ["Ente's memory and passes together", ente("", { memLimit: 2 ** 30, opsLimit: 100 })],
    ["a PNG's size", changed(MADE_UP["qr-code png"], 16, 0, 1, 0, 0, 0, 1, 0, 0)],
    ["a JPEG's size", replaced(MADE_UP["qr-code jpeg"], /(?<=\xff\xc0.{3}).{4}/s, "\xf0\0\xf0\0")],
  ])("%s is refused before a password is asked for", async ([, file]) => {
    expect((await refusal(file)).code).toBe("limit");
  });

  test.for([
    ["a changed Password Safe field", changed(MADE_UP.psafe3, 280, MADE_UP.psafe3[280] ^ 1), /password is right/],
    ["a short Password Safe", MADE_UP.psafe3.subarray(0, -16), /cut short/],
    ["a changed OPVault item", inVault("default/band_A.js", /(?<="d":".{60})..../, "AAAA"), /password is right/],
    ["a short 1PIF", MADE_UP["1pif"].subarray(0, -60), /item 5 .* (cut short|not valid)/],
    ["a short transfer link", TRANSFER.slice(0, 70), /line 1 is damaged or cut short/],
    ["a short PNG", MADE_UP["qr-code png"].subarray(0, 300), /damaged/],
  ])("%s is named", async ([, file, message]) => {
    expect((await refusal(file, options)).message).toMatch(message);
  });

  test("an OPVault item that was put in the trash from outside is named", async () => {
    const { warnings } = await read(inVault("default/band_A.js", '"uuid":"A2"', '"uuid":"A2","trashed":true'), options);
    expect(warnings.join()).toMatch(/changed outside 1Password: Visa/);
  });

  test("a PNG cannot unpack to more than its size allows", async () => {
    const [file, data] = [png([]), deflateSync(Buffer.alloc(5_000_000))];
    const length = Buffer.alloc(4);
    length.writeUInt32BE(data.length);
    const swollen = Buffer.concat([
      file.subarray(0, 33),
      length,
      Buffer.from("IDAT"),
      data,
      Buffer.alloc(4),
      file.subarray(-12),
    ]);
    expect((await refusal(swollen)).message).toMatch(/more than its size allows/);
  });

  test("Password Safe opens under a password in a Western code page too", async () => {
    const { entries } = await read(passwordSafe([{ 3: "Mail" }], Buffer.from(PASSWORD, "latin1")), options);
    expect(entries).toHaveLength(1);
  });
});

describe("QR codes", () => {
  const batch = (index) => transferLink([{ 2: `Site ${index}:ada` }], { size: 3, index });
  const titles = ({ entries }) => entries.map(({ title }) => title).sort();

  test("an export's batches come from several pictures, and one that is missing is named", async () => {
    const pictures = { "a.png": png([batch(0), batch(2)]), "again.jpg": jpeg([batch(0)]), "cat.png": png([]) };
    const some = await read(zipSync(pictures));
    expect(titles(some)).toEqual(["Site 0", "Site 2"]);
    expect(some.skipped.map(({ item }) => item)).toEqual(["cat.png", "again.jpg"]);
    expect(some.warnings.join()).toMatch(/3 QR codes.*only number 1, 3/);
    const all = await read(zipSync({ ...pictures, "b.jpeg": jpeg([batch(1)]) }));
    expect([titles(all), all.warnings]).toEqual([["Site 0", "Site 1", "Site 2"], []]);
  });

  test("a site's own code is read from every kind of PNG", async () => {
    const { width, height, data } = screenshot([`otpauth://totp/Mail:ada?secret=${SECRET}`]);
    const isDark = Array.from({ length: width * height }, (_, at) => data[4 * at] < 128);
    for (const kind of [
      { channels: 1, depth: 16, data: Uint16Array.from(isDark, (dark) => (dark ? 255 : 65_280)) },
      { channels: 2, data: Uint8Array.from(isDark.flatMap((dark) => [0, dark ? 255 : 0])) },
      {
        channels: 1,
        palette: [
          [250, 250, 250],
          [0, 0, 90],
        ],
        data: Uint8Array.from(isDark, Number),
      },
    ]) {
      expect(titles(await read(encodePng({ width, height, ...kind })))).toEqual(["Mail"]);
    }
  });

  test("a picture without a secret is refused, and what its code says is not repeated", async () => {
    expect((await refusal(png([]))).message).toMatch(/no QR code can be read/);
    expect((await refusal(png(["WIFI:P:hunter2;"]))).message).toMatch(/: its QR code holds no one-time secret$/);
  });
});
