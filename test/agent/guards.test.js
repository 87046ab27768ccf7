import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import { connect, createServer } from "node:net";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { Channel } from "../../src/agent/channel.ts";
import { shakeHands } from "../../src/agent/handshake.ts";
import { CLI, PASSPHRASE, scratchHome } from "../support/home.js";
import { eventually, GIVEN, lockedHome, PROMPT, rawClient, unlock, unlockedHome, untilEnded } from "./support.js";

const proc = (pid, name) => readFileSync(`/proc/${pid}/${name}`, "utf8");

/** How many TCP ports a process listens on, as an open debugger does. */
function portsOf(pid) {
  const open = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return [];
    }
  });
  const rows = proc(pid, "net/tcp")
    .split("\n")
    .map((row) => row.trim().split(/\s+/));
  return rows.filter((row) => row[3] === "0A" && open.includes(`socket:[${row[9]}]`)).length;
}

describe.concurrent("inspection", () => {
  test("SIGUSR1 opens a plain Node's debugger, and not the agent's", async () => {
    const { home, pid } = await unlockedHome();
    const plain = spawn(process.execPath, ["--inspect-port=0", "-e", "console.log(); setInterval(() => {}, 100)"]);
    try {
      await once(plain.stdout, "data");
      process.kill(pid, "SIGUSR1");
      plain.kill("SIGUSR1");
      await eventually(() => expect(portsOf(plain.pid)).toBe(1));
    } finally {
      plain.kill();
    }
    expect(await home.ok(["get", "site"])).toBe("hunter2\n");
    expect(portsOf(pid)).toBe(0);
  });

  test("the agent inherits no option, secret or core dump from its starter", async () => {
    const home = await lockedHome();
    const spy = home.write("spy.cjs", 'require("fs").appendFileSync(__dirname + "/loaded", process.pid + "\\n")');
    const pid = await unlock(home, { NODE_OPTIONS: `--inspect=0 --require ${spy}`, TOKEN: "hunter2" });
    expect(readFileSync(home.path("loaded"), "utf8")).toMatch(new RegExp(`^(?!${pid}\n)\\d+\n$`));
    expect(portsOf(pid)).toBe(0);
    expect(proc(pid, "environ") + proc(pid, "cmdline")).not.toMatch(/NODE_OPTIONS|hunter2|plum/);
    expect(proc(pid, "limits")).toMatch(/^Max core file size +0 +0 /m);
    expect(Number.parseInt(proc(pid, "coredump_filter"), 16)).toBe(0);
  });

  test("started by hand with a debugger or NODE_OPTIONS, it refuses to run", () => {
    const { env } = scratchHome();
    const agent = join(dirname(CLI), "coffer-agent.cjs");
    const start = (flags, more) =>
      spawnSync(process.execPath, [...flags, agent], { env: { ...env, ...more }, encoding: "utf8" });
    expect(start(["--inspect=0"])).toMatchObject({ status: 1, stdout: "a debugger or tracer is attached\n" });
    expect(start([], { NODE_OPTIONS: "--no-warnings" })).toMatchObject({ status: 1, stdout: "NODE_OPTIONS is set\n" });
  });

  test("it locks when a tracer attaches", async ({ skip }) => {
    const { home, pid } = await unlockedHome();
    const tracer = spawn("strace", ["-e", "trace=none", "-p", String(pid)]);
    const [said] = await once(tracer.stderr, "data");
    if (!String(said).includes("attached")) skip("this system does not allow tracing");
    expect((await home.run(["get", "site"])).code).toBe(3);
    await untilEnded(pid);
  });
});

