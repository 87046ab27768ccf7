// A real PostgreSQL for one test file: its own cluster in a temporary folder, on a socket there and no port.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { vi } from "vitest";
import { afterEachFile } from "./cleanup.js";

const DEBIAN = "/usr/lib/postgresql";
const NOBODY = 65534;

const programs = [
  ...(existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, "bin")) : []),
  ...process.env.PATH.split(delimiter),
].find((folder) => existsSync(join(folder, "initdb")) && existsSync(join(folder, "postgres")));

export const hasPostgres = programs !== undefined;
if (!hasPostgres) console.warn("PostgreSQL is not installed, so the tests that need it are skipped.");

// PostgreSQL refuses to run as root.
const user = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
let cluster;
let databases = 0;

export async function queryPostgres(url, sql) {
  const { default: pg } = await import("pg");
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(sql)).rows;
  } finally {
    await client.end();
  }
}

async function startCluster() {
  const dir = mkdtempSync(join(tmpdir(), "coffer-pg-"));
  if (user.uid) chownSync(dir, user.uid, user.gid);
  const options = { ...user, cwd: dir, env: { PATH: process.env.PATH } };
  const data = ["-D", join(dir, "data")];
  await promisify(execFile)(join(programs, "initdb"), [...data, "--no-sync", "-A", "trust", "-U", "coffer"], options);
  const child = spawn(join(programs, "postgres"), [...data, "-F", "-h", "", "-k", dir], {
    ...options,
    stdio: "ignore",
  });
  const url = (name) => `postgres://coffer@localhost/${name}?host=${encodeURIComponent(dir)}`;
  await vi.waitFor(() => queryPostgres(url("postgres"), "SELECT 1"), { timeout: 60_000 });
  return { dir, url, child, exited: once(child, "exit") };
}

/** The address of a new, empty database. */
export async function scratchPostgres() {
  cluster ??= startCluster();
  const { url } = await cluster;
  const name = `test${++databases}`;
  await queryPostgres(url("postgres"), `CREATE DATABASE ${name}`);
  return url(name);
}

afterEachFile(async () => {
  if (!cluster) return;
  const { dir, child, exited } = await cluster;
  cluster = undefined;
  child.kill("SIGQUIT");
  await exited;
  rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
});
