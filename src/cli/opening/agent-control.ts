// Handing a vault to the agent, and taking it back.
import { rmSync } from "node:fs";
import { type AgentClient, readContact } from "../../agent/client.ts";
import { agentFolder, doorIn, realFile } from "../../agent/folder.ts";
import type { Locked, VaultStatus } from "../../agent/protocol.ts";
import { CONFIG_KEYS } from "../../host/config/keys.ts";
import { hasCode } from "../../vault/errors.ts";
import type { Passphrase } from "../../vault/types.ts";
import type { Context, VaultLocation } from "../context.ts";
import { type AgentVault, findAgent, throughAgent } from "./agent.ts";

/** Someone who locks is about to walk away. */
const LOCK_PATIENCE_MS = 5000;

export async function startAgent({ session }: Context): Promise<AgentClient> {
  return (await import("../../agent/start.ts")).startAgent(session.env);
}

export async function unlockInAgent(
  context: Context,
  location: VaultLocation,
  agent: AgentClient,
  credentials: Passphrase,
): Promise<AgentVault & { status: VaultStatus }> {
  const { env } = context.session;
  const variables = Object.fromEntries(
    Object.values(CONFIG_KEYS).flatMap(({ variable }) =>
      variable && env[variable] ? [[variable, env[variable]]] : [],
    ),
  );
  const { acceptRollback } = context.globals;
  try {
    const status = await agent.order<VaultStatus>(
      { op: "unlock", file: realFile(location.file), name: location.name, variables, credentials, acceptRollback },
      { onWarning: (message) => context.out.warn(message) },
    );
    return { ...(await throughAgent(context, location, agent)), status };
  } catch (error) {
    agent.close();
    throw error;
  }
}

/** Locks the vault in `file`, or all, in the agent. Returns their names, once an agent that is left with none has ended. */
export async function lockInAgent(context: Context, file?: string): Promise<string[]> {
  const agent = await findAgent(context, file === undefined ? LOCK_PATIENCE_MS : undefined).catch((error) => {
    if (!hasCode(error, "busy")) throw error;
    killAgent(context);
    return undefined;
  });
  if (!agent) return [];
  try {
    const { names, ends } = await agent.order<Locked>({ op: "lock", file: file && realFile(file) });
    if (ends) await agent.ended();
    return names;
  } catch (error) {
    // It ended by itself just then.
    if (hasCode(error, "locked")) return [];
    throw error;
  } finally {
    agent.close();
  }
}

/** For one that listens and is silent. Whatever it was writing is rolled back by the vault's journal. */
function killAgent({ session, out }: Context): void {
  const folder = agentFolder(session.places);
  const { pid } = readContact(folder);
  rmSync(doorIn(folder), { force: true });
  process.kill(pid, "SIGKILL");
  out.note("The agent did not answer, and has been ended.");
}

export async function agentStatus(context: Context): Promise<{ pid: number; vaults: VaultStatus[] } | undefined> {
  const agent = await findAgent(context);
  try {
    return agent && { pid: agent.greeting.pid, vaults: await agent.order({ op: "status" }) };
  } finally {
    agent?.close();
  }
}
