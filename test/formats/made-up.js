// Small files in other products' formats, written here from each format's definition. The fuzzer starts from them too.
import { createCipheriv, createHash, createHmac, pbkdf2Sync } from "node:crypto";
import { gzipSync } from "node:zlib";
import { hashRawSync } from "@node-rs/argon2";
import { encode as encodePng } from "fast-png";
import { encode as encodeJpeg } from "jpeg-js";
import encodeQr from "qr";
import sodium from "sodium-native";
import { encrypt as encryptTwofish, makeSession } from "twofish-ts";

export const PASSWORD = "tern été 9";
/** The secret of RFC 4226's examples, and its Base32. */
export const SECRET_BYTES = Buffer.from("12345678901234567890");
export const SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const base64 = (data) => Buffer.from(data).toString("base64");
const json = (value) => Buffer.from(JSON.stringify(value));
const sha = (bits, data) => createHash(`sha${bits}`).update(data).digest();
const hmac = (key, data) => createHmac("sha256", key).update(data).digest();
const noise = (name, length) => sha(512, name).subarray(0, length);
const littleEndian = (value, length) => Buffer.from(BigUint64Array.of(BigInt(value)).buffer).subarray(0, length);
const argon2id = (salt, memoryCost, timeCost) => hashRawSync(PASSWORD, { salt, memoryCost, timeCost, parallelism: 1 });

function gcm(key, nonce, data, context = "") {
  const cipher = createCipheriv("aes-256-gcm", key, nonce).setAAD(Buffer.from(context));
  return join(cipher.update(data), cipher.final(), cipher.getAuthTag());
}

function cbc(key, iv, data, padded = true) {
  const cipher = createCipheriv("aes-256-cbc", key.subarray(0, 32), iv).setAutoPadding(padded);
  return join(cipher.update(data), cipher.final());
}

// Authenticators

const varint = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))]);

function message(fields) {
  return join(
    ...fields.map(([number, value]) =>
      typeof value === "number"
        ? [number * 8, ...varint(value)]
        : join([number * 8 + 2], varint(Buffer.byteLength(value)), value),
    ),
  );
}

/** Each account gives its fields by number. */
export function transferLink(accounts, { size = 1, index = 0 } = {}) {
  const encoded = accounts.map((account) => [1, message(Object.entries({ 1: SECRET_BYTES, ...account }))]);
  const data = message([...encoded, [2, 1], [3, size], [4, index], [5, 77]]);
  return `otpauth-migration://offline?data=${encodeURIComponent(base64(data))}`;
}

/** A dark screen with a QR code for each text, side by side. */
export function screenshot(texts) {
  const codes = texts.map((text) => encodeQr(text, "raw", { scale: 3, border: 4 }));
  const side = Math.max(100, ...codes.map(({ length }) => length)) + 20;
  const [width, height] = [side * Math.max(codes.length, 1), side + 60];
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let at = 0; at < width * height; at++) {
    const [x, y] = [at % width, Math.floor(at / width)];
    const isDark = codes[Math.floor(x / side)]?.[y - 40]?.[(x % side) - 10] ?? true;
    if (isDark) data.fill(30, 4 * at, 4 * at + 3);
  }
  return { width, height, data };
}

export const png = (texts) => Buffer.from(encodePng(screenshot(texts)));
export const jpeg = (texts) => encodeJpeg(screenshot(texts), 70).data;

export function enteAddress(label, display, settings = "") {
  return `otpauth://totp/${label}?secret=${SECRET}${settings}&${new URLSearchParams({ codeDisplay: JSON.stringify(display) })}`;
}

const ENTE = [
  enteAddress(
    "Mail:ada",
    { note: "in the desk & drawer", tags: ["home"], pinned: true },
    "&algorithm=Algorithm.sha256&digits=null",
  ),
  enteAddress("Gone:ada", { trashed: true }),
].join("\n");

export function ente(text, costs = {}) {
  const salt = noise("ente", 16);
  const state = Buffer.alloc(sodium.crypto_secretstream_xchacha20poly1305_STATEBYTES);
  const [header, sealed] = [Buffer.alloc(24), Buffer.alloc(Buffer.byteLength(text) + 17)];
  sodium.crypto_secretstream_xchacha20poly1305_init_push(state, header, argon2id(salt, 64, 2));
  sodium.crypto_secretstream_xchacha20poly1305_push(state, sealed, Buffer.from(text), null, 3);
  const kdfParams = { salt: base64(salt), memLimit: 65_536, opsLimit: 2, ...costs };
  return json({ version: 1, kdfParams, encryptedData: base64(sealed), encryptionNonce: base64(header) });
}

