import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { CofferError } from "../../vault/errors.ts";
import { isInstalled, runProgram } from "../system/programs.ts";
import { send, type Typist } from "./typist.ts";

/** Where the layout lacks one of these, xdotool lends it a key, and X then gives the small letter without Shift. */
const LATIN_CAPITAL = /([À-ÖØ-Þ])/;
/** What a layout may lack, or have only as a dead key. A window needs time to notice each key that is lent. */
const MAY_NEED_LENDING = /[^\t -~]|[\^`~'"]/;
const USUAL_CONTROL_KEYS = ["37", "105"];

async function type(text: string): Promise<void> {
  // xdotool reads the layout of the keyboard last used, but types on one that may have another. This uses that one.
  await runProgram(["xdotool", "keyup", "Shift_L"]);
  for (const part of text.split(LATIN_CAPITAL).filter(Boolean)) {
    const pace = ["--clearmodifiers", "--delay", MAY_NEED_LENDING.test(part) ? "120" : "15"];
    // In Latin-1 a character's keysym is its code point.
    if (LATIN_CAPITAL.test(part))
      await send(["xdotool", "-"], `key ${pace.join(" ")} shift+0x${part.charCodeAt(0).toString(16)}\n`);
    else await send(["xdotool", "type", ...pace, "--file", "-"], part, { LC_ALL: "C.UTF-8" });
  }
}

/** Many people make Caps Lock a Ctrl key, so ask the server where it can be asked. */
async function controlKeys(): Promise<string[]> {
  const keymap = await runProgram(["xkbcomp", "-xkb", process.env.DISPLAY ?? "", "-"]).catch(() => "");
  const names = Array.from(keymap.matchAll(/modifier_map Control \{ <(\w+)> \}/g), ([, name]) => name);
  const codes = names.flatMap((name) => new RegExp(`<${name}> = (\\d+);`).exec(keymap)?.[1] ?? []);
  return codes.length > 0 ? codes : USUAL_CONTROL_KEYS;
}

async function waitForControl(seconds: number, onWatching: () => void): Promise<boolean> {
  const control = await controlKeys();
  const watcher = spawn("xinput", ["test-xi2", "--root"], { stdio: ["ignore", "pipe", "ignore"] });
  let timer: NodeJS.Timeout | undefined;
  let event = "";
  let pressedAlone = false;
  try {
    // xinput lists the devices, and then reports each event in several lines.
    for await (const line of createInterface({ input: watcher.stdout })) {
      if (!timer) {
        timer = setTimeout(() => watcher.kill(), seconds * 1000);
        onWatching();
      }
      event = /^EVENT type \d+ \((\w+)\)/.exec(line)?.[1] ?? event;
      const key = /^\s+detail: (\d+)/.exec(line)?.[1];
      if (key === undefined) continue;
      if (event === "RawKeyRelease" && pressedAlone && control.includes(key)) return true;
      if (event.startsWith("Raw") && event !== "RawMotion")
        pressedAlone = event === "RawKeyPress" && control.includes(key);
    }
  } finally {
    clearTimeout(timer);
    watcher.kill();
  }
  if (!timer) throw new CofferError("failed", `xinput cannot watch the keyboard of display ${process.env.DISPLAY}`);
  return false;
}

export function x11Typist(): Typist {
  return isInstalled("xinput") ? { type, waitForControl } : { type };
}
