// A command's dealings with the agent.
import { type AgentClient, connectToAgent, ProofNeeded } from "../../agent/client.ts";
import { agentFolder, realFile } from "../../agent/folder.ts";
import { guardedBy } from "../../agent/protocol.ts";
import { remoteApi } from "../../api/wire.ts";
import type { LocalVault } from "../../host/local-vault.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Passphrase } from "../../vault/types.ts";
import type { Context, VaultLocation } from "../context.ts";
import { readCredentials } from "./credentials.ts";

/** A vault that the agent holds. Closing it leaves it unlocked there. */
export interface AgentVault extends LocalVault {
  agent: AgentClient;
}

/** `passive` requests do not postpone the idle lock. */
export interface Use {
  passive?: boolean;
}

export function proofNeeded(): CofferError {
  return new CofferError("locked", "the passphrase is needed again for this, even while the vault is unlocked", {
    hint: "give --passphrase-file, set COFFER_PASSPHRASE, or use a terminal",
  });
}

/** The passphrase of a vault that is unlocked, for what the settings guard. */
export async function askAgain(context: Context, location: VaultLocation): Promise<Passphrase> {
  if (context.terminal.available) return (await readCredentials(context, location)).credentials;
  throw proofNeeded();
}

export async function throughAgent(
  context: Context,
  location: VaultLocation,
  agent: AgentClient,
  { passive }: Use = {},
): Promise<AgentVault> {
  const common = { op: "request", file: realFile(location.file), passive } as const;
  const guarded = guardedBy((await context.config()).values);
  const api = remoteApi(async (name, params, onProgress) => {
    const send = (proof?: Passphrase) =>
      agent.order(
        { ...common, name, params, guarded, proof },
        { onProgress, onWarning: (message) => context.out.warn(message) },
      );
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof ProofNeeded)) throw error;
      return send(await askAgain(context, location));
    }
  });
  return { api, agent, close: () => agent.close() };
}

/** The running agent. One in a folder that others could have planted is passed over, with a warning. */
export async function findAgent(context: Context, patience?: number): Promise<AgentClient | undefined> {
  try {
    return await connectToAgent(agentFolder(context.session.places), patience);
  } catch (error) {
    if (!hasCode(error, "forbidden")) throw error;
    context.out.warn(`not using the agent: ${error.message}`);
    return undefined;
  }
}

/** The vault, if the agent has it unlocked and the settings allow its use. */
export async function heldByAgent(
  context: Context,
  location: VaultLocation,
  use?: Use,
): Promise<AgentVault | undefined> {
  const agent = (await context.config()).values.agent ? await findAgent(context) : undefined;
  if (agent?.greeting.vaults.includes(realFile(location.file))) return throughAgent(context, location, agent, use);
  agent?.close();
  return undefined;
}
