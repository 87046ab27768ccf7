// Every process of this user that may hold keys: the agent, shells that hold their own, and servers with their children.
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { connectTo, type HolderClient, readContact } from "../../agent/client.ts";
import { agentFolder, endpointIn, realFile, shellsFolder } from "../../agent/folder.ts";
import { build } from "../../agent/protocol.ts";
import { orderServer, runningServers } from "../../agent/serve-control.ts";
import { clearCopies, untilCopiesCleared } from "../../host/clipboard/copies.ts";
import type { Places } from "../../host/paths.ts";
import { isRunning, unlessSystemError } from "../../host/system/private-file.ts";
import { CofferError, hasCode } from "../../vault/errors.ts";
import type { Context } from "../context.ts";

/** Someone who locks is about to walk away. */
const PATIENCE_MS = 5000;
/** A server waits for its children, and kills those that are still at work after ten seconds. */
const SERVER_PATIENCE_MS = 15_000;

/** What was started without XDG_RUNTIME_DIR, as by cron, listens in the state folder. */
function everyPlace(places: Places): Places[] {
  return [...new Set([places.runtime, places.state])].map((runtime) => ({ ...places, runtime }));
}

function otherShells(places: Places): { pid: number; folder: string }[] {
  return (unlessSystemError(() => readdirSync(shellsFolder(places))) ?? []).flatMap((name) => {
    const [pid, folder] = [Number(name), join(shellsFolder(places), name)];
    if (isRunning(pid)) return pid === process.pid ? [] : [{ pid, folder }];
    unlessSystemError(() => rmSync(folder, { recursive: true }));
    return [];
  });
}

function connectToShell({ pid, folder }: { pid: number; folder: string }): Promise<HolderClient | undefined> {
  return connectTo(folder, PATIENCE_MS).catch((error) => {
    if (!hasCode(error, "busy")) throw error;
    throw new CofferError("failed", `a shell (process ${pid}) does not answer`, {
      hint: `bring it back to the foreground, or end it with "kill -KILL ${pid}"`,
    });
  });
}

async function lockInShell(shell: { pid: number; folder: string }, file?: string): Promise<string[]> {
  const holder = await connectToShell(shell);
  return (await holder?.lock(file).finally(() => holder.close()))?.names ?? [];
}

/** Returns once an agent that is left with no vault has ended. One that is silent is killed, if all is to be locked. */
async function lockInAgent({ out }: Context, folder: string, file?: string): Promise<string[]> {
  const agent = await connectTo(folder, file === undefined ? PATIENCE_MS : undefined).catch((error) => {
    if (!hasCode(error, "busy")) throw error;
    // Whatever it was writing is rolled back by the vault's journal.
    const { pid } = readContact(folder);
    rmSync(endpointIn(folder), { force: true });
    process.kill(pid, "SIGKILL");
    out.note("The agent did not answer, and has been ended.");
    return undefined;
  });
  if (!agent) return [];
  try {
    const { names, ends } = await agent.lock(agent.greeting.build === build() ? file : undefined);
    if (ends) await agent.ended;
    return names;
  } finally {
    agent.close();
  }
}

/** Locks the vault in `file`, or all, wherever it can. `names` are those that were unlocked. */
export async function lockEverywhere(context: Context, only?: string): Promise<{ names: string[]; failures: Error[] }> {
  const { session } = context;
  const file = only && realFile(only);
  session.close(only);
  const names = session.privateHolder?.keyHolder.lock("locked", file).names ?? [];
  const failures: Error[] = [];
  const attempts = everyPlace(session.places).flatMap((places) => {
    clearCopies(places, file);
    return [
      lockInAgent(context, agentFolder(places), file),
      ...otherShells(places).map((shell) => lockInShell(shell, file)),
      ...runningServers(places).map((server) =>
        orderServer<string[]>(server, "lock", { file }, AbortSignal.timeout(SERVER_PATIENCE_MS)),
      ),
      untilCopiesCleared(places).then(() => []),
    ];
  });
  for (const outcome of await Promise.allSettled(attempts)) {
    if (outcome.status === "rejected") failures.push(outcome.reason);
    else names.push(...(outcome.value ?? []));
  }
  return { names: [...new Set(names)], failures };
}

/** Sentences about the other processes that have this vault unlocked for themselves, or may have. */
export async function privateUnlocks({ session }: Context, only: string): Promise<string[]> {
  const file = realFile(only);
  const say =
    (where: string, pid: number) =>
    (files: string[] = []) =>
      files.includes(file) ? [`unlocked in ${where} (process ${pid})`] : [];
  const answers = everyPlace(session.places).flatMap((places) => [
    ...otherShells(places).map(async (shell) => {
      const holder = await connectToShell(shell);
      holder?.close();
      return say("a shell", shell.pid)(holder?.greeting.vaults);
    }),
    ...runningServers(places).map((server) =>
      orderServer<string[]>(server, "status", {}, AbortSignal.timeout(PATIENCE_MS)).then(
        say('"coffer serve"', server.pid),
      ),
    ),
  ]);
  return (await Promise.all(answers.map((answer) => answer.catch((error: Error) => [error.message])))).flat();
}
