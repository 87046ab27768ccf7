// Keeps the pack beside a portable vault current, and brings back what a browser changed in it.
import { readFileSync } from "node:fs";
import type { VaultApi } from "../../api/vault-api.ts";
import { holdsAllOf } from "../../sync/gate.ts";
import { fullPack } from "../../vault/packs/backup.ts";
import { NO_LINKS, Pack } from "../../vault/packs/pack.ts";
import type { Vault } from "../../vault/vault.ts";
import { writePrivateFile } from "../system/private-file.ts";
import { portableNote, portablePack } from "./files.ts";

/** Replaces the pack, unless it is no longer `expected`: a browser has then saved meanwhile. */
export function writePortablePack(vault: Vault, file: string, expected?: Uint8Array): void {
  const path = portablePack(file);
  vault.read((contents) => {
    const bytes = fullPack(contents, NO_LINKS);
    if (expected && !readFileSync(path).equals(expected)) return;
    writePrivateFile(path, bytes, { readBack: true });
    portableNote(file).write({ pack: new Pack(bytes).id, version: contents.head.id });
  });
}

/** A pack that this device did not write is overwritten only once the vault holds all that is in it. */
export async function updateBrowserPack(
  vault: Vault,
  api: VaultApi,
  file: string,
  warn: (message: string) => void,
): Promise<void> {
  const path = portablePack(file);
  const bytes = readFileSync(path);
  const pack = new Pack(bytes);
  const written = portableNote(file).read();
  if (written?.pack === pack.id) {
    if (written.version === vault.read(({ head }) => head.id)) return;
  } else if (!holdsAllOf(vault, pack)) {
    const { added, changed, purged } = await api.merge({ pack: bytes });
    warn(`merged the changes made in a browser: ${added} added, ${changed} changed, ${purged} erased`);
  }
  writePortablePack(vault, file, bytes);
}
