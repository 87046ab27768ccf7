// The host for KeePassXC-Browser, spoken to as keepassxc-protocol.md describes.
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import sodium from "libsodium-wrappers";
import { beforeAll, expect, test } from "vitest";
import { personAtPrompts } from "./prompts.js";
import { startHost, vaultWith } from "./support.js";

const SECRET = "JBSWY3DPEHPK3PXP";
const base64 = (bytes) => Buffer.from(bytes).toString("base64");
const bytes = (text) => Buffer.from(text, "base64");
const idKey = base64(randomBytes(32));

let home;
let person;
let browser;
let keys;

async function connect() {
  const host = startHost(
    home,
    home.path("profile/NativeMessagingHosts/org.keepassxc.keepassxc_browser.json"),
    person.env,
  );
  const own = sodium.crypto_box_keypair();
  const clientID = base64(randomBytes(24));
  const signals = [];
  async function next() {
    const message = await host.next();
    return message.action?.startsWith("database-") ? signals.push(message.action) && next() : message;
  }
  function plain(message) {
    host.send({ nonce: base64(randomBytes(24)), clientID, ...message });
    return next();
  }
  const theirs = bytes((await plain({ action: "change-public-keys", publicKey: base64(own.publicKey) })).publicKey);

  /** The decrypted answer, or the number of the error. */
  async function ask(action, params, outside) {
    // The first bytes make the count carry.
    const nonce = Uint8Array.of(255, 255, ...randomBytes(22));
    const message = base64(
      sodium.crypto_box_easy(JSON.stringify({ action, ...params }), nonce, theirs, own.privateKey),
    );
    const answer = await plain({ action, message, nonce: base64(nonce), ...outside });
    expect(answer.action).toBe(action);
    if (answer.errorCode) return Number(answer.errorCode);
    sodium.increment(nonce);
    const opened = JSON.parse(
      sodium.crypto_box_open_easy(bytes(answer.message), nonce, theirs, own.privateKey, "text"),
    );
    expect([answer.nonce, opened.nonce, opened.success]).toEqual([base64(nonce), base64(nonce), "true"]);
    return opened;
  }
  const signal = async () => signals.shift() ?? (await host.next()).action;
  return { host, next, plain, ask, signal };
}

async function loginsAt(url) {
  const answer = await browser.ask("get-logins", { url, keys });
  return answer.entries ?? answer;
}

beforeAll(async () => {
  await sodium.ready;
  home = await vaultWith([
    { title: "Bank", url: "https://bank.example/login", username: "ada", password: "bank secret", totp: SECRET },
    { title: "Counter", url: "counter.example", password: "c", totp: `otpauth://hotp/x?secret=${SECRET}&counter=4` },
    { title: "Broken code", url: "counter.example", password: "b", totp: "otpauth://totp/x?secret=1" },
    { title: "Pages", url: "ada.github.io", username: "ada", password: "pages secret" },
  ]);
  person = personAtPrompts(home);
  await home.ok(["browser", "install", "--browser", "chromium", "--profile", home.path("profile"), "--keepassxc"]);
  browser = await connect();
});

test("a browser gets nothing until a person has agreed to pair it", async () => {
  const { hash } = await browser.ask("get-databasehash");
  expect(hash).toMatch(/^[\da-f]{64}$/);
  person.refuses();
  expect(await browser.ask("associate", { idKey })).toBe(6);
  expect(person.asked()).toEqual([expect.stringMatching(/^KeePassXC-Browser asks to pair/)]);
  const unpaired = { url: "https://bank.example", keys: [{ id: "coffer", key: idKey }], password: "p", uuid: "" };
  for (const action of ["get-logins", "set-login", "get-totp", "get-database-groups"]) {
    expect(await browser.ask(action, unpaired)).toBe(8);
  }

  person.agrees();
  const { id } = await browser.ask("associate", { idKey });
  keys = [
    { id: "another database", key: base64(randomBytes(32)) },
    { id, key: idKey },
  ];
  browser = await connect();
  expect(await browser.ask("test-associate", { id, key: keys[0].key })).toBe(8);
  expect(await browser.ask("test-associate", keys[1])).toMatchObject({ id, hash });
  expect(person.asked()).toHaveLength(1);
});

