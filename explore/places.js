// Who and what there is in every history.
import { tablesIn } from "./machine/database.js";
import { SERVER_URL } from "./machine/server.js";

/** The owner has A and B. Someone else has L: a partner or a finder, who is trusted until shut out. */
export const DEVICES = ["A", "B", "L"];
export const OWNERS_DEVICES = ["A", "B"];
export const personAt = (device) => (device === "L" ? "other" : "owner");

/** Each remote's packs lie in the top folder of its name. */
export const REMOTES = ["folder", "server"];
export const addressOf = (remote) => (remote === "folder" ? ["/folder"] : [SERVER_URL, "--account", "ada"]);
export const DRIVE = "/drive";
export const DRIVE_VAULT = "/drive/coffer.db";
export const BACKUP = "/files/backup.coffer";
export const vaultOf = (device) => `/${device}/vaults/main.db`;

/** The entry that the steps work on, and the name of its one attachment. */
export const ENTRY = "bank";
export const ATTACHMENT = "scan";
export const HIDDEN_PASSPHRASE = "hidden";

const keyrings = new WeakMap();

/** What a vault's file shows in the clear: `{ key, slots }`, its vault key's fingerprint and its slots' ids and kinds. */
export function keyringIn(file) {
  const bytes = tablesIn(file.bytes).header.get("keyring");
  if (!keyrings.has(bytes)) {
    const { key, slots } = JSON.parse(bytes);
    keyrings.set(bytes, { key, slots: slots.map(({ id, kind }) => ({ id, kind })) });
  }
  return keyrings.get(bytes);
}
