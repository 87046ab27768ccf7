import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test, vi } from "vitest";
import { Access } from "../../src/local-web/access.ts";
import { startServe } from "../support/browser.js";
import { CHEAP_COSTS, PASSPHRASE, scratchHome, scratchVault } from "../support/home.js";
import { mockServer } from "../support/server.js";
import { call, codeOf, integration } from "./rest.js";
import { soon } from "./steps.js";

const ON_LINUX = process.platform === "linux";

let home;
let local;

beforeAll(async () => {
  home = await scratchVault();
  await home.set("work/mail", "hunter2", "--username", "ada", "--tag", "ops");
  local = await integration(home);
});

const childrenOf = ({ pid }) => readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);

test("only the exact host and origin are served, and nothing may be cached or framed", async () => {
  const { send, token, server } = local;
  const { port } = new URL(server.origin);
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#[0-9a-f]{64}$/);

  const refused = [];
  for (const host of [`localhost:${port}`, `coffer.example:${port}`, "127.0.0.1"]) {
    refused.push(await send("GET /", { headers: { host } }));
  }
  for (const origin of ["null", "http://127.0.0.1", `${server.origin}.example`, `https://127.0.0.1:${port}`]) {
    refused.push(await send("GET /v1/vaults", { token, headers: { origin } }));
  }
  expect(refused.map(({ status }) => status)).toEqual(Array(7).fill(403));

  const served = [await send("GET /"), await send("GET /v1/vaults", { token, headers: { origin: server.origin } })];
  const missing = [await send("GET /assets/../../cli/coffer.cjs"), await send("GET /account.html")];
  expect([...served, ...missing].map(({ status }) => status)).toEqual([200, 200, 404, 404]);
  for (const { headers } of [...refused, ...served, ...missing, await send("GET /docs")]) {
    expect(headers).toMatchObject({ "cache-control": "no-store", "x-frame-options": "DENY" });
    expect(headers["content-security-policy"]).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
    expect(headers["content-security-policy"]).not.toMatch(/script-src[^;]*'unsafe-/);
    expect(headers).not.toHaveProperty("access-control-allow-origin");
  }
});

test.runIf(ON_LINUX)("it listens on loopback alone", () => {
  const port = Number(new URL(local.server.origin).port).toString(16).toUpperCase().padStart(4, "0");
  const listening = readFileSync("/proc/net/tcp", "utf8").match(new RegExp(`\\w+(?=:${port} 0+:0000 0A)`, "g"));
  expect(listening).toEqual(["0100007F"]);
});

test("a code works once, and its token opens no vault even while another caller has one open", async () => {
  const { send, token, server, unlock } = local;
  expect((await send("POST /v1/sessions", { body: { code: codeOf(server.address) } })).status).toBe(401);
  const vault = await unlock();
  const { paths } = (await send("GET /openapi.json")).json;
  const open = ["/v1/sessions", "/v1/vaults", "/v1/unlock"];
  const guarded = Object.entries(paths)
    .filter(([path]) => !open.includes(path))
    .flatMap(([path, methods]) => Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`));
  expect(guarded).toEqual(expect.arrayContaining(["GET /v1/entries", "POST /v1/search", "POST /v1/generate"]));
  expect(Object.keys(paths).filter((path) => !path.startsWith("/v1/"))).toEqual([]);
  for (const route of [...guarded, "POST /internal/request", "POST /internal/autoType", "POST /control/invite"]) {
    expect([route, (await send(route, { token })).status, (await send(route)).status]).toEqual([route, 401, 401]);
  }
  expect((await send("GET /v1/vaults")).status).toBe(401);
  expect((await local.tryUnlock({ vault: home.vaultFile() })).code).toBe("no-vault");
  await vault("POST /v1/lock");
});

test("a code is too old after ten minutes", () => {
  const access = new Access("http://127.0.0.1", {});
  const [first, second] = [access.invite({}), access.invite({})].map(({ address }) => codeOf(address));
  const now = Date.now();
  const clock = vi.spyOn(Date, "now").mockReturnValue(now + 9 * 60_000);
  expect(access.trade(first)).toMatch(/^\w{64}$/);
  clock.mockReturnValue(now + 10 * 60_000);
  expect(() => access.trade(second)).toThrow("too old");
  clock.mockRestore();
});

test("an integration lists, searches, reads, writes and generates", async () => {
  const vault = await local.unlock();
  const listing = await vault("GET /v1/entries");
  expect(listing.json).toMatchObject({ total: 1, entries: [{ path: "work/mail", username: "ada" }] });
  const entry = `/v1/entries/${listing.json.entries[0].id}`;
  expect(`${listing.bytes}${(await vault(`GET ${entry}`)).bytes}`).not.toContain("hunter2");
  expect(String((await vault(`GET ${entry}?reveal=true`)).bytes)).toContain("hunter2");
  expect((await vault("POST /v1/get", { entry: "work/mail" })).json.value).toBe("hunter2");

  const { password } = (await vault("POST /v1/generate", { length: 31, symbols: false })).json;
  expect(password).toMatch(/^[A-Za-z0-9]{31}$/);
  const fields = [
    { name: "password", value: password },
    { name: "totp", value: "JBSWY3DPEHPK3PXP" },
  ];
  const { id } = (await vault("POST /v1/entries", { folder: "home", title: "router", fields })).json;
  await vault(`PATCH /v1/entries/${id}`, { addTags: ["ops"], setFields: [{ name: "username", value: "admin" }] });
  expect(await home.ok(["get", "home/router", "--username", "admin"])).toBe(`${password}\n`);
  expect((await vault("POST /v1/otp", { entry: id })).json.code).toMatch(/^\d{6}$/);
  expect((await vault("POST /v1/search", { text: "ADM", tags: ["ops"] })).json.entries).toMatchObject([{ id }]);
  expect((await vault("GET /v1/entries?offset=1&limit=1")).json).toMatchObject({
    total: 2,
    entries: [{ title: "mail" }],
  });
  expect((await vault(`DELETE /v1/entries/${id}`)).status).toBe(204);
  expect((await vault(`GET /v1/entries/${id}`)).status).toBe(404);

  const refusals = [
    await vault(`PATCH ${entry}`, { password: "misplaced" }),
    await vault("POST /v1/entries", { title: "x", fields: [{ name: "pin", value: 918273 }] }),
    await vault("POST /v1/search", { text: "(", regex: true }),
    await vault("POST /v1/generate", { length: 1e9 }),
    await vault("GET /v1/entries?limit=-1"),
  ];
  expect(refusals.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400]);
  expect(refusals.map(({ bytes }) => bytes).join()).not.toMatch(/misplaced|918273/);
  await vault("POST /v1/lock");
});

test("locking ends one caller's process, and the command locks for everyone", async () => {
  const [first, second] = [await local.unlock(), await local.unlock()];
  if (ON_LINUX) expect(childrenOf(local.server.child)).toHaveLength(2);
  expect((await first("POST /v1/lock")).status).toBe(204);
  if (ON_LINUX) expect(childrenOf(local.server.child)).toHaveLength(1);
  expect((await first("GET /v1/entries")).code).toBe("locked");
  expect((await second("GET /v1/entries")).status).toBe(200);
  expect((await home.run(["lock"])).stderr).toBe("Locked main.\n");
  expect((await second("GET /v1/entries")).code).toBe("locked");
});

test("the server locks an idle vault by itself, and one whose passphrase has changed", async () => {
  const own = await scratchVault();
  await own.ok(["init", "brief", ...CHEAP_COSTS]);
  own.write("coffer/config.toml", '[vault.brief]\nlock-after-idle = "1s"\n');
  const { unlock, send } = await integration(own);
  const [brief, lasting] = [await unlock({ vault: "brief" }), await unlock()];
  // Asking for news is not use.
  await soon(async () => (await send("POST /internal/news", { token: brief.token })).status).toBe(401);
  expect((await lasting("GET /v1/entries")).status).toBe(200);
  await own.ok(["passwd"], { env: { COFFER_NEW_PASSPHRASE: "quince meadow anvil heron" } });
  expect((await lasting("GET /v1/entries")).code).toBe("locked");
});

test("wrong passphrases lead to a wait and are reported, and a key file is asked for", async () => {
  const own = scratchHome();
  const key = own.write("key", "a file that never changes, of some length");
  await own.ok(["init", ...CHEAP_COSTS, "--key-file", key]);
  const { tryUnlock, unlock, send, token } = await integration(own);
  expect((await send("GET /v1/vaults", { token })).json.vaults).toMatchObject([{ name: "main", needsKeyFile: true }]);
  const keyFile = readFileSync(key, "base64");
  const guess = () => tryUnlock({ passphrase: "a wrong guess", keyFile });
  expect((await guess()).status).toBe(403);
  expect((await unlock({ keyFile })).notices.join()).toMatch(/wrong passphrase/);
  await soon(async () => (await guess()).json.error.message).toMatch(/wait|try again in/);
});

test("a change is synced without being asked", async () => {
  const own = await scratchVault();
  await own.ok(["remote", "add", own.path("shared")]);
  await own.ok(["sync"]);
  const env = { COFFER_SYNC_SECRET: (await own.ok(["remote", "secret"])).trim() };
  await own.ok(["clone", own.path("shared"), "--vault", "other"], { env });
  const vault = await (await integration(own, { env: { COFFER_SYNC_INTERVAL: "1s" } })).unlock();
  await vault("POST /v1/entries", { title: "from here" });
  await own.set("from there", "x", "--vault", "other");
  await soon(async () => {
    await own.ok(["sync", "--vault", "other"]);
    return (await own.json(["ls", "--vault", "other"])).length;
  }).toBe(2);
  await soon(async () => (await vault("GET /v1/entries")).json.total).toBe(2);
});

test("running it again gives a fresh address, but never one from a stranger on its old port", async () => {
  const address = (await home.ok(["serve", "--no-browser"])).trim();
  expect(new URL(address).origin).toBe(local.server.origin);
  expect((await local.send("POST /v1/sessions", { body: { code: codeOf(address) } })).status).toBe(200);
  const notes = join(home.cofferHome, "state", "serve");
  expect(statSync(join(notes, new URL(address).port)).mode & 0o077).toBe(0);

  const stranger = await mockServer((_, response) => response.end(JSON.stringify({ result: { address: "bait" } })));
  const { port } = new URL(stranger);
  writeFileSync(
    join(notes, port),
    JSON.stringify({ pid: process.pid, port: Number(port), token: "a", countersign: "b" }),
  );
  const second = await home.run(["serve", "--no-browser", "--port", port]);
  expect(second).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining("in use") });
});

test.runIf(ON_LINUX)("the browser's command line holds no code, and stopping leaves nothing behind", async () => {
  const own = await scratchVault();
  const browser = own.path("browser");
  writeFileSync(browser, `#!/bin/sh\necho "$@" > "$HOME/half" && mv "$HOME/half" "$HOME/arguments"\n`, { mode: 0o755 });
  const server = await startServe(own, {
    command: ["serve"],
    env: { BROWSER: browser, COFFER_PASSPHRASE: PASSPHRASE },
  });
  await soon(() => existsSync(own.path("arguments"))).toBe(true);
  const given = readFileSync(own.path("arguments"), "utf8").trim();
  expect(given).not.toContain(codeOf(server.address));
  const visit = () => call(server.origin, `GET ${new URL(given).pathname}`);

  if (process.getuid() === 0) {
    // A socket belongs to the user who made it.
    const { execFileSync } = await import("node:child_process");
    const script = `const { get } = require("http"); process.setuid(65534); get(process.argv[1], (r) => console.log("%s", r.resume().statusCode))`;
    expect(execFileSync(process.execPath, ["-e", script, given], { encoding: "utf8", env: {} })).toBe("403\n");
  }
  expect((await visit()).headers.location).toBe(server.address);
  expect((await visit()).status).toBe(403);

  expect(await server.stop()).toBe(0);
  expect(own.files().filter((file) => file.includes("/serve/"))).toEqual([]);
});