test("a host gets its own logins and their codes", async () => {
  const codeNow = () => String(execFileSync("oathtool", ["--totp", "-b", SECRET])).trim();
  const before = codeNow();
  const [bank, ...others] = await loginsAt("https://bank.example/other/page");
  const { totp } = await browser.ask("get-totp", { uuid: bank.uuid });
  expect([bank, others]).toMatchObject([{ name: "Bank", login: "ada", password: "bank secret" }, []]);
  for (const code of [bank.totp, totp]) expect([before, codeNow()]).toContain(code);

  expect((await loginsAt("https://counter.example")).map(({ password, totp }) => [password, totp])).toEqual([
    ["b", undefined],
    ["c", undefined],
  ]);
  expect(await browser.ask("get-totp", { uuid: "Pages" })).toBe(18);
  for (const url of [
    "http://bank.example/",
    "https://bank.example.evil.test/",
    "https://eve.github.io/",
    "file:///bank.example",
  ]) {
    expect(await loginsAt(url)).toBe(15);
  }
  expect(person.asked()).toEqual([]);
});

test("another host of the site gets them only if a person agrees, who is asked once", async () => {
  person.refuses();
  for (const path of ["a", "b"]) expect(await loginsAt(`https://forum.bank.example/${path}`)).toBe(15);
  person.agrees();
  for (const path of ["a", "b"])
    expect(await loginsAt(`https://www.bank.example/${path}`)).toMatchObject([{ name: "Bank" }]);
  expect(person.asked()).toEqual(
    ["forum", "www"].map((name) =>
      expect.stringContaining(`use on ${name}.bank.example the logins saved for bank.example`),
    ),
  );
});

test("a login is saved in a group and updated, but never over another account", async () => {
  const { password } = await browser.ask("generate-password", {}, { message: undefined });
  expect(password.length).toBeGreaterThanOrEqual(16);
  const { uuid: groupUuid } = await browser.ask("create-new-group", { groupName: "web/shops" });
  const url = "https://shop.example/join?token=1";
  await browser.ask("set-login", { url, login: "bo", password, groupUuid });
  const [{ uuid, ...saved }] = await loginsAt(url);
  expect(saved).toMatchObject({ name: "shop.example", group: "web/shops", login: "bo", password });
  expect((await browser.ask("get-database-groups")).groups.groups).toMatchObject([
    { name: "Root", children: [{ name: "web", children: [{ name: "shops", uuid: groupUuid, children: [] }] }] },
  ]);

  await browser.ask("set-login", { url, login: "bo", password: "newer", uuid });
  expect(await browser.ask("set-login", { url, login: "eve", password: "x", uuid })).toBe(6);
  expect(await browser.ask("set-login", { url: "https://evil.test", login: "bo", password: "x", uuid })).toBe(6);
  expect(await loginsAt(url)).toMatchObject([{ login: "bo", password: "newer" }]);
});

test("a malformed or oversized message gets an error, and the host goes on", async () => {
  const { host, next, plain, ask } = browser;
  const raw = (body) => Buffer.concat([Buffer.from(Uint32Array.of(body.length).buffer), Buffer.from(body)]);
  for (const body of ["", "{", "null", "[]", '{"action":7}', "x".repeat(3_000_000)]) {
    host.child.stdin.write(raw(body));
    expect((await next()).errorCode).toBe("13");
  }
  const failure = async (message) => Number((await plain({ action: "get-databasehash", ...message })).errorCode);
  expect(await failure({ nonce: "AAAA" })).toBe(13);
  expect(await failure({ clientID: "another" })).toBe(3);
  for (const message of [undefined, "%", "AAAA", base64(randomBytes(40))]) expect(await failure({ message })).toBe(4);
  expect(await failure({ action: "change-public-keys", publicKey: "AAAA" })).toBe(9);
  for (const action of ["constructor", "request-autotype"]) expect(await ask(action)).toBe(12);
  expect(await ask("get-logins", { url: 7, keys })).toBe(13);
  expect(await loginsAt("https://bank.example")).toHaveLength(1);
});

test("the browser hears of locks, can lock, and can have a person asked to unlock", async () => {
  expect(await browser.ask("lock-database")).toBe(1);
  expect(await browser.signal()).toBe("database-locked");
  expect(await loginsAt("https://bank.example")).toBe(1);
  expect(person.asked()).toEqual([]);
  expect(await browser.ask("get-databasehash", {}, { triggerUnlock: "true" })).toHaveProperty("hash");
  expect(person.asked()).toEqual([expect.stringContaining("asks to unlock")]);
  expect(await browser.signal()).toBe("database-unlocked");
});

test("ask-before-reveal holds, with one question for a page", async () => {
  home.write("coffer/config.toml", "ask-before-reveal = true");
  expect(await loginsAt("https://counter.example")).toHaveLength(2);
  person.refuses();
  expect(await loginsAt("https://counter.example")).toBe(6);
  expect(await loginsAt("https://nothing.example")).toBe(15);
  expect(person.asked()).toHaveLength(2);
});

test("uninstalling ends every pairing", async () => {
  await home.ok(["browser", "uninstall", "--keepassxc"]);
  expect(await loginsAt("https://bank.example")).toBe(8);
});
