// Types into whichever window has the focus. Callers get the user's confirmation first.
import { CofferError } from "../../vault/errors.ts";
import { isInstalled, notInstalled } from "../system/programs.ts";
import { macTypist } from "./macos.ts";
import type { Typist } from "./typist.ts";
import { waylandTypist } from "./wayland.ts";
import { windowsTypist } from "./windows.ts";
import { x11Typist } from "./x11.ts";

export type { Typist };

export const CONFIRM_SECONDS = 5;
const MOST_CHARACTERS = 1024;

/** Fails, naming what to install, where nothing can type. */
export function findTypist(): Typist {
  if (process.platform === "darwin") return macTypist;
  if (process.platform === "win32") return windowsTypist;
  // A Wayland session has a DISPLAY too, but keys sent there miss every window that is not an X11 one.
  if (process.env.WAYLAND_DISPLAY) {
    if (!isInstalled("wtype")) throw notInstalled("wtype", "typing on Wayland");
    return waylandTypist;
  }
  if (process.env.DISPLAY) {
    if (!isInstalled("xdotool")) throw notInstalled("xdotool", "typing on X11");
    return x11Typist();
  }
  throw new CofferError("failed", "there is no window to type into: neither WAYLAND_DISPLAY nor DISPLAY is set");
}

/** The text for `Typist.type`: these values with Tab between them. */
export function keystrokes(values: readonly string[]): string {
  const hint = "copy it instead";
  // A line break would submit a form or run a command, and a tab would put the rest in another field.
  if (values.some((value) => /\p{Cc}/u.test(value))) {
    throw new CofferError("invalid", "a value with a line break, tab or control character is not typed", { hint });
  }
  if (values.some((value) => value.length > MOST_CHARACTERS)) {
    throw new CofferError("limit", `a value of more than ${MOST_CHARACTERS} characters is not typed`, { hint });
  }
  return values.join("\t");
}
