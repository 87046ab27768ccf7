import { beforeAll, describe, expect, test } from "vitest";
import { scratchVault } from "../support/home.js";

let home;
beforeAll(async () => {
  home = await scratchVault();
});

const show = (...args) => home.json(["show", ...args, "--reveal"]);
const raw = async (...args) => (await home.run(["get", ...args, "--raw"])).bytes;

describe("values", () => {
  test("stdin loses one final newline and nothing else", async () => {
    const { stdout } = await home.run(["add", "spaces"], { input: "\ufeff  e\u0301 007 \n\n" });
    expect(stdout).toBe("");
    expect(await home.ok(["cat", "spaces"])).toBe("\ufeff  e\u0301 007 \n\n");
    expect(String(await raw("spaces"))).toBe("\ufeff  e\u0301 007 \n");
  });

  test("--file keeps every byte, from a file or from stdin", async () => {
    const certificate = "-----BEGIN CERTIFICATE-----\r\nMIIB\r\n-----END CERTIFICATE-----\r\n";
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => 255 - byte).concat(10));
    await home.ok(["put", "tls", "--field", "cert", "--file", home.write("tls.crt", certificate)]);
    await home.set("tls", bytes, "--field", "key", "--file", "-");
    expect(String(await raw("tls", "--field", "cert"))).toBe(certificate);
    expect(await raw("tls", "--field", "key")).toEqual(bytes);
    expect(await home.ok(["get", "tls", "--field", "key", "--base64"])).toBe(`${bytes.toString("base64")}\n`);
  });

  test("--base64 decodes, and text that follows it into a binary field is not taken for Base64", async () => {
    await home.set("blob", "AP8K\n", "--base64");
    expect(await raw("blob")).toEqual(Buffer.from([0, 255, 10]));
    await home.set("blob", "abcd");
    expect(String(await raw("blob"))).toBe("abcd");
    expect(await home.run(["set", "blob", "--base64"], { input: "not base64!" })).toMatchObject({ code: 2 });
  });

  test("empty input never blanks a password", async () => {
    await home.set("kept", "first");
    await home.set("kept", "\n", "--tag", "seen");
    expect(await home.ok(["get", "kept"])).toBe("first\n");
    await home.set("bare", "");
    expect(await home.run(["get", "bare"])).toMatchObject({ code: 4, stdout: "" });
  });

  test("--generate stores a password without printing it", async () => {
    const { stdout, stderr } = await home.run(["set", "random", "--generate", "--length", "31"]);
    const password = String(await raw("random"));
    expect(password).toHaveLength(31);
    expect(stdout + stderr).not.toContain(password);
  });
});

describe("what set says", () => {
  const say = async (input, ...args) => (await home.run(["set", ...args], { input })).stderr;

  test("a single line's CRLF is its newline, but not in a file or in several lines", async () => {
    expect(await say("pw\r\n", "crlf")).toBe("Created crlf.\n");
    expect(String(await raw("crlf"))).toBe("pw");
    await say("pw\r\n", "crlf", "--file", "-");
    expect(String(await raw("crlf"))).toBe("pw\r\n");
    await say("a\r\nb\r\n", "crlf");
    expect(await home.ok(["get", "crlf"])).toBe("a\r\nb\r\n");
  });

  test("that it replaced a password, only when it did, and that a piped one has several lines", async () => {
    const replaced = 'Updated loop. Its password was replaced. "coffer undo" reverses that.\n';
    await say("first", "loop");
    expect(await say("second", "loop")).toBe(replaced);
    expect(await say("second", "loop", "--tag", "same")).toBe("Updated loop.\n");
    const [said, warning] = (await say("b\nc\n", "loop", "--tag", "x")).split(/(?<=\n)/);
    expect([said, warning]).toEqual([replaced, expect.stringMatching(/^warning: .* has 2 lines.*"coffer tag"/)]);
    await home.ok(["undo"]);
    expect(await home.ok(["get", "loop"])).toBe("second\n");
    expect(await say("b\nc\n", "loop", "--field", "notes")).toBe("Updated loop.\n");
  });

  test("that a one-time secret gives no codes, without showing it", async () => {
    const warning = /\nwarning: codes: the one-time secret cannot be used: it is not Base32/;
    const said = await say("JBSWY3DP!1890@PX\n", "codes", "--field", "totp");
    expect(said).toMatch(warning);
    expect(said).not.toContain("JBSW");
    expect(await say("jbsw y3dp ehpk 3pxp\n", "codes", "--field", "totp")).not.toContain("warning");
    await say("not!one", "codes", "--field", "second");
    expect(await say("", "codes", "--field", "second", "--type", "totp")).toMatch(warning);
    const env = { EDITOR: "sed -i s/ehpk/1890/" };
    expect((await home.converse(["edit", "codes"], [], { env })).text).toMatch(warning);
  });

  test("mv and history do not claim a change that they did not make", async () => {
    expect((await home.run(["mv", "loop", "loop"])).stderr).toMatch(/^Nothing changed/);
    expect((await home.run(["history", "crlf", "--restore", "3"])).stderr).toMatch(/^Nothing changed/);
  });
});

