// The browsers that a person has allowed. Each is an empty file named by a hash, so no file holds a key, two hosts never
// write the same one, and uninstalling can forget them all while the vault is locked.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { toHex, utf8 } from "../../crypto/bytes.ts";
import { hash } from "../../crypto/key.ts";
import { places } from "../../host/paths.ts";
import { makePrivateFolder, writePrivateFile } from "../../host/system/private-file.ts";

export interface Pairing {
  /** The name that the host gave it. */
  id: string;
  /** The browser's identification key, which the protocol uses as a shared secret. */
  key: string;
}

export const digest = (...parts: string[]): string => toHex(hash(utf8(JSON.stringify(["keepassxc", ...parts]))));

const folderOf = (env: NodeJS.ProcessEnv) => join(places(env).state, "browser", "pairings");
const fileOf = (env: NodeJS.ProcessEnv, vault: string, { id, key }: Pairing) =>
  join(folderOf(env), digest(vault, id, key));

export const isPaired = (env: NodeJS.ProcessEnv, vault: string, pairing: Pairing) =>
  existsSync(fileOf(env, vault, pairing));

export function pair(env: NodeJS.ProcessEnv, vault: string, pairing: Pairing): void {
  makePrivateFolder(folderOf(env));
  writePrivateFile(fileOf(env, vault, pairing), "");
}

export function forgetPairings(env: NodeJS.ProcessEnv): void {
  rmSync(folderOf(env), { recursive: true, force: true });
}
