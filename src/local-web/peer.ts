import { readFileSync } from "node:fs";
import type { Socket } from "node:net";
import { endianness } from "node:os";
import { unlessSystemError } from "../host/system/private-file.ts";

const ESTABLISHED = "01";

/** An end of a connection on 127.0.0.1, as the kernel's table spells it. */
function endpoint(port = 0): string {
  return `${endianness() === "LE" ? "0100007F" : "7F000001"}:${port.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Whether the other end belongs to the user who runs this process. Only Linux can tell; elsewhere it is false. */
export function isOwnConnection({ remoteAddress, remotePort, localPort }: Socket): boolean {
  const table = unlessSystemError(() => readFileSync("/proc/net/tcp", "latin1")) ?? "";
  return (
    remoteAddress === "127.0.0.1" &&
    table.split("\n").some((line) => {
      const [, from, to, state, , , , uid] = line.trim().split(/\s+/);
      const isPeer = from === endpoint(remotePort) && to === endpoint(localPort) && state === ESTABLISHED;
      return isPeer && Number(uid) === process.getuid?.();
    })
  );
}