const SERVICES = [
  {
    name: "Post",
    secret: SECRET,
    groupId: "g",
    otp: { account: "ada", issuer: "Mail", digits: null, link: "otpauth://totp/old?secret=AAAA&digits=8" },
  },
  { name: "Door", secret: SECRET, otp: { label: "Door:bo", tokenType: "HOTP", counter: 3, period: 30 } },
  { name: "Games", secret: SECRET, otp: { account: "cy", tokenType: "STEAM", digits: 5 } },
];
const TWO_FAS = { schemaVersion: 4, groups: [{ id: "g", name: "Home" }], services: SERVICES };

function twoFasEncrypted() {
  const [salt, nonce] = [noise("salt", 32), noise("nonce", 12)];
  const sealed = gcm(pbkdf2Sync(PASSWORD, salt, 10_000, 32, "sha256"), nonce, json(SERVICES));
  return json({ ...TWO_FAS, services: [], servicesEncrypted: [sealed, salt, nonce].map(base64).join(":") });
}

const AND_OTP = json([
  { secret: SECRET, label: "Mail - ada", type: "TOTP", algorithm: "SHA1", digits: 8, period: 30, tags: ["home"] },
  { secret: SECRET, issuer: "Old", label: "a - b", type: "MOTP", algorithm: "MD5", digits: 6, period: 10, pin: "1234" },
]);

/** The older layout starts with random bytes, and so now and then as another format does. */
const JSON_LIKE_NONCE = join('{"', noise("nonce", 10));

function andOtpEncrypted() {
  const [salt, nonce] = [noise("salt", 12), noise("nonce", 12)];
  const key = pbkdf2Sync(PASSWORD, salt, 1000, 32, "sha1");
  return join(littleEndian(1000, 4).reverse(), salt, nonce, gcm(key, nonce, AND_OTP));
}

const PROTON = json({
  version: 1,
  entries: [
    {
      note: "spare",
      content: { uri: `otpauth://totp/Mail:old?secret=${SECRET}&issuer=Mail`, entry_type: "Totp", name: "ada" },
    },
    { note: null, content: { uri: `steam://${SECRET}`, entry_type: "Steam", name: "cy" } },
  ],
});

function protonEncrypted() {
  const [salt, nonce] = [noise("salt", 16), noise("nonce", 12)];
  const sealed = gcm(argon2id(salt, 19 * 1024, 2), nonce, PROTON, "proton.authenticator.export.v1");
  return json({ version: 1, salt: base64(salt), content: base64(join(nonce, sealed)) });
}

const FREE_OTP = json({
  tokenOrder: [],
  tokens: [
    { type: "HOTP", algo: "SHA1", digits: 6, counter: 2, issuerExt: "Door", label: "bo", secret: [...SECRET_BYTES] },
    {
      type: "TOTP",
      algo: "SHA1",
      digits: 6,
      period: 30,
      issuerExt: "Steam",
      label: "x",
      labelAlt: "cy",
      secret: [-1, -128, 0, 127, 1],
    },
  ],
});

// Managers

const ENPASS = json({
  folders: [
    { uuid: "a", title: "Home", parent_uuid: "" },
    { uuid: "b", title: "Bills", parent_uuid: "a" },
  ],
  items: [
    {
      uuid: "1",
      title: "Power",
      category: "login",
      template_type: "login.default",
      folders: ["b", "a"],
      archived: 1,
      attachments: [{ name: "bill.txt", data: base64("due") }],
      fields: [
        { type: "username", label: "Benutzername", value: "" },
        { type: "email", label: "E-Mail", value: "ada@mail.example" },
        { type: "password", label: "Passwort", value: "removed", deleted: 1 },
        { type: "password", label: "Passwort", value: " pw ", history: [{ value: "older", updated_at: 1e9 }] },
        { type: "url", value: "https://a.example" },
        { type: "url", value: "https://b.example" },
        { type: "text", label: "Antwort", value: "blue", sensitive: 1 },
      ],
    },
    {
      uuid: "2",
      title: "Visa",
      category: "creditcard",
      fields: [
        { type: "ccNumber", label: "Nummer", value: "4111111111111111" },
        { type: "ccCvc", label: "Prüfziffer", value: "007" },
      ],
    },
    { uuid: "3", title: "Memo", category: "note", note: "text" },
    { uuid: "4", title: "Gone", category: "login", trashed: 1 },
  ],
});

