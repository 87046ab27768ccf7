// Ties a backup to this machine, by sealing it once more under the id that the system gave itself when installed.
import { readFileSync } from "node:fs";
import { utf8 } from "../../crypto/bytes.ts";
import { hash, Key } from "../../crypto/key.ts";
import { CofferError } from "../../vault/errors.ts";
import { startsWith, unwrap, wrap } from "../../vault/packs/stream.ts";
import { unlessSystemError } from "../system/private-file.ts";

const MAGIC = "COFFERMB";
const ID = /\b[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\b/i;

async function textWithId(): Promise<string> {
  if (process.platform !== "darwin" && process.platform !== "win32") {
    const files = ["/etc/machine-id", "/var/lib/dbus/machine-id", "/etc/hostid"];
    return files.map((file) => unlessSystemError(() => readFileSync(file, "latin1"))).join("\n");
  }
  const { runProgram, windowsScript } = await import("../system/programs.ts");
  if (process.platform === "win32") {
    return runProgram(windowsScript("(Get-ItemProperty HKLM:\\SOFTWARE\\Microsoft\\Cryptography).MachineGuid"));
  }
  const platform = await runProgram(["/usr/sbin/ioreg", "-rd1", "-c", "IOPlatformExpertDevice"]);
  return /"IOPlatformUUID".*/.exec(platform)?.[0] ?? "";
}

async function withMachineKey<T>(use: (key: Key) => T): Promise<T> {
  const id = ID.exec(await textWithId())?.[0];
  if (!id) throw new CofferError("failed", "this machine has no id that a backup could be tied to");
  const key = Key.take(hash(utf8(`coffer/1/machine ${id.toLowerCase()}`)));
  try {
    return use(key);
  } finally {
    key.wipe();
  }
}

export function bindToMachine(pack: Uint8Array): Promise<Uint8Array> {
  return withMachineKey((key) => wrap(MAGIC, key, pack));
}

/** Bytes that are not bound come back as they are. */
export async function unbind(bytes: Uint8Array): Promise<Uint8Array> {
  if (!startsWith(bytes, MAGIC)) return bytes;
  const pack = await withMachineKey((key) => unwrap(MAGIC, key, bytes));
  if (pack) return pack;
  throw new CofferError("locked", "that backup is tied to another machine, or its first bytes are damaged", {
    hint: "restore it where it was made, and back it up there without --bind",
  });
}
