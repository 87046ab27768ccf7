import { expect, test } from "vitest";
import { makeDraft } from "../../src/formats/items/draft.ts";
import { parseSecret } from "../../src/formats/stores/pass-secret.ts";
import { typesOf, valuesOf } from "../support/import.js";

const URI = "otpauth://totp/x?secret=AAAA";
const PEM = "-----BEGIN KEY-----\nProc-Type: 4\n\nAAAA\n-----END KEY-----";
const parse = (text) => makeDraft(parseSecret(text));

test.each([
  ["", {}],
  ["a: b \n", { password: "a: b " }],
  ["---\n", { password: "---" }],
  ["pw\r\nUser:   ann\r\nurl:https://a.example\r\n", { password: "pw", username: "ann", url: "https://a.example" }],
  ["pw\n\nfree\n\ntext at 12:30\npin: 007 \n\n", { password: "pw", notes: "free\n\ntext at 12:30", pin: "007 " }],
  ["pw\ncomments: one\ntwo", { password: "pw", notes: "one\ntwo" }],
  [`pw\n${URI}\nhttps://a.example`, { password: "pw", totp: URI, url: "https://a.example" }],
  [`${URI}\n`, { totp: URI }],
  ["pw\notpauth: //totp/x?secret=AAAA", { password: "pw", totp: URI }],
  ["login: ann\npassword: pw", { username: "ann", password: "pw" }],
  [`${PEM}\n`, { password: `${PEM}\n` }],
  [`pw\n${PEM}\nafter`, { password: "pw", key: PEM, notes: "after" }],
  [
    "pw\n---\ntotp: AAAA\npin: 007\ndb:\n  ports: [1e5]",
    { password: "pw", totp: "AAAA", pin: "007", "db.ports.1": "1e5" },
  ],
  ["pw\n---\npin: 12 #34", { password: "pw", pin: "12", yaml: "pin: 12 #34" }],
  ["pw\n---\njust words", { password: "pw", notes: "---\njust words" }],
  ["GOPASS-SECRET-1.0\nPassword: pw\nUsername: ann\n\nbody", { password: "pw", username: "ann", notes: "body" }],
])("%j", (text, values) => {
  expect(valuesOf(parse(text))).toEqual(values);
});

test("an unknown key is concealed, and a repeated one is kept", () => {
  const draft = parse("pw\nlogin: a\nuser: b\nemail: c@d\nanswer: e");
  expect(typesOf(draft)).toEqual({
    username: "text",
    password: "password",
    user: "text",
    email: "email",
    answer: "password",
  });
});

test("a file stored by gopass becomes an attachment", () => {
  const draft = parse('\nContent-Disposition: attachment; filename="a.bin"\nContent-Transfer-Encoding: Base64\nAP8=\n');
  expect(draft.fields).toEqual([]);
  expect(draft.attachments.map(({ name, bytes }) => [name, ...bytes])).toEqual([["a.bin", 0, 255]]);
});