const KEEPER = json({
  records: [
    {
      title: "Mail",
      $type: "login",
      login: "ada",
      password: "pw",
      login_url: "https://a.example",
      folders: [{ shared_folder: "Team\\Ops", folder: "A\\\\B" }, { folder: "Also" }],
      custom_fields: {
        "$oneTimeCode::1": `otpauth://totp/?secret=${SECRET}`,
        "$url::1": "https://b.example",
        "$securityQuestion::1": [{ question: "Pet?", answer: "Rex" }],
        "$date:Due: next:1": 1e12,
        Plain: "x",
      },
    },
    {
      title: "Visa",
      $type: "bankCard",
      custom_fields: { "$paymentCard::1": { cardNumber: "4111", cardExpirationDate: "03/2031" } },
    },
  ],
});

function samsungPass() {
  const table = (header, ...rows) => ["next_table", header, ...rows.map((cells) => cells.map(base64).join(";"))];
  const none = "&&&NULL&&&";
  const text = [
    "31",
    "true;true;true;true",
    "false",
    ...table(
      "_id;origin_url;username_value;password_value;title;favicon;package_name;credential_memo;otp",
      ["1", "https://a.example", "ada", "p;w\n", "Mail", [0xff, 0xd8], none, "memo", json({ secret: SECRET })],
      ["2", "", none, "pw", "App", "", "org.example.app", none, none],
    ),
    ...table("_id;card_number_encrypted;name_on_card;expiration_month;expiration_year;reserved_5", [
      "1",
      "4111",
      "Ada",
      "3",
      "31",
      "Visa",
    ]),
    ...table("_id;full_name;street_address;zipcode", ["1", "Ada Tern", "1 Quay", "007"]),
    ...table("_id;note_title;note_detail", ["1", "Memo", "text"]),
    ...table("_id;future_thing", ["1", "x"]),
  ].join("\r\n");
  const [salt, iv] = [noise("salt", 20), noise("iv", 16)];
  return Buffer.from(base64(join(salt, iv, cbc(pbkdf2Sync(PASSWORD, salt, 70_000, 32, "sha256"), iv, text))));
}

function buttercup(format, text) {
  const [salt, iv] = ["salt+text", noise("iv", 16)];
  const keys = pbkdf2Sync(PASSWORD, salt, 10, 64, "sha256");
  const parts = [
    base64(cbc(keys, iv, gzipSync(text).toString(format === "a" ? "latin1" : "base64"))),
    iv.toString("hex"),
    salt,
  ];
  return Buffer.from(
    `b~>buttercup/${format}${[...parts, hmac(keys.subarray(32), parts.join("")).toString("hex"), 10, "cbc"].join("$")}`,
  );
}

const BUTTERCUP_LOG = `cgr 0 home\ntgr home "My \\"home\\""\ncgr 0 web\ntgr web <Web>\nmgr web home
cgr 0 bin\nsga bin <bc_group_role> <trash>\ncgr bin old\ncgr 0 erased\npad x
cen home a\nsep a title <Mail>\nsep a <password> <older>\nsep a <password> <p w>\nsem a <URL> <https://a.example>
sep a <extra> <x>\ndep a <extra>\nsep a <code> <${SECRET}>\nsea a <BC_ENTRY_FIELD_TYPE:code> <otp>\nmen a web
cen home b\nsep b title <Gone>\nmen b old\ncen home c\nden c`.replace(
  /<(.*?)>/g,
  (_, text) => `utf8+base64:${base64(text)}`,
);

const held = (object) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, { value, history: [] }]));

const BUTTERCUP_JSON = json({
  g: [
    { id: "home", g: "0", t: "Home" },
    { id: "bin", g: "0", t: "Papierkorb", a: held({ bc_group_role: "trash" }) },
  ],
  e: [
    {
      g: "home",
      p: held({ title: "Visa", username: "Ada", password: "4111", cvv: "007" }),
      a: held({ BC_ENTRY_FACADE_TYPE: "credit_card", "BC_ENTRY_ATTACHMENT:1": '{"name":"scan.png"}' }),
    },
    { g: "bin", p: held({ title: "Gone" }) },
  ],
});