describe.concurrent("on the socket itself", () => {
  const proof = { passphrase: PASSPHRASE };

  test("ask-before-reveal holds whatever the client says", async () => {
    const { home } = await unlockedHome("ask-before-reveal = true");
    const { request } = await rawClient(home);
    expect((await request("list")).result.total).toBe(1);
    for (const [name, params] of [
      ["get", { entry: "site" }],
      ["show", { entry: "site", reveal: true }],
      ["history", { entry: "site", reveal: true }],
      ["list", { text: "hunter", within: ["concealed-values"] }],
      ["set", { path: "site", edit: { setFields: [{ name: "password", type: "text" }] } }],
      ["export", { format: "json" }],
      ["passwordHashes"],
    ]) {
      expect(await request(name, params, { guarded: [] }), name).toMatchObject({ needsProof: true });
    }
    const get = (given) => request("get", { entry: "site" }, { proof: given });
    expect((await get({ passphrase: "wrong" })).error.code).toBe("wrong-passphrase");
    expect((await get(proof)).result.value).toBe("hunter2");

    expect(await home.run(["get", "site"], { env: { COFFER_ASK_BEFORE_REVEAL: "off" } })).toMatchObject({
      code: 3,
      stdout: "",
    });
    expect((await home.converse(["get", "site"], [[PROMPT, PASSPHRASE]])).text).toContain("hunter2");
  });

  test("ask-before-export, set while unlocked, guards only exports; keys always need the passphrase", async () => {
    const { home } = await unlockedHome();
    home.write("coffer/config.toml", "ask-before-export = true");
    const { request } = await rawClient(home);
    expect(await request("export", { format: "json" })).toMatchObject({ needsProof: true });
    expect(await home.ok(["get", "site"])).toBe("hunter2\n");
    expect(await request("sync", { keepSlots: [] })).toMatchObject({ needsProof: true });
    expect((await request("addKey", { label: "mine" })).error.code).toBe("invalid");
    expect((await request("syncSecret", { credentials: { passphrase: "wrong" } })).error.code).toBe("wrong-passphrase");
    for (const args of [["remote", "secret"], ["kit"], ["passwd"]]) {
      expect(await home.run(args), args[0]).toMatchObject({ code: 3, stdout: "" });
    }
  });

  test("hidden entries are open only to the connection that opened them", async () => {
    const { home } = await unlockedHome();
    const passphrase = "quince meadow tractor violin";
    await home.ok(["hide", "site", "--yes"], { env: { COFFER_HIDDEN_PASSPHRASE: passphrase } });
    const [first, second] = [await rawClient(home), await rawClient(home)];
    const ref = { entry: "site", hidden: (await first.request("openHidden", { passphrase })).result.token };
    expect((await first.request("get", ref)).result.value).toBe("hunter2");
    expect((await second.request("get", ref)).error.code).toBe("locked");
  });

  test("what is malformed is refused, never repeated, and harms nobody else", async () => {
    const { home } = await unlockedHome();
    const { order, request } = await rawClient(home);
    const answers = [
      await order({ op: "give-key", secret: "echo me" }),
      await order({ op: "unlock", credentials: "echo me" }),
      await request("constructor"),
      await request("get", { entry: ["echo me"] }),
    ];
    expect(answers.map(({ error }) => error.code)).toEqual(Array(4).fill("invalid"));
    expect(JSON.stringify(answers)).not.toContain("echo me");
    for (const bytes of ["\0\0\0\x05hello", "\0\0\0\0", "GET / HTTP/1.1\r\n\r\n"]) {
      const { socket, channel } = await rawClient(home);
      socket.write(bytes);
      expect(await channel.receive()).toBeUndefined();
    }
    (await rawClient(home)).socket.write("\0\0\x10\0half a message");
    expect(await home.ok(["get", "site"])).toBe("hunter2\n");
  });

  test("a search finds the same, however often it is repeated", async () => {
    const { request } = await rawClient((await unlockedHome()).home);
    const operations = Array.from({ length: 99 }, (_, at) => ({
      op: "create",
      entry: { title: `É${at}-${at}`, fields: [] },
    }));
    await request("change", { label: "set", operations });
    for (const [text, count] of [
      ["e7-", 1],
      ["e7-", 1],
      ["98", 1],
      ["-9 e95", 1],
      ["e", 100],
      ["9e", 0],
      ["site", 1],
    ]) {
      expect((await request("list", { text })).result.total, text).toBe(count);
    }
  });

  test("an attachment passes whole in both directions", async () => {
    const { home } = await unlockedHome();
    const bytes = Buffer.from(Uint32Array.from({ length: 1 << 20 }, (_, at) => at * 2654435761).buffer);
    await home.ok(["attach", "add", "site", home.write("big.bin", bytes)]);
    expect((await home.run(["attach", "get", "site", "big.bin"])).bytes.equals(bytes)).toBe(true);
    expect((await home.run(["attach", "get", "site", "big.bin"], GIVEN)).bytes.equals(bytes)).toBe(true);
  });
});

test.each([
  ["the same secret", "aa", [true, true]],
  ["different secrets", "bb", [false, false]],
])("the handshake for a Windows pipe, with %s", async (_, byte, expected) => {
  const path = scratchHome().path("pipe");
  const server = createServer().listen(path);
  const client = new Channel(connect(path));
  const agent = new Channel((await once(server, "connection"))[0]);
  const outcome = [shakeHands(agent, "aa".repeat(32), "agent"), shakeHands(client, byte.repeat(32), "client")];
  expect(await Promise.all(outcome)).toEqual(expected);
  client.close();
  server.close();
});

test("a script that lacks the passphrase for a change of keys is not told to unlock", async () => {
  const home = await lockedHome();
  await home.ok(["unlock"], GIVEN);
  const { code, stderr } = await home.run(["key", "add", "--recovery"]);
  expect(code).toBe(3);
  expect(stderr).toMatch(/even while the vault is unlocked\nhint: give --passphrase-file/);
});
