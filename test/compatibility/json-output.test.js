// What scripts may rely on in `--json`. Adding to the snapshot is fine (`vitest -u`); a line that changes or goes is a break.
import { cpSync, readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import Sqlite from "better-sqlite3";
import { expect, test } from "vitest";
import { CHEAP_COSTS, scratchHome } from "../support/home.js";
import { runServer } from "../support/server.js";

const FIXTURES = fileURLToPath(new URL("../fixtures/format-1", import.meta.url));
const { secrets } = JSON.parse(readFileSync(`${FIXTURES}/expected.json`));
const RICH = "Büro/Straße/日本/every/part";

/** The place and type of each value, such as `[].tags[] string`. */
function* shapeOf(value, place = "") {
  if (Array.isArray(value)) {
    yield `${place}[]`;
    for (const item of value) yield* shapeOf(item, `${place}[]`);
  } else if (value && typeof value === "object") {
    for (const [key, item] of Object.entries(value)) yield* shapeOf(item, `${place}.${key}`);
  } else yield `${place} ${value === null ? "null" : typeof value}`;
}

test("the shapes of JSON output", async () => {
  const home = scratchHome();
  cpSync(FIXTURES, home.dir, { recursive: true });
  Object.assign(home.env, secrets, { COFFER_NEW_PASSPHRASE: "violet anchor mustard cliff" });
  const lines = [];
  async function record(name, args = [], options) {
    const { stdout, stderr } = await home.run([...name.split(" "), ...args, "--json"], options);
    expect(stdout, stderr).not.toBe("");
    lines.push(...[...new Set(shapeOf(JSON.parse(stdout)))].sort().map((line) => `${name}: ${line}`));
  }

  await home.ok(["clone", "remote"]);
  await record("init", ["--vault", "other", "--allow-weak", ...CHEAP_COSTS]);
  await record("set", ["new"], { input: "value" });
  await record("import", [home.write("one.csv", "name,url,username,password\nsite,,me,secret\n,,,\n")]);
  await record("merge", ["backup.coffer"]);
  await record("sync");
  for (const name of ["show", "history", "attach ls", "otp"]) await record(name, [RICH]);
  for (const name of ["ls", "trash", "conflicts", "log", "audit", "verify", "status", "vaults", "remote", "key ls"]) {
    await record(name);
  }
  await record("search", ["conflict"]);
  await record("config");
  await record("generate");
  await record("backup", ["--list"]);
  await record("key add", ["third", "--allow-weak"]);
  await record("key rm", ["third", "--yes"]);

  const { url } = await runServer({ location: home.path("server.sqlite") });
  await home.ok(["remote", "add", url, "--account", "fixture"]);
  for (const name of ["account", "account devices", "account vaults"]) await record(name);

  await record("history", [RICH, "--restore", "1"]);
  await record("backup", ["--out", "copy.coffer"]);
  await record("import", [home.write("two.csv", "name,url,username,password\nsite,,me,other\n"), "--dry-run"]);
  await record("generate", ["--count", "2"]);
  await record("key add", ["--recovery"]);
  await record("account register", [(await runServer()).url, "ada", "--allow-weak", "--vault", "other"]);
  await record("repair", ["--vault", "other"]);
  // Damage that no backup can make good, so that both reports have something to list.
  await home.set("doomed", "long".repeat(5000), "--vault", "other");
  rmSync(home.path("coffer/backups"), { recursive: true });
  const database = new Sqlite(home.vaultFile("other"));
  database.exec("UPDATE records SET sealed = randomblob(length(sealed)) WHERE length(sealed) > 20000");
  database.close();
  await record("verify", ["--vault", "other"]);
  await record("repair", ["--vault", "other"]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("../fixtures/surface/json-output.txt");
}, 120_000);