function twofish(key, data, iv) {
  const [session, sealed] = [makeSession(key), Buffer.alloc(data.length)];
  for (let at = 0; at < data.length; at += 16) {
    const block = Buffer.from(data.subarray(at, at + 16)).map(
      (byte, index) => byte ^ (!iv ? 0 : at ? sealed[at - 16 + index] : iv[index]),
    );
    encryptTwofish(block, 0, sealed, at, session);
  }
  return sealed;
}

/** Each record gives its values by type. */
export function passwordSafe(records, password = Buffer.from(PASSWORD)) {
  const [salt, keys, iv] = [noise("salt", 32), noise("keys", 64), noise("iv", 16)];
  let stretched = sha(256, join(password, salt));
  for (let round = 0; round < 2048; round++) stretched = sha(256, stretched);
  const fields = [{ 0: [13, 3] }, ...records].flatMap((record) => [...Object.entries(record), [255, ""]]);
  const blocks = fields.map(([type, value]) => {
    const field = join(littleEndian(Buffer.from(value).length, 4), [type], value);
    return join(field, Buffer.alloc(-field.length & 15));
  });
  return join(
    ...["PWS3", salt, littleEndian(2048, 4), sha(256, stretched), twofish(stretched, keys), iv],
    ...[twofish(keys.subarray(0, 32), join(...blocks), iv), "PWS3-EOFPWS3-EOF"],
    hmac(keys.subarray(32), join(...fields.map(([, value]) => value))),
  );
}

const BASE_ID = noise("id", 16);
const SAFE_RECORDS = [
  {
    ...{
      1: BASE_ID,
      2: "Home.mail\\.example",
      3: "Mail",
      4: "ada",
      6: "pw",
      10: littleEndian(2e9, 4),
      13: "https://a.example",
    },
    ...{ 15: "10302" + "3b9aca000003a🔑" + "3b9aca010001b", 27: SECRET_BYTES, 34: [8], 39: "key.txt", 41: "bytes" },
  },
  { 3: "Alias", 4: "bo", 6: `[[${BASE_ID.toString("hex")}]]` },
  { 3: "Shortcut", 6: `[~${BASE_ID.toString("hex")}~]` },
  { 3: "Odd", 6: "[[not an id]]", 27: SECRET },
];

const SAFE_XML = Buffer.from(`<?xml version="1.0" encoding="UTF-8"?>
<passwordsafe delimiter="»">
<entry><group>Home.Web</group><title>Mail</title><username>ada</username><password><![CDATA[p»w]]></password><notes>a»b</notes>
<pwhistory><history_entries><history_entry><changedx>2020-01-01T00:00:00</changedx><oldpassword>older</oldpassword></history_entry></history_entries></pwhistory></entry>
<entry><title>Alias</title><password>[[Home.Web:Mail:ada]]</password></entry>
<entry normal="true"><title>Plain</title><password>[[Home.Web:Mail:ada]]</password></entry>
</passwordsafe>`);

const LOGIN_DETAILS = {
  fields: [
    { designation: "username", name: "user", type: "T", value: "ada" },
    { designation: "password", name: "pass", type: "P", value: "pw" },
    { name: "submit", type: "I", value: "Sign in" },
  ],
  sections: [{ fields: [{ n: "TOTP_1", t: "", k: "concealed", v: SECRET }] }],
  passwordHistory: [{ value: "older", time: 1e9 }],
};

const CARD_DETAILS = {
  sections: [
    {
      fields: [
        { n: "ccnum", t: "number", k: "string", v: "4111" },
        { n: "expiry", t: "expiry date", k: "monthYear", v: 203_103 },
      ],
    },
  ],
};

const ONE_PIF = Buffer.from(
  [
    { uuid: "F1", typeName: "system.folder.Regular", title: "Home" },
    { uuid: "F2", typeName: "system.folder.Regular", title: "Web", folderUuid: "F1" },
    {
      uuid: "A",
      typeName: "webforms.WebForm",
      title: "Mail",
      folderUuid: "F2",
      location: "https://a.example",
      secureContents: LOGIN_DETAILS,
    },
    {
      uuid: "B",
      typeName: "wallet.financial.CreditCard",
      title: "Visa",
      secureContents: { ...CARD_DETAILS, ccnum: "4111", expiry_mm: "3" },
    },
    { uuid: "C", typeName: "webforms.WebForm", title: "Gone", trashed: true },
  ]
    .map((item) => `${JSON.stringify(item)}\n***5642bee8-a5ff-11dc-8314-0800200c9a66***\n`)
    .join(""),
);

