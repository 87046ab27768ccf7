// Sending a browser to an address whose code no other user of the machine may see.
import { spawn } from "node:child_process";
import { isInstalled, macScript, runProgram, windowsScript } from "../host/system/programs.ts";
import type { Invitation } from "./access.ts";

/** A launcher that has not failed by then has probably become the browser. */
const LAUNCH_MS = 2000;

function launch(program: string, address: string): Promise<boolean> {
  return new Promise((resolve) => {
    // Detached, so that Ctrl-C in this terminal does not close the browser.
    const child = spawn(program, [address], { detached: true, stdio: "ignore" });
    const timer = setTimeout(resolve, LAUNCH_MS, true);
    const settle = (opened: boolean) => {
      clearTimeout(timer);
      resolve(opened);
    };
    child.on("error", () => settle(false)).on("exit", (code) => settle(code === 0));
    child.unref();
  });
}

/** Returns whether one was started. */
export async function openBrowser({ address, detour }: Invitation): Promise<boolean> {
  const { platform, env } = process;
  if (platform === "linux") {
    // A launcher takes the address as an argument, which every user can read.
    if (env.BROWSER) return launch(env.BROWSER, detour);
    return Boolean(env.DISPLAY || env.WAYLAND_DISPLAY) && isInstalled("xdg-open") && launch("xdg-open", detour);
  }
  if (platform !== "darwin" && platform !== "win32") return false;
  // macOS hands the address over in an Apple event. Windows shows no user another's command lines.
  const script =
    platform === "darwin"
      ? macScript("$.NSWorkspace.sharedWorkspace.openURL($.NSURL.URLWithString(input()))")
      : windowsScript("Start-Process (Read-Input)");
  return runProgram(script, { input: address }).then(
    () => true,
    () => false,
  );
}
