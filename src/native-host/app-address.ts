// An address of the web app, from `coffer serve`. A server that has to be started for it ends with the host.
import { spawn } from "node:child_process";
import { join } from "node:path";
import { CofferError } from "../vault/errors.ts";

export function appAddress(env: NodeJS.ProcessEnv): Promise<string> {
  // The build puts that entry point beside this code.
  const words = ["--", join(__dirname, "coffer.cjs"), "serve", "--no-browser"];
  const child = spawn(process.execPath, words, { env, stdio: ["ignore", "pipe", "ignore"], windowsHide: true });
  const stop = () => child.kill();
  process.once("exit", stop);
  return new Promise((resolve, reject) => {
    const ended = () => {
      process.off("exit", stop);
      reject(new CofferError("failed", 'the app did not start; "coffer serve" says why'));
    };
    child.on("error", ended).on("close", ended);
    child.stdout.once("data", (line) => resolve(String(line).trim()));
  });
}
