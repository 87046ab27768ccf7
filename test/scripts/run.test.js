import { once } from "node:events";
import { existsSync, readFileSync, statSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { parseEnvFile } from "../../src/cli/scripting/env-file.ts";
import { Masker } from "../../src/cli/scripting/mask.ts";
import { scratchVault } from "../support/home.js";

const MASK = "<concealed by coffer>";
const TOKEN = { TOKEN: "coffer://ci/deploy" };
let home;

beforeAll(async () => {
  home = await scratchVault();
  await home.set("ci/deploy", "s3cr3t$&", "--username", "robot");
  await home.set("café #1", "crème");
  await home.ok(["set", "blob", "--file", home.write("blob", Buffer.of(0, 255, 10))]);
});

const run = (script, env = TOKEN, ...flags) => home.run(["run", ...flags, "--", "sh", "-c", script], { env });

describe("run", () => {
  test("fills in the environment and an env file, and passes on no passphrase", async () => {
    const file = home.write(
      ".env",
      "\uFEFF# ours\r\nexport WHO=coffer://ci/deploy#username # note\r\nURL='db://{{ coffer://caf%C3%A9%20%231 }}@host'\r\n",
    );
    const env = { ...TOKEN, WHO: "replaced", MESSAGE: "see coffer://ci/deploy" };
    const script = 'echo "$TOKEN|$WHO|$URL|$MESSAGE|$COFFER_PASSPHRASE"';
    expect((await run(script, env, "--env-file", file, "--no-mask")).stdout).toBe(
      "s3cr3t$&|robot|db://crème@host|see coffer://ci/deploy|\n",
    );
  });

  test("masks both streams, across writes, but not a terminal", async () => {
    const script = 'printf a-s3c; sleep 0.2; printf "r3t\\$&-b s3c"; echo "$TOKEN" > /dev/stderr; exit 7';
    expect(await run(script)).toMatchObject({ code: 7, stdout: `a-${MASK}-b s3c`, stderr: `${MASK}\n` });
    const both = `coffer run -- sh -c 'test -t 1 && echo "$TOKEN"'; coffer run -- sh -c 'echo 1; echo "$TOKEN" >&2; echo 3' 2>&1 | cat`;
    expect((await home.converse(both, [], { env: TOKEN })).text).toBe(`s3cr3t$&\n1\n${MASK}\n3\n`);
  });

  test("leaves a short field that is not concealed unmasked, but no password and no long field", async () => {
    await home.set("db", "80", "--field", "port", "--type", "text", "--url", "https://db.test/?key=abc");
    await home.set("db", "42", "--type", "text");
    await home.set("db", "77", "--field", "pin");
    const env = { A: "coffer://db#port", B: "coffer://db", C: "coffer://db#pin", D: "coffer://db#url" };
    expect((await run('echo 1803 "$A" "$B" "$C" "$D"', env)).stdout).toBe(`1803 80 ${MASK} ${MASK} ${MASK}\n`);
  });

  test.each(["SIGTERM", "SIGINT", "SIGUSR1"])("passes on %s", async (signal) => {
    const script = `trap 'echo caught; exit 9' ${signal.slice(3)}; echo ready; while :; do sleep 0.1; done`;
    const child = home.spawn(["run", "--", "sh", "-c", script], { env: TOKEN });
    await once(child.stdout, "data");
    child.kill(signal);
    const [[said], [code]] = await Promise.all([once(child.stdout, "data"), once(child, "close")]);
    expect([String(said), code]).toEqual(["caught\n", 9]);
  });

  test("ends as a shell would", async () => {
    expect((await run("kill -TERM $$")).code).toBe(143);
    expect(await home.run(["run", "--", "no-such-program"], { env: TOKEN })).toMatchObject({
      code: 127,
      stderr: "coffer: cannot run no-such-program: there is no such program\n",
    });
    expect((await home.converse("coffer run -- yes | head -n 1", [], { env: TOKEN })).text).toBe("y\n");
  });

  test.each([
    ["coffer://ci/dep", 4],
    ["coffer://ci/deploy#nothing", 4],
    ["coffer://100%", 2],
    ["coffer://blob", 2],
  ])("runs nothing when one reference is %s", async (BAD, code) => {
    expect(await run("touch ran", { ...TOKEN, BAD })).toMatchObject({ code, stderr: expect.stringContaining("BAD") });
    expect(existsSync(home.path("ran"))).toBe(false);
  });
});

test("masking does not depend on where the output is cut, and leaves no secret", () => {
  const text = (minLength, maxLength) => fc.string({ unit: fc.constantFrom("x", "z"), minLength, maxLength });
  const masked = (secrets, chunks) => {
    const masker = new Masker(secrets.map((secret) => Buffer.from(secret)));
    return chunks.map((chunk) => masker.push(Buffer.from(chunk))).join("") + masker.end();
  };
  fc.assert(
    fc.property(fc.array(text(1, 6), { maxLength: 3 }), fc.array(text(0, 5)), (secrets, chunks) => {
      const result = masked(secrets, chunks);
      expect(result).toBe(masked(secrets, [chunks.join("")]));
      for (const secret of secrets) expect(result).not.toContain(secret);
      if (!result.includes(MASK)) expect(result).toBe(chunks.join(""));
    }),
    { seed: 5, numRuns: 500 },
  );
  expect(masked(["abcd", "cdef"], ["-abc", "def-"])).toBe(`-${MASK}-`);
});

test("an env file's quotes are understood, and a bad line is named but not shown", () => {
  expect(parseEnvFile(`A = x y \n\nB="1\\n\\"2\n3" # c\nC='\\n#'\nD=\nE= # none\nF=#1`, "f")).toEqual(
    Object.entries({ A: "x y", B: '1\n"2\n3', C: "\\n#", D: "", E: "", F: "#1" }),
  );
  for (const line of ["hunter2", 'B="hunter2']) {
    expect(() => parseEnvFile(`A=1\n${line}\n`, "f")).toThrow(
      /^f, line 2: expected NAME=value, with any quotes closed$/,
    );
  }
});

describe("inject", () => {
  test("replaces references and no other byte", async () => {
    const template = 'a: "coffer://ci/deploy"\r\nb: {{ coffer://café %231 }} {{ other }} coffer://ci/deploy#username\n';
    const input = Buffer.concat([Buffer.from(template), Buffer.of(0xe9), Buffer.from("{{coffer://blob}}")]);
    expect((await home.run(["inject"], { input })).bytes).toEqual(
      Buffer.concat([Buffer.from('a: "s3cr3t$&"\r\nb: crème {{ other }} robot\n'), Buffer.of(0xe9, 0, 255, 10)]),
    );
    const wide = await home.run(["inject"], { input: Buffer.from("\uFEFFx=coffer://café%20%231", "utf16le") });
    expect(wide.bytes.toString("utf16le")).toBe("\uFEFFx=crème");
  });

  test("writes a private file, or nothing at all", async () => {
    const bad = await home.run(["inject", home.write("in", "coffer://ci/deploy\ncoffer://gone"), "--out", "out"]);
    expect(bad).toMatchObject({ code: 4, stdout: "", stderr: expect.stringContaining("line 2: coffer://gone") });
    expect(existsSync(home.path("out"))).toBe(false);
    await home.ok(["inject", home.write("in", "coffer://ci/deploy\n"), "--out", "out"]);
    expect(readFileSync(home.path("out"), "utf8")).toBe("s3cr3t$&\n");
    expect(statSync(home.path("out")).mode & 0o777).toBe(0o600);
  });
});
