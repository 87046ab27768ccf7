// `coffer PATH`: a first word that is no command is an entry to get, or to create. It may also be a slip.
import { CofferError, hasCode } from "../vault/errors.ts";
import type { Command, CommandTable, RunContext } from "./command.ts";
import get from "./commands/get.ts";
import { type Located, parseOptions } from "./parse.ts";

function namesOneEntry(located: Located): boolean {
  try {
    const { options, positionals } = parseOptions(located);
    return positionals.length === 1 && !options.help;
  } catch {
    return false;
  }
}

async function unknownCommand(table: CommandTable, word: string): Promise<Error> {
  return (await import("./help.ts")).unknownCommand(table, word);
}

async function isSlip(table: CommandTable, word: string): Promise<boolean> {
  return (await import("./help.ts")).commandsNear(table, word).length > 0;
}

async function getOrCreate(context: RunContext, path: string, options: Record<string, unknown>): Promise<number> {
  const { commands } = context;
  const { field, username, hidden } = options as { field?: string; username?: string; hidden?: boolean };
  const looksLikePath = /[/.@]/.test(path);
  try {
    const api = await context.openVault();
    const found = await api.find({ ...(await context.scope({ hidden })), entry: path, username });
    if (found.length > 0) return (await get.run?.(context, { path }, options)) ?? 0;
  } catch (error) {
    if (!looksLikePath && hasCode(error, "no-vault")) throw await unknownCommand(commands, path);
    if (hasCode(error, "locked") && (await isSlip(commands, path))) throw await unknownCommand(commands, path);
    throw error;
  }

  // Unlike get, this never takes a partial match: a mistyped command must not print a password.
  const { interactive } = context.terminal;
  if (!looksLikePath && (!interactive || (await isSlip(commands, path)))) throw await unknownCommand(commands, path);
  if (!interactive) return (await get.run?.(context, { path }, options)) ?? 0;
  if (!(await context.terminal.agree(`There is no entry "${path}". Create it?`, true))) {
    throw new CofferError("not-found", "nothing was created");
  }
  const { default: set } = await import("./commands/set.ts");
  return (await set.run?.(context, { path }, { field, username, hidden })) ?? 0;
}

/** The line as a command with get's options. Anything that get would refuse is an unknown command. */
export async function asBarePath(table: CommandTable, word: string, words: string[]): Promise<Located> {
  const command: Command = { ...get, run: (context, _, options) => getOrCreate(context, word, options) };
  const located = { names: ["get"], command, rest: words };
  if (!namesOneEntry(located)) throw await unknownCommand(table, word);
  return located;
}
