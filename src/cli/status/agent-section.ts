import { realFile } from "../../agent/folder.ts";
import type { VaultStatus } from "../../agent/protocol.ts";
import { agentStatus } from "../opening/agent-control.ts";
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
  const agent = await agentStatus(context);
  if (!agent) return { rows: [], json: { agent: null } };
  const rows = agent.vaults.flatMap((vault): [string, string][] => {
    const which = vault.file === realFile(location.file) ? "" : `${vault.name}: `;
    return [
      ["Agent", `${vault.name} has been unlocked for ${roughly(vault.unlockedFor)}; locks ${whenItLocks(vault)}`],
      ...vault.notices.map((notice): [string, string] => ["Attention", which + notice]),
    ];
  });
  if (verbose) rows.push(["Agent process", String(agent.pid)]);
  const seconds = (milliseconds: number | null) => milliseconds && Math.round(milliseconds / 1000);
  const vaults = agent.vaults.map(({ name, file, unlockedFor, idleLockIn, lockIn, notices }) => ({
    name,
    file,
    secondsUnlocked: seconds(unlockedFor),
    secondsToIdleLock: seconds(idleLockIn),
    secondsToLock: seconds(lockIn),
    notices,
  }));
  return { rows, json: { agent: { pid: agent.pid, vaults } } };
};