describe("updating", () => {
  test("keeps the entry and its creation time, and the old value goes to history", async () => {
    await home.set("Work/Caf\u00e9", "old");
    const before = await show("work/cafe\u0301");
    await home.set("WORK/CAF\u00c9", "new");
    const after = await show(before.id.slice(0, 8));
    expect(after).toMatchObject({ id: before.id, created: before.created, path: "Work/Caf\u00e9" });
    expect(after.updated > before.updated).toBe(true);
    const versions = await home.json(["history", before.id, "--reveal"]);
    expect(versions.map(({ entry }) => entry.fields[0].value)).toEqual(["old", "new"]);
  });

  test("flags reach every part of an entry", async () => {
    const labels = ["--tag", "a", "--tag", "b", "--category", "bank", "--favourite", "--archived"];
    await home.set("full", "pw", "-u", "ada", "--url", "https://example.org", "--expires", "2031-02-28", ...labels);
    await home.set("full", "555", "--field", "desk", "--type", "phone");
    expect(await show("full")).toMatchObject({
      tags: ["a", "b"],
      category: "bank",
      favourite: true,
      archived: true,
      expires: "2031-02-28T00:00:00.000Z",
      fields: [
        { name: "username", type: "text", value: "ada" },
        { name: "password", type: "password", value: "pw" },
        { name: "url", type: "url", value: "https://example.org" },
        { name: "desk", type: "phone", value: "555" },
      ],
    });
    const clearing = [
      "--remove-tag",
      "a",
      "--remove-field",
      "url",
      "--category",
      "",
      "--no-favourite",
      "--no-archived",
    ];
    await home.set("full", "", "--field", "desk", "--type", "text", ...clearing);
    const entry = await show("full");
    expect(entry).toMatchObject({ tags: ["b"], favourite: false, archived: false });
    expect(entry.category).toBeUndefined();
    expect(entry.fields.slice(2)).toMatchObject([{ name: "desk", type: "text", value: "555" }]);
    expect(await home.run(["set", "full", "--expires", "2031-02-30"])).toMatchObject({ code: 2 });
  });

  test("another user name is a second account, and a script never gets a guess", async () => {
    await home.set("site", "of ada", "--username", "ada");
    await home.set("site", "of bob", "--username", "bob");
    for (const command of ["get", "set"]) {
      const result = await home.run([command, "site"], { input: "overwritten" });
      expect(result).toMatchObject({ code: 4, stdout: "", stderr: expect.stringContaining("site (bob)") });
    }
    await home.set("site", "eve", "--username", "bob", "--field", "username");
    expect(await home.ok(["get", "site", "--username", "eve"])).toBe("of bob\n");
    await home.set("site", "again", "--username", "ada", "--new");
    expect((await home.json(["ls", "site"])).map(({ username }) => username).sort()).toEqual(["ada", "ada", "eve"]);
    expect(await home.run(["get", "sit"])).toMatchObject({ code: 4, stderr: expect.stringContaining("site (eve)") });
  });

  test("a path with a double slash needs no escape", async () => {
    await home.set("vault://system/key", "opaque");
    expect(await home.ok(["get", "vault://system/key"])).toBe("opaque\n");
  });
});

test("show masks concealed fields until --reveal", async () => {
  await home.set("masked", "hunter2", "--username", "ada");
  const text = await home.ok(["show", "masked"]);
  expect(text).toMatch(/username +ada\npassword +\*{8}\n/);
  expect((await home.json(["show", "masked"])).fields[1]).toMatchObject({ name: "password", value: null });
  expect(await home.ok(["history", "masked", "--json"])).not.toContain("hunter2");
  expect(await home.ok(["show", "masked", "--reveal"])).toMatch(/password +hunter2\n/);
});

test("attachments go in and come back byte for byte", async () => {
  const bytes = Buffer.from(Array.from({ length: 300_000 }, (_, at) => (at * 7) % 251));
  await home.set("vpn", "pw");
  await home.ok(["attach", "add", "vpn", home.write("client.p12", bytes)]);
  await home.ok(["attach", "add", "vpn", "-", "--name", "note.txt"], { input: "hello\n" });
  expect((await home.run(["attach", "get", "vpn", "client.p12"])).bytes.equals(bytes)).toBe(true);
  expect(await home.run(["attach", "get", "vpn"])).toMatchObject({ code: 4 });
  expect(await home.run(["attach", "remove", "vpn", "client.p12"])).toMatchObject({ code: 2 });
  await home.ok(["attach", "remove", "vpn", "client.p12", "--yes"]);
  expect(await home.json(["attach", "ls", "vpn"])).toMatchObject([{ name: "note.txt", size: 6 }]);
  expect(await home.ok(["attach", "get", "vpn", "--out", "-"])).toBe("hello\n");
});
