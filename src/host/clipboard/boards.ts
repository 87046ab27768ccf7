// The clipboard of each platform, through the programs that it has for that.
import { CofferError } from "../../vault/errors.ts";
import { memoryBackedFolder } from "../system/private-folder.ts";
import {
  type CommandLine,
  isInstalled,
  macScript,
  notInstalled,
  runProgram,
  windowsScript,
} from "../system/programs.ts";

export interface Board {
  write(text: string): Promise<unknown>;
  /** Empties the clipboard, unless it is known to hold something other than `text` by now. */
  clear(text: string): Promise<unknown>;
}

function byPrograms(write: () => Promise<CommandLine>, read: CommandLine, clear: CommandLine): Board {
  return {
    // wl-copy passes the text through a temporary file.
    write: async (input) =>
      runProgram(await write(), { input, env: { TMPDIR: memoryBackedFolder() ?? process.env.TMPDIR }, forks: true }),
    clear: async (text) => (await runProgram(read)) === text && runProgram(clear, { forks: true }),
  };
}

/** The script gets the text on stdin both times, and compares for itself. */
function byScripts(write: () => CommandLine, clear: () => CommandLine): Board {
  return { write: (input) => runProgram(write(), { input }), clear: (input) => runProgram(clear(), { input }) };
}

async function wlCopy(): Promise<CommandLine> {
  // Since wl-clipboard 2.3, --sensitive asks clipboard managers not to keep a copy.
  const conceal = (await runProgram(["wl-copy", "--help"]).catch(() => "")).includes("--sensitive");
  return ["wl-copy", "--type", "text/plain;charset=utf-8", ...(conceal ? ["--sensitive"] : [])];
}

// The type is the convention of nspasteboard.org. Option 1, "current host only", keeps it from other devices.
const MAC_WRITE = `const board = $.NSPasteboard.generalPasteboard;
  board.prepareForNewContentsWithOptions(1);
  board.setStringForType($(""), $("org.nspasteboard.ConcealedType"));
  if (!board.setStringForType($(input()), $.NSPasteboardTypeString)) throw new Error("the pasteboard refused the text");`;

const MAC_CLEAR = `const board = $.NSPasteboard.generalPasteboard;
  if (board.stringForType($.NSPasteboardTypeString).js === input()) board.clearContents;`;

// Each of these formats, holding a 32-bit zero, keeps the text out of a history or the cloud.
const WINDOWS_WRITE = `Add-Type -AssemblyName System.Windows.Forms
  $data = [Windows.Forms.DataObject]::new()
  $data.SetText((Read-Input))
  foreach ($format in 'ExcludeClipboardContentFromMonitorProcessing', 'CanIncludeInClipboardHistory', 'CanUploadToCloudClipboard') {
    $data.SetData($format, [IO.MemoryStream]::new([byte[]]::new(4)))
  }
  [Windows.Forms.Clipboard]::SetDataObject($data, $true, 10, 100)`;

const WINDOWS_CLEAR = `Add-Type -AssemblyName System.Windows.Forms
  if ([string]::Equals([Windows.Forms.Clipboard]::GetText(), (Read-Input))) { [Windows.Forms.Clipboard]::Clear() }`;

const XCLIP = ["xclip", "-selection", "clipboard"] as const;
const XSEL = ["xsel", "--clipboard"] as const;

/** Asks the terminal on stderr to set its own machine's clipboard. Few terminals let it be read back. */
async function osc52(text: string): Promise<void> {
  const sequence = `\x1b]52;c;${Buffer.from(text).toString("base64")}\x07`;
  await new Promise((written) => process.stderr.write(sequence, written));
}

export const BOARDS = {
  macos: byScripts(
    () => macScript(MAC_WRITE),
    () => macScript(MAC_CLEAR),
  ),
  windows: byScripts(
    () => windowsScript(WINDOWS_WRITE),
    () => windowsScript(WINDOWS_CLEAR),
  ),
  wayland: byPrograms(wlCopy, ["wl-paste", "--no-newline"], ["wl-copy", "--clear"]),
  xclip: byPrograms(async () => [...XCLIP, "-in"], [...XCLIP, "-out"], [...XCLIP, "-in"]),
  xsel: byPrograms(async () => [...XSEL, "--input"], [...XSEL, "--output"], [...XSEL, "--clear"]),
  terminal: { write: osc52, clear: () => osc52("") },
} satisfies Record<string, Board>;

export type BoardName = keyof typeof BOARDS;

/** The clipboard in front of the user. Over SSH that is their terminal's, unless a display is forwarded. */
export function findBoard(throughTerminal = false): BoardName {
  const { WAYLAND_DISPLAY, DISPLAY, SSH_CONNECTION, SSH_TTY } = process.env;
  const overSsh = Boolean(SSH_CONNECTION || SSH_TTY);
  if (!throughTerminal) {
    if (process.platform === "darwin" && !overSsh) return "macos";
    if (process.platform === "win32" && !overSsh) return "windows";
    if (WAYLAND_DISPLAY && isInstalled("wl-copy")) return "wayland";
    const forX11 = DISPLAY && (["xclip", "xsel"] as const).find(isInstalled);
    if (forX11) return forX11;
  }
  if (throughTerminal || overSsh) {
    if (process.stderr.isTTY) return "terminal";
    throw new CofferError("failed", "there is no terminal to copy through", { hint: 'over SSH, use "ssh -t"' });
  }
  if (WAYLAND_DISPLAY) throw notInstalled("wl-copy", "copying on Wayland", "wl-clipboard");
  if (DISPLAY) throw notInstalled("xclip", "copying on X11");
  throw new CofferError("failed", "there is no clipboard here: neither WAYLAND_DISPLAY nor DISPLAY is set", {
    hint: '"coffer copy PATH --osc52" copies through the terminal, and "coffer get PATH" prints',
  });
}
