// npm run explore -- [PATTERN…] [--release | --tree DIR] [--mixed] [--depth N] [--seeds N] [--minutes N] [--shard I/N]
// npm run explore -- --report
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
import {
  describeCommand,
  describeFinding,
  describeJob,
  describePath,
  describeRun,
  describeViolation,
} from "./report.js";
import { replay, shrink } from "./search.js";
import { prepare } from "./starts.js";
import { parsePath } from "./steps/steps.js";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    release: { type: "boolean" },
    tree: { type: "string" },
    mixed: { type: "boolean" },
    depth: { type: "string", default: String(FULL.depth) },
    seeds: { type: "string", default: String(FULL.seeds) },
    minutes: { type: "string", default: "Infinity" },
    shard: { type: "string" },
    report: { type: "boolean" },
    from: { type: "string", default: "one key" },
    replay: { type: "string" },
    shrink: { type: "boolean" },
  },
});
const bounds = { ...FULL, depth: Number(options.depth), seeds: Number(options.seeds) };
const [shard, shards] = (options.shard ?? "1/1").split("/").map(Number);
const all = jobs(bounds);
const matching = (pattern) => all.filter(({ name }) => new RegExp(pattern).test(name));
const chosen = positionals.length > 0 ? [...new Set(positionals.flatMap(matching))] : all;
if (
  ![bounds.depth, bounds.seeds, shard, shards].every(Number.isInteger) ||
  !(options.minutes > 0) ||
  shard < 1 ||
  shard > shards
) {
  console.error("--depth, --seeds and --minutes take a number, and --shard two, as in 1/2.");
  process.exit(2);
}
if (chosen.length === 0) {
  console.error(["No job's name matches. They are:", ...all.map(({ name }) => name)].join("\n  "));
  process.exit(2);
}
const fleet = await buildFleet({ ...options, tree: options.tree && resolve(options.tree) });

async function replayAloud() {
  const start = await prepare(fleet, options.from);
  let path = parsePath(options.replay);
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

const isTimeUp = () => performance.now() > options.minutes * 60_000;
const folder = resultsFolder();
const fileOf = ({ name }) => join(folder, `${name.replace(/\W+/g, "-")}.json`);
const resultOf = (job) => (existsSync(fileOf(job)) ? JSON.parse(readFileSync(fileOf(job), "utf8")) : undefined);

/** Findings are printed as they are made. A job that runs out of time is reported, and starts again the next time. */
async function runJob(job) {
  const [before, { ran }] = [process.cpuUsage(), fleet.computer.counts];
  let [printed, isWhole] = [0, true];
  function isDone({ findings }) {
    for (const finding of findings.slice(printed)) console.log(describeFinding(job.start, finding));
    printed = findings.length;
    isWhole = !isTimeUp();
    return !isWhole;
  }
  const { counts, findings, complaints } = await job.run(fleet, { isDone });
  const { user, system } = process.cpuUsage(before);
  const cost = { seconds: (user + system) / 1e6, processes: fleet.computer.counts.ran - ran };
  const result = { name: job.name, start: job.start, isWhole, counts: { ...counts, ...cost }, findings, complaints };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${fileOf(job)}.tmp`, JSON.stringify(result));
  renameSync(`${fileOf(job)}.tmp`, fileOf(job));
  console.log(describeJob(result));
}

function runOnEveryCore() {
  const count = availableParallelism();
  const argumentsOf = (index) => [...process.argv.slice(2), `--shard=${index + 1}/${count}`];
  const workers = Array.from({ length: count }, (_, index) => fork(fileURLToPath(import.meta.url), argumentsOf(index)));
  return Promise.all(workers.map((worker) => once(worker, "exit")));
}

/** Resolves to whether every job is done and has found nothing. A worker leaves the summing up to its parent. */
async function explore() {
  const own = chosen.filter((_, index) => index % shards === shard - 1);
  if (!options.report && !options.shard) await runOnEveryCore();
  else if (!options.report) for (const job of own) if (!resultOf(job)?.isWhole && !isTimeUp()) await runJob(job);
  if (process.send) return true;
  const results = own.flatMap((job) => resultOf(job) ?? []);
  console.log(describeRun(results, own.length));
  return results.filter(({ isWhole, findings }) => isWhole && findings.length === 0).length === own.length;
}

process.exitCode = (await (options.replay === undefined ? explore() : replayAloud())) ? 0 : 1;
