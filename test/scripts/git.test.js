import { execFile } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CLI, scratchVault } from "../support/home.js";

const COMMIT = "1".repeat(40);
let home;
let host;
let password = "first token";

const server = createServer((request, response) => {
  if (request.headers.authorization !== `Basic ${btoa(`ada:${password}`)}`) {
    return response.writeHead(401, { "www-authenticate": 'Basic realm="git"' }).end();
  }
  response.end(request.url.includes("/info/refs") ? `${COMMIT}\trefs/heads/main\n` : "ref: refs/heads/main\n");
});

beforeAll(async () => {
  home = await scratchVault();
  await home.ok(["unlock"]);
  delete home.env.COFFER_PASSPHRASE;
  await once(server.listen(0, "127.0.0.1"), "listening");
  host = `127.0.0.1:${server.address().port}`;
});

afterAll(() => server.close());

async function listRemote(login = "") {
  const helper = `credential.helper=!"${process.execPath}" "${CLI}" git-credential`;
  const env = { ...home.env, GIT_TERMINAL_PROMPT: "0", GIT_CONFIG_NOSYSTEM: "1" };
  const args = ["-c", helper, "ls-remote", `http://${login}${host}/repo.git`];
  return (await promisify(execFile)("git", args, { env, cwd: home.dir })).stdout;
}

const paths = async () => (await home.json(["ls"])).map(({ path }) => path);
const ask = (lines) => home.run(["git-credential", "get"], { input: `${lines.replaceAll(" ", "\n")}\n\n` });

test("git gets, stores and erases passwords, and changes only its own", async () => {
  await expect(listRemote()).rejects.toThrow("terminal prompts disabled");
  await home.set("forge", password, "--username", "ada", "--url", `http://${host}/login`);
  expect(await listRemote()).toContain(COMMIT);
  expect(await paths()).toEqual(["forge"]);

  password = "second";
  await expect(listRemote()).rejects.toThrow("Authentication failed");
  expect(await listRemote("ada:second@")).toContain(COMMIT);
  expect(await listRemote()).toContain(COMMIT);
  expect(await paths()).toEqual(["forge", `git/http/${host}`]);

  password = "third";
  await expect(listRemote()).rejects.toThrow("Authentication failed");
  expect(await paths()).toEqual(["forge"]);
  expect(await home.ok(["get", "forge"])).toBe("first token\n");
});

test("scheme, host and port must be exactly the same", async () => {
  await home.set("site", "pw", "--username", "bo", "--url", "https://Example.org");
  expect((await ask("protocol=https host=example.org:443")).stdout).toBe("username=bo\npassword=pw\n");
  for (const request of [
    "protocol=http host=example.org",
    "protocol=https host=example.org:8443",
    "protocol=https host=ample.org",
    "protocol=https host=www.example.org",
    "protocol=https host=example.org@other.test",
    "protocol=https host=other.test@example.org",
    "protocol=https host=example.org username=cy",
    "protocol=https",
  ]) {
    expect(await ask(request), request).toMatchObject({ code: 0, stdout: "" });
  }
});

test("a path or a user name chooses among entries; nothing is guessed, and no line is smuggled in", async () => {
  await home.set("one", "1", "--username", "a", "--url", "https://two.test/team/app.git");
  await home.set("two", "2\nquit=1", "--username", "b", "--url", "https://two.test/team/apple");
  expect(await ask("protocol=https host=two.test")).toMatchObject({ code: 4, stdout: "" });
  expect((await ask("protocol=https host=two.test path=team/app.git")).stdout).toBe("username=a\npassword=1\n");
  expect(await ask("protocol=https host=two.test path=other/app.git")).toMatchObject({ code: 0, stdout: "" });
  expect(await ask("protocol=https host=two.test username=b")).toMatchObject({ code: 2, stdout: "" });
  expect(await home.run(["git-credential", "capability"])).toMatchObject({ code: 0, stdout: "", stderr: "" });
});

test("a token keeps its expiry, which its successor does not inherit", async () => {
  const site = "protocol=https host=token.test";
  for (const login of [
    "username=oauth2\npassword=a\npassword_expiry_utc=1900000000\n",
    "username=oauth2\npassword=b\n",
  ]) {
    await home.ok(["git-credential", "store"], { input: `${site.replace(" ", "\n")}\n${login}` });
    expect((await ask(site)).stdout).toBe(login);
  }
});

test("the same token gets its new expiry, and loses one that it has outlived", async () => {
  const site = "protocol=https host=renewed.test";
  const login = "username=oauth2\npassword=a\n";
  for (const [sent, given] of [
    [1900000000, 1900000000],
    [2000000000, 2000000000],
    [undefined, 2000000000],
    [1000000000, 1000000000],
    [undefined, undefined],
  ]) {
    const date = (seconds) => (seconds ? `password_expiry_utc=${seconds}\n` : "");
    await home.ok(["git-credential", "store"], { input: `${site.replace(" ", "\n")}\n${login}${date(sent)}` });
    expect((await ask(site)).stdout).toBe(login + date(given));
  }
});

test("an entry of the user's own that the server refuses is named, with a way to mend it", async () => {
  const refusal = await listRemote().catch(({ stderr }) => stderr);
  const [, id] = /the password of forge \(ada\) was refused.*\nhint: "coffer set (\w+)"/.exec(refusal);
  await home.set(id, password);
  expect(await listRemote()).toContain(COMMIT);
});

test("the answer comes at the blank line, while the pipe is still open", async () => {
  const child = home.spawn(["git-credential", "get"]);
  child.stdin.write("protocol=https\r\nhost=example.org\r\n\r\n");
  const [[answer], [code]] = await Promise.all([once(child.stdout, "data"), once(child, "exit")]);
  child.stdin.end();
  expect([String(answer), code]).toEqual(["username=bo\npassword=pw\n", 0]);
});
