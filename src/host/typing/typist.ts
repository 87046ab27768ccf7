import { type CommandLine, runProgram } from "../system/programs.ts";

export interface Typist {
  /** Sends characters, whatever the keyboard's layout. A tab presses Tab. */
  type(text: string): Promise<unknown>;
  /**
   * Whether Ctrl was pressed and let go by itself within `seconds`; a shortcut such as Ctrl-C does not count.
   * Absent where that key cannot be seen. `onWatching` is called when it is time to tell the user.
   */
  waitForControl?(seconds: number, onWatching: () => void): Promise<boolean>;
}

const SLOWEST_KEY_MS = 250;

/** Runs the program that types, with time enough for its input. */
export function send(command: CommandLine, input: string, env?: NodeJS.ProcessEnv): Promise<string> {
  return runProgram(command, { input, env, timeoutMs: 20_000 + input.length * SLOWEST_KEY_MS });
}

/** For a script that watches the keyboard for as many seconds as its stdin says, and prints "yes" after Ctrl. */
export function watchByScript(script: () => CommandLine): Typist["waitForControl"] {
  return async (seconds, onWatching) => {
    onWatching();
    return (await runProgram(script(), { input: String(seconds) })).trim() === "yes";
  };
}
