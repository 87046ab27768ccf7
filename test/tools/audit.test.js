import { createHash } from "node:crypto";
import { once } from "node:events";
import { chmodSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { breachesInFile } from "../../src/host/breaches.ts";
import { scratchVault } from "../support/home.js";

const sha1 = (text) => createHash("sha1").update(text).digest("hex").toUpperCase();
const LEAKED = "vQ7$kX2p-leaked-9Lz#ü";
const SHARED = "mT4&wB8r-shared-2Hd!";
const FILLER = Array.from({ length: 500 }, (_, index) => sha1(`filler ${index}`));
const list = (hashes, ending = "\r\n") => hashes.map((hash, index) => `${hash}:${index + 1}`).join(ending);
const pathsOf = (report, kind) =>
  report.findings.filter((finding) => finding.kind === kind).flatMap(({ entries }) => entries.map(({ path }) => path));

let home;
let service;
let answer;
const requests = [];

beforeAll(async () => {
  home = await scratchVault();
  const entry = (title, password, more = {}) => ({
    title,
    fields: [{ name: "password", type: "password", value: password }],
    ...more,
  });
  const entries = [
    entry("leaked", LEAKED),
    entry("twin1", SHARED),
    entry("twin2", SHARED),
    entry("weak", "sunshine1", { expires: "2020-01-01T00:00:00.000Z" }),
    entry("old", "hG5%nC3j-old-7Ry?", { created: "2015-01-01T00:00:00.000Z", updated: "2015-01-01T00:00:00.000Z" }),
    {
      title: "card",
      fields: [
        { name: "pin", type: "password", value: "1234" },
        { name: "password", type: "password", value: "" },
      ],
    },
    entry("archived", "sunshine1", { archived: true }),
    entry("trashed", "sunshine1"),
  ];
  await home.ok(["import", home.write("entries.json", JSON.stringify({ format: "coffer", version: 1, entries }))]);
  await home.ok(["rm", "trashed", "--yes"]);
  await home.set("old", "", "--url", "http://example.org");

  service = createServer((request, response) => {
    requests.push(request);
    answer(request.url.slice("/range/".length), response);
  });
  await once(service.listen(0, "127.0.0.1"), "listening");
  home.env.COFFER_BREACH_API = `http://127.0.0.1:${service.address().port}`;
});

afterAll(() => service?.close());

describe("audit", () => {
  test("reports findings with fixes, shows no password, and asks no service", async () => {
    chmodSync(home.vaultFile(), 0o644);
    const [report, text] = await Promise.all([home.json(["audit"]), home.ok(["audit"])]);
    chmodSync(home.vaultFile(), 0o600);
    const found = Object.fromEntries(report.findings.map(({ kind }) => [kind, pathsOf(report, kind)]));
    expect(found).toMatchObject({
      weak: ["weak"],
      reused: ["twin1", "twin2"],
      expired: ["weak"],
      old: ["old"],
      http: ["old"],
      costs: [],
      permissions: [],
    });
    expect(report).toMatchObject({ entries: 6, passwords: 5, breachesChecked: false });
    expect(text).toContain(`Score: ${report.score}/100`);
    for (const { fix } of report.findings) expect(text).toContain(fix);
    expect(text + JSON.stringify(report)).not.toMatch(/sunshine|-shared-|-leaked-/);
    expect(requests).toEqual([]);
  });

  test("finds breached passwords in a downloaded list", async () => {
    const file = home.write("pwned.txt", `${list([...FILLER, sha1(LEAKED)].sort())}\r\n`);
    expect(pathsOf(await home.json(["audit", "--breach-file", file]), "breached")).toEqual(["leaked"]);
  });

  test("with --online sends only prefixes, asks for padding, and ignores it", async () => {
    const lines = [`${sha1(LEAKED)}:12`, `${sha1(SHARED)}:0`];
    answer = (prefix, response) =>
      response.end(
        [`${"0".repeat(40)}:0`, ...lines.filter((line) => line.startsWith(prefix))]
          .map((line) => line.slice(5))
          .join("\r\n"),
      );
    expect(pathsOf(await home.json(["audit", "--online"]), "breached")).toEqual(["leaked"]);
    expect(requests).toHaveLength(4);
    for (const { url, headers } of requests)
      expect([url, headers["add-padding"]]).toEqual([expect.stringMatching(/^\/range\/[\dA-F]{5}$/), "true"]);
  });

  test.each([
    [503, "", "status 503"],
    [204, "", "status 204"],
    [200, "", "did not answer with a list"],
    [200, "\r\n", "did not answer with a list"],
    [200, "<html>Sign in to the Wi-Fi</html>", "did not answer with a list"],
  ])("does not take a %i answer %j for a clean bill", async (status, body, message) => {
    answer = (_, response) => response.writeHead(status).end(body);
    expect(await home.run(["audit", "--online"])).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});

describe("the search of a list", () => {
  test.each([1, 2, 3, 250])("finds every one of %i lines and nothing else", (size) => {
    const present = FILLER.slice(0, size).sort();
    const expected = Object.fromEntries(present.map((hash, index) => [hash, index + 1]));
    for (const text of [list(present), `${list(present, "\n")}\n\n`, `\ufeff${list(present).toLowerCase()}\r\n`]) {
      expect(breachesInFile(home.write("list.txt", text), [...FILLER, "0".repeat(40), "F".repeat(40)])).toEqual(
        expected,
      );
    }
  });

  test("refuses the published list when its download stopped early", () => {
    const lines = (start) => Buffer.alloc(43 * 1_600_000, `${start.padEnd(40, "0")}:1\n`);
    expect(() => breachesInFile(home.write("list.txt", lines("7A")), FILLER)).toThrow("is cut short: it ends at 7A000");
    expect(breachesInFile(home.write("list.txt", lines("FF")), FILLER)).toEqual({});
  });

  test.each([
    ["not ordered by hash", list(FILLER)],
    ["not a list of SHA-1 hashes", list(FILLER.map((hash) => hash.slice(0, 32)).sort())],
    ["is empty", ""],
  ])("refuses a file that is %s", (message, text) => {
    expect(() => breachesInFile(home.write("list.txt", text), FILLER)).toThrow(message);
  });
});
