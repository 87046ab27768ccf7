import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { Channel } from "../../src/agent/channel.ts";
import { PASSPHRASE, scratchVault } from "../support/home.js";

export const GIVEN = { env: { COFFER_PASSPHRASE: PASSPHRASE } };
export const PROMPT = "Passphrase for main: ";

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });

/** A vault with the entry `site`. Its commands are given no passphrase unless they pass `GIVEN`. */
export async function lockedHome(config) {
  const home = await scratchVault();
  await home.set("site", "hunter2");
  if (config) home.write("coffer/config.toml", config);
  delete home.env.COFFER_PASSPHRASE;
  return home;
}

export const agentPid = (home) => JSON.parse(readFileSync(join(home.agentFolder, "contact.json"), "utf8")).pid;

/** Returns the agent's process id. */
export async function unlock(home, env) {
  await home.ok(["unlock"], { env: { ...GIVEN.env, ...env } });
  return agentPid(home);
}

export async function unlockedHome(config, env) {
  const home = await lockedHome(config);
  return { home, pid: await unlock(home, env) };
}

/** In a container nothing may collect a process that has ended. */
export function isRunning(pid) {
  try {
    return !/^State:\s*[ZX]/m.test(readFileSync(`/proc/${pid}/status`, "utf8"));
  } catch {
    return false;
  }
}

export const untilEnded = (pid) => eventually(() => expect(isRunning(pid)).toBe(false));

/** A connection that goes round the CLI, as any of the user's programs could. */
export async function rawClient(home, folder = home.agentFolder) {
  const socket = connect(join(folder, "socket"));
  const channel = new Channel(socket);
  const greeting = await channel.receive();
  const order = async (message) => {
    channel.send(message);
    let answer = await channel.receive();
    while (answer?.warning) answer = await channel.receive();
    return answer;
  };
  const request = (name, params, more) => order({ op: "request", file: home.vaultFile(), name, params, ...more });
  return { socket, channel, greeting, order, request };
}

/** A locked vault that also has a login for git. */
export async function withForge(config) {
  const home = await lockedHome(config);
  await home.ok(["set", "forge", "--username", "ada", "--url", "https://forge.test"], { ...GIVEN, input: "token" });
  return home;
}

/** Runs git's helper with no terminal, not even that of whoever runs the tests. */
export function gitAsks(home, env) {
  return home.run(["git-credential", "get"], { env, input: "protocol=https\nhost=forge.test\n\n", detached: true });
}
