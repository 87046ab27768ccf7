// The one place where a vault's location becomes an open vault.
import type { VaultApi } from "../../api/vault-api.ts";
import type { LocalVault } from "../../host/local-vault.ts";
import { CofferError } from "../../vault/errors.ts";
import type { Credentials, Passphrase } from "../../vault/types.ts";
import type { Context, VaultLocation } from "../context.ts";
import { heldByAgent, proofNeeded, type Use } from "./agent.ts";
import { hasGivenPassphrase, readCredentials } from "./credentials.ts";

/** Opens the file in this process. The caller closes it. */
export async function openWith(context: Context, file: string, credentials: Credentials): Promise<LocalVault> {
  const { openLocalVault } = await import("../../host/local-vault.ts");
  return openLocalVault(file, credentials, {
    acceptRollback: context.globals.acceptRollback,
    onWarning: (message) => context.out.warn(message),
  });
}

/** A passphrase that was typed goes to the agent, so that it is typed once. A script's leaves nothing running. */
async function open(
  context: Context,
  location: VaultLocation,
  { credentials, typed }: { credentials: Passphrase; typed: boolean },
): Promise<LocalVault> {
  if (typed && (await context.config()).values.agent) {
    const { startAgent, unlockInAgent } = await import("./agent-control.ts");
    const agent = await startAgent(context).catch((error) => {
      if (!(error instanceof CofferError)) throw error;
      context.out.warn(`the vault will not stay unlocked: ${error.message}`);
    });
    if (agent) return unlockInAgent(context, location, agent, credentials);
  }
  return openWith(context, location.file, credentials);
}

/** The agent comes after a passphrase that was given. Only a passphrase can accept a rollback. */
async function fromAgent(context: Context, location: VaultLocation, use?: Use): Promise<LocalVault | undefined> {
  return hasGivenPassphrase(context) || context.globals.acceptRollback
    ? undefined
    : heldByAgent(context, location, use);
}

export async function unlock(context: Context, location: VaultLocation): Promise<LocalVault> {
  return (await fromAgent(context, location)) ?? open(context, location, await readCredentials(context, location));
}

/** The vault if it opens without a question. Looking at it does not postpone the agent's idle lock. */
export async function peek(context: Context, location: VaultLocation): Promise<VaultApi | undefined> {
  if (context.session.unlocked.has(location.file) || hasGivenPassphrase(context)) return context.openVault();
  const vault = await fromAgent(context, location, { passive: true });
  context.defer(() => vault?.close());
  return vault?.api;
}

/** For requests that need the passphrase even when the vault is unlocked. It is asked for once, and checked. */
export async function openWithProof(context: Context): Promise<{ api: VaultApi; credentials: Passphrase }> {
  const location = await context.location();
  const { unlocked } = context.session;
  if (!hasGivenPassphrase(context) && !context.terminal.available) throw proofNeeded();
  const given = await readCredentials(context, location);
  const { credentials } = given;
  const before = unlocked.get(location.file) ?? (await fromAgent(context, location));
  const vault = before ?? (await open(context, location, given));
  unlocked.set(location.file, vault);
  await before?.api.confirm({ credentials });
  return { api: vault.api, credentials };
}

/** Locks the vault in `file`, or all, here, in the agent and in `serve`. Returns the names of those that these two held. */
export async function lockVault(context: Context, file?: string): Promise<string[]> {
  context.session.close(file);
  const [{ lockInAgent }, { lockServed }] = await Promise.all([
    import("./agent-control.ts"),
    import("../../local-web/running.ts"),
  ]);
  const names = await Promise.all([lockInAgent(context, file), lockServed(context.session.places, file)]);
  return [...new Set(names.flat())];
}
