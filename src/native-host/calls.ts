// What the host does itself for Coffer's extension. Any other name is a request, which the key holder checks.
import { existsSync } from "node:fs";
import * as s from "../api/schemas.ts";
import type { Surroundings, VaultLink } from "./vault-link.ts";

export interface Status {
  vault: string;
  state: "unlocked" | "locked" | "no-vault";
}

export function hostCalls(link: VaultLink, surroundings: Surroundings) {
  return {
    async status(): Promise<Status> {
      const { name, file } = await surroundings.location();
      if (await link.isUnlocked()) return { vault: name, state: "unlocked" };
      return { vault: name, state: existsSync(file) ? "locked" : "no-vault" };
    },

    unlock: (params: { passphrase: string }) =>
      link.unlock(s.checked("the request", s.object({ passphrase: s.string() }), params)),

    lock: () => link.lock(),
  };
}

export type HostCalls = ReturnType<typeof hostCalls>;
