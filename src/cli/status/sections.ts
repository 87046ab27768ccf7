import { statSync } from "node:fs";
import type { VaultApi } from "../../api/vault-api.ts";
import type { Json } from "../../vault/types.ts";
import type { Context, VaultLocation } from "../context.ts";
import { byteSize, count, localTime } from "../terminal/text.ts";

interface StatusSubject {
  context: Context;
  location: VaultLocation;
  /** Absent while the vault is locked: `status` never asks for a passphrase. */
  api?: VaultApi;
  verbose: boolean;
}

/** One part of `status`: rows for people, and the same facts as keys for `--json`. */
export type StatusSection = (
  subject: StatusSubject,
) => Promise<{ rows: [label: string, text: string][]; json: Record<string, Json> } | undefined>;

export const vaultSection: StatusSection = async ({ location, api }) => ({
  rows: [
    ["Vault", location.name],
    ["State", api ? "unlocked" : "locked"],
  ],
  json: { vault: location.name, file: location.file, locked: !api },
});

export const contentsSection: StatusSection = async ({ api, verbose }) => {
  if (!api) return undefined;
  const { entries, trashed, conflicted, created, keyCreated, slots } = await api.info();
  const rows: [string, string][] = [["Entries", `${entries}${trashed > 0 ? `, and ${trashed} in the trash` : ""}`]];
  if (conflicted > 0) rows.push(["Conflicts", `${count(conflicted, "entry")}; see "coffer conflicts"`]);
  // The agent may have followed a change of keys that took the last one, with nobody there to tell.
  if (slots.every(({ kind }) => kind !== "recovery")) {
    rows.push(["Recovery code", 'none; "coffer key add --recovery" makes one']);
  }
  if (verbose) rows.push(["Created", localTime(created)], ["Key made", localTime(keyCreated)]);
  return { rows, json: { entries, trashed, conflicted, created, keyCreated } };
};

export const fileSection: StatusSection = async ({ location: { file }, verbose }) => {
  const { inspectVault } = await import("../../host/local-vault.ts");
  // Even when nothing of it is shown, a foreign or damaged file should not pass for a locked vault.
  const { id, format, cipher, slots } = inspectVault(file);
  if (!verbose) return undefined;
  const { canLockMemory } = await import("../../crypto/key.ts");
  const memoryLocking = canLockMemory();
  const { size } = statSync(file);
  const slotRows = slots.map(({ kind, costs, needsKeyFile }): [string, string] => [
    kind === "recovery" ? "Recovery code" : "Passphrase",
    `Argon2id, ${costs.memoryMiB} MiB, ${count(costs.passes, "pass", "passes")}, ${count(costs.lanes, "lane")}${needsKeyFile ? ", with a key file" : ""}`,
  ]);
  return {
    rows: [
      ["File", `${file} (${byteSize(size)}, format ${format})`],
      ["Cipher", cipher === "cascade" ? "cascade of XChaCha20-Poly1305 and AES-256-GCM" : "XChaCha20-Poly1305"],
      ...slotRows,
      ["Memory locking", memoryLocking ? "works" : "refused by the system, so keys may reach swap"],
    ],
    json: {
      id,
      size,
      format,
      cipher,
      slots: slots.map((slot) => ({ ...slot, costs: { ...slot.costs } })),
      memoryLocking,
    },
  };
};
