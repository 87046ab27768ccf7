// npm run explore -- [PATTERN] [--release | --tree DIR] [--mixed] [--depth N] [--seeds N] [--shard I/N] [--report]
// npm run explore -- --from START --replay "A: passwd, L: erase, L: sync" [--shrink]
import { fork } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { ROOT } from "../scripts/project.mjs";
import { buildFleet } from "./fleet.js";
import { DATA } from "./machine/program.js";
import { digestOf } from "./machine/world.js";
import { FULL, jobs } from "./plan.js";
import { describeCommand, describeJob, describePath, describeRun, describeViolation } from "./report.js";
import { replay, shrink } from "./search.js";
import { prepare } from "./starts.js";
import { parseStep } from "./steps/steps.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    release: { type: "boolean" },
    tree: { type: "string" },
    mixed: { type: "boolean" },
    depth: { type: "string", default: String(FULL.depth) },
    seeds: { type: "string", default: String(FULL.seeds) },
    shard: { type: "string" },
    report: { type: "boolean" },
    from: { type: "string", default: "one key" },
    replay: { type: "string" },
    shrink: { type: "boolean" },
  },
});
const bounds = { ...FULL, depth: Number(options.depth), seeds: Number(options.seeds) };
const [shard, shards] = (options.shard ?? "1/1").split("/").map(Number);
const chosen = jobs(bounds).filter(({ name }) => new RegExp(positionals.join("|")).test(name));
if (![bounds.depth, bounds.seeds, shard, shards].every(Number.isInteger) || shard < 1 || shard > shards) {
  console.error("--depth and --seeds take a whole number, and --shard two, as in 1/2.");
  process.exit(2);
}
if (chosen.length === 0) {
  console.error(
    `No job's name matches. They are:\n${jobs(bounds)
      .map(({ name }) => `  ${name}\n`)
      .join("")}`,
  );
  process.exit(2);
}
const fleet = await buildFleet({ ...options, tree: options.tree && resolve(options.tree) });

async function replayAloud() {
  const start = await prepare(fleet, options.from);
  let path = options.replay
    .split(/, (?=\w+: )/)
    .filter(Boolean)
    .map(parseStep);
  if (options.shrink) {
    const { violations, complaint } = await replay(start, path);
    if (violations[0] ?? complaint) ({ path } = await shrink(start, path, violations[0] ?? { complaint }));
    console.log(describePath(options.from, path));
  }
  start.onCommand = (...command) => console.log(describeCommand(...command));
  const { violations, complaint } = await replay(start, path);
  for (const violation of violations) console.log(describeViolation(violation));
  if (complaint) console.log(`Not settled: ${complaint}`);
  return violations.length === 0;
}

/** A result is kept for as long as Coffer, the exploration and the bounds stay the same, so a run can be resumed. */
function resultsFolder() {
  const folders = ["explore", "explore/machine", "explore/steps"].map((folder) => join(ROOT, folder));
  const files = folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)));
  const sources = files.filter((file) => file.endsWith(".js")).map((file) => readFileSync(file, "utf8"));
  const digest = digestOf(JSON.stringify([fleet.digest, bounds.depth, sources]));
  return join(DATA, `results-${Buffer.from(digest, "base64").toString("hex", 0, 6)}`);
}

async function explore() {
  const folder = resultsFolder();
  const fileOf = ({ name }) => join(folder, `${name.replace(/\W+/g, "-")}.json`);
  mkdirSync(folder, { recursive: true });
  if (options.shard && !options.report) {
    for (const job of chosen.filter((_, index) => index % shards === shard - 1)) {
      if (existsSync(fileOf(job))) continue;
      const [before, { ran }] = [process.cpuUsage(), fleet.computer.counts];
      const { counts, findings, complaints } = await job.run(fleet);
      const { user, system } = process.cpuUsage(before);
      const cost = { seconds: (user + system) / 1e6, processes: fleet.computer.counts.ran - ran };
      const result = { name: job.name, start: job.start, counts: { ...counts, ...cost }, findings, complaints };
      writeFileSync(`${fileOf(job)}.tmp`, JSON.stringify(result));
      renameSync(`${fileOf(job)}.tmp`, fileOf(job));
      console.log(describeJob(result));
    }
    if (process.send) return true;
  } else if (!options.report) {
    const count = availableParallelism();
    const start = (index) =>
      fork(fileURLToPath(import.meta.url), [...process.argv.slice(2), `--shard=${index + 1}/${count}`]);
    await Promise.all(Array.from({ length: count }, (_, index) => once(start(index), "exit")));
  }
  const results = chosen
    .map(fileOf)
    .filter(existsSync)
    .map((file) => JSON.parse(readFileSync(file, "utf8")));
  console.log(describeRun(results, chosen.length));
  const isComplete = results.length === chosen.length || options.shard !== undefined;
  return isComplete && results.every(({ findings }) => findings.length === 0);
}

process.exitCode = (await (options.replay === undefined ? explore() : replayAloud())) ? 0 : 1;
