import { realFile } from "../../agent/folder.ts";
import type { VaultStatus } from "../../agent/protocol.ts";
import { findAgent } from "../opening/agent.ts";
import { count } from "../terminal/text.ts";
import type { StatusSection } from "./sections.ts";

function roughly(milliseconds: number): string {
  const minutes = Math.round(milliseconds / 60_000);
  if (milliseconds < 59_500) return count(Math.max(0, Math.round(milliseconds / 1000)), "second");
  if (minutes < 60) return count(minutes, "minute");
  return count(Math.floor(minutes / 60), "hour") + (minutes % 60 === 0 ? "" : ` ${count(minutes % 60, "minute")}`);
}

/** Completes "It locks …". */
export function whenItLocks({ idleLockIn, lockIn }: VaultStatus): string {
  const idle = idleLockIn !== null && (lockIn === null || idleLockIn < lockIn) && `in ${roughly(idleLockIn)} if unused`;
  const latest = lockIn !== null && `in ${roughly(lockIn)}${idle ? " at the latest" : ""}`;
  return [idle, latest].filter(Boolean).join(", and ") || "when the machine sleeps";
}

export const agentSection: StatusSection = async ({ context, location, verbose }) => {
  const agent = await findAgent(context);
  if (!agent) return { rows: [], json: { agent: null } };
  const { pid } = agent.greeting;
  const held = await agent.order<VaultStatus[]>({ op: "status" }).finally(() => agent.close());
  const rows = held.flatMap((vault): [string, string][] => {
    const which = vault.file === realFile(location.file) ? "" : `${vault.name}: `;
    return [
      ["Agent", `${vault.name} has been unlocked for ${roughly(vault.unlockedFor)}; locks ${whenItLocks(vault)}`],
      ...vault.notices.map((notice): [string, string] => ["Attention", which + notice]),
    ];
  });
  if (verbose) rows.push(["Agent process", String(pid)]);
  const seconds = (milliseconds: number | null) => milliseconds && Math.round(milliseconds / 1000);
  const vaults = held.map(({ name, file, unlockedFor, idleLockIn, lockIn, notices }) => ({
    name,
    file,
    secondsUnlocked: seconds(unlockedFor),
    secondsToIdleLock: seconds(idleLockIn),
    secondsToLock: seconds(lockIn),
    notices,
  }));
  return { rows, json: { agent: { pid, vaults } } };
};

/** "Locked" speaks of this command. Another caller may have the vault open for itself. */
export const elsewhereSection: StatusSection = async ({ context, location }) => {
  const elsewhere = await (await import("../opening/holders.ts")).privateUnlocks(context, location.file);
  return elsewhere.length > 0 ? { rows: elsewhere.map((text) => ["Elsewhere", text]), json: { elsewhere } } : undefined;
};
