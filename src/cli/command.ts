// A command is data plus one function. Parsing, help, completion and the man page all read the same data.
import type { Context } from "./context.ts";
import type { Arguments, ArgumentValues, Options, OptionValues } from "./parameters.ts";

interface Spec<A extends Arguments, O extends Options> {
  /** One line, in the imperative, without a full stop. */
  summary: string;
  /** Paragraphs, separated by a newline. Help wraps them. */
  description?: string;
  /** For a subcommand. A top-level command's aliases are in the table, so that finding one loads nothing. */
  aliases?: readonly string[];
  args?: A;
  options?: O;
  subcommands?: Record<string, Command>;
  examples: readonly (readonly [commandLine: string, purpose: string])[];
}

/** A number is the exit code, for a command that has said all there is to say. Other failures are thrown. */
type Outcome = Promise<number | undefined> | Promise<void>;

/** The shell runs commands from a table with more in it, so help and completion must be told which is in use. */
export interface RunContext extends Context {
  readonly commands: CommandTable;
}

export interface Command extends Spec<Arguments, Options> {
  /** Absent from a command that only groups subcommands. */
  run?(context: RunContext, args: Record<string, unknown>, options: Record<string, unknown>): Outcome;
}

export interface Listed {
  name: string;
  aliases?: string[];
  load(): Promise<{ default: Command }>;
}

/** Commands by their heading in help. */
export type CommandTable = Record<string, Listed[]>;

export function findCommand(table: CommandTable, word: string): Listed | undefined {
  return Object.values(table)
    .flat()
    .find(({ name, aliases }) => name === word || aliases?.includes(word));
}

type None = Record<never, never>;

export function command<const A extends Arguments = None, const O extends Options = None>(
  spec: Spec<A, O> & {
    run?(context: RunContext, args: ArgumentValues<A>, options: OptionValues<O>): Outcome;
  },
): Command {
  return spec;
}

/** `dryRun` is spelled `dry-run`. */
export function spelling(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}
