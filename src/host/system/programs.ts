// Other programs that do a job for Coffer. Secrets reach them on stdin, never as an argument.
import { spawn } from "node:child_process";
import { accessSync, constants } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { CofferError } from "../../vault/errors.ts";

export type CommandLine = readonly [program: string, ...args: string[]];

interface RunOptions {
  input?: string | Uint8Array;
  /** Added to this process's environment. */
  env?: NodeJS.ProcessEnv;
  timeoutMs?: number;
  /** The program leaves a process of its own behind, which must outlive this one and keeps the pipes open. */
  forks?: boolean;
}

/** The first of these programs on the PATH. The current folder is never searched. */
export function findProgram(names: string[], env = process.env): string | undefined {
  const folders = (env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const suffix = process.platform === "win32" ? ".exe" : "";
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name + suffix)))
    .find((file) => {
      try {
        accessSync(file, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

export const isInstalled = (program: string): boolean => findProgram([program]) !== undefined;

export function notInstalled(program: string, purpose: string, packageName = program): CofferError {
  return new CofferError("failed", `${purpose} needs ${program}, which is not installed`, {
    hint: `install it with "sudo apt install ${packageName}", "sudo dnf install ${packageName}" or the like`,
  });
}

/** Runs a program to its end and returns what it printed. A failure carries the first line of its complaint. */
export function runProgram([program, ...args]: CommandLine, options: RunOptions = {}): Promise<string> {
  const { input, env, timeoutMs = 20_000, forks = false } = options;
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { env: { ...process.env, ...env }, detached: forks, windowsHide: true });
    const printed = { stdout: "", stderr: "" };
    const finish = (problem?: string) => {
      clearTimeout(timer);
      child.stdout.destroy();
      child.stderr.destroy();
      if (problem === undefined) resolve(printed.stdout);
      else reject(new CofferError("failed", `${program} ${problem}`));
    };
    const timer = setTimeout(() => {
      child.kill();
      finish("took too long");
    }, timeoutMs);
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text: string) => {
        printed[stream] += text;
      });
    }
    child.on("error", () => finish("could not be started"));
    child.on("exit", (code) => forks && code === 0 && finish());
    child.on("close", (code, signal) => {
      const complaint = printed.stderr.trim().split("\n")[0] || `exit status ${code ?? signal}`;
      finish(code === 0 ? undefined : `failed: ${complaint}`);
    });
    // A program that gives up stops reading, and its exit status says so.
    child.stdin.on("error", () => {}).end(input);
  });
}

/** A command from the user's config or environment, with arguments that no shell gets to interpret. */
export function userCommand(command: string, ...args: string[]): CommandLine {
  if (process.platform === "win32") {
    // cmd.exe expands %NAME% even inside quotes, so the command is split here and started without it.
    const [program = "", ...own] = (command.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replaceAll('"', ""));
    return [program, ...own, ...args];
  }
  const placesArguments = /\$\{?[1@*]/.test(command);
  return [
    "/bin/sh",
    "-c",
    placesArguments || args.length === 0 ? command : `${command.trim()} "$@"`,
    "coffer",
    ...args,
  ];
}

/** JavaScript for Automation on macOS. `input()` gives the script its stdin. */
export function macScript(script: string): CommandLine {
  const prelude = `ObjC.import("AppKit");
    const input = () => $.NSString.alloc.initWithDataEncoding(
      $.NSFileHandle.fileHandleWithStandardInput.readDataToEndOfFile, $.NSUTF8StringEncoding).js;`;
  return ["/usr/bin/osascript", "-l", "JavaScript", "-e", `${prelude}\n${script}`];
}

/** Windows PowerShell, by its full path because Windows would look in the current folder first. */
export function windowsScript(script: string): CommandLine {
  // The console's code page would mangle text, so the script gets its stdin from Read-Input, as UTF-8.
  const prelude = `$ErrorActionPreference = 'Stop'; $ProgressPreference = 'SilentlyContinue'
    trap { [Console]::Error.WriteLine($_.Exception.Message); exit 1 }
    function Read-Input { [IO.StreamReader]::new([Console]::OpenStandardInput(), [Text.Encoding]::UTF8).ReadToEnd() }`;
  const program = join(process.env.SystemRoot ?? "C:\\Windows", "System32/WindowsPowerShell/v1.0/powershell.exe");
  const encoded = Buffer.from(`${prelude}\n${script}`, "utf16le").toString("base64");
  return [program, "-NoProfile", "-NonInteractive", "-Sta", "-InputFormat", "None", "-EncodedCommand", encoded];
}