function opVault() {
  const sealed = (key, header, data) => {
    const body = join(header, noise("iv", 16), cbc(key, noise("iv", 16), data, false));
    return join(body, hmac(key.subarray(32), body));
  };
  const opdata = (key, data) =>
    sealed(key, join("opdata01", littleEndian(data.length, 8)), join(Buffer.alloc(16 - (data.length % 16)), data));
  const [salt, master, overview, itemKey] = ["salt", "master", "overview", "item"].map((name) => noise(name, 64));
  const derived = pbkdf2Sync(PASSWORD, salt, 10, 64, "sha512");
  const overviewOf = (value) => base64(opdata(sha(512, overview), json(value)));
  const item = (uuid, members, shown, details = {}) => {
    const all = {
      uuid,
      ...members,
      o: overviewOf(shown),
      k: base64(sealed(sha(512, master), "", itemKey)),
      d: base64(opdata(itemKey, json(details))),
    };
    const covered = Object.keys(all)
      .sort()
      .map((name) => name + (all[name] === true ? 1 : all[name]));
    return { [uuid]: { ...all, hmac: base64(hmac(sha(512, overview).subarray(32), covered.join(""))) } };
  };
  const profile = {
    salt: base64(salt),
    iterations: 10,
    masterKey: base64(opdata(derived, master)),
    overviewKey: base64(opdata(derived, overview)),
  };
  const folders = {
    F1: { overview: overviewOf({ title: "Home" }) },
    F2: { parent: "F1", overview: overviewOf({ title: "Web" }) },
  };
  const band = {
    ...item(
      "A1",
      { category: "001", folder: "F2" },
      { title: "Mail", URLs: [{ u: "https://a.example" }] },
      LOGIN_DETAILS,
    ),
    ...item("A2", { category: "002", folder: "none" }, { title: "Visa" }, CARD_DETAILS),
    ...item("A3", { category: "001", trashed: true }, { title: "Gone" }),
    A4: { uuid: "A4", category: "099" },
  };
  const metadata = json({ overview: overviewOf({ filename: "key.txt" }) });
  const header = join("OPCLDAT", [1], littleEndian(metadata.length, 4), littleEndian(3, 4));
  return {
    "default/profile.js": join("var profile=", json(profile), ";"),
    "default/folders.js": join("loadFolders(", json(folders), ");"),
    "default/band_A.js": join("ld(", json(band), ");"),
    "default/A1_B1.attachment": join(header, metadata, "ico", opdata(itemKey, Buffer.from("bytes"))),
  };
}

export const TRANSFER = transferLink([
  { 2: "Mail:ada", 3: "Mail", 4: 2, 5: 2, 6: 2 },
  { 2: "Door: bo", 6: 1, 7: 3 },
  { 2: "Future", 4: 9 },
]);

/** By format, and then a word for a second file of it. A file is bytes, and a folder is from path to bytes. */
export const MADE_UP = {
  "google-authenticator": Buffer.from(`# From the phone, in March\nQR-Code:${TRANSFER}\n`),
  "qr-code png": png([TRANSFER]),
  "qr-code jpeg": jpeg([TRANSFER]),
  "otpauth-list": Buffer.from(ENTE),
  "ente-encrypted": ente(ENTE),
  "2fas": json(TWO_FAS),
  "2fas-encrypted": twoFasEncrypted(),
  "andotp-json": AND_OTP,
  "andotp-encrypted": andOtpEncrypted(),
  "andotp-encrypted old": join(JSON_LIKE_NONCE, gcm(sha(256, PASSWORD), JSON_LIKE_NONCE, AND_OTP)),
  "freeotp-plus-json": FREE_OTP,
  "proton-authenticator-json": PROTON,
  "proton-authenticator-encrypted": protonEncrypted(),
  "enpass-json": ENPASS,
  "keeper-json": KEEPER,
  spass: samsungPass(),
  "buttercup a": buttercup("a", BUTTERCUP_LOG),
  "buttercup b": buttercup("b", BUTTERCUP_JSON),
  psafe3: passwordSafe(SAFE_RECORDS),
  "pwsafe-xml": SAFE_XML,
  "1pif": ONE_PIF,
  "1pif folder": { "data.1pif": ONE_PIF, "attachments/A/key.txt": Buffer.from("bytes") },
  opvault: opVault(),
};
