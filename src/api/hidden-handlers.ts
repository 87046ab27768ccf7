import { CofferError, hasCode } from "../vault/errors.ts";
import { collectLateEdits, hasLateEdits, hide, unhide } from "../vault/hidden/move.ts";
import { Space } from "../vault/hidden/space.ts";
import { tryCredentials } from "../vault/keys/slot.ts";
import type { EntryApi } from "./entry-api.ts";
import { checkPassphrase } from "./passphrase-rule.ts";
import type { Session } from "./session.ts";

/** How far a late edit is taken at one opening. An item that a faulty writer misnamed would never arrive. */
const MOST_MOVES = 8;

export function hiddenHandlers(session: Session): Pick<EntryApi, "openHidden" | "closeHidden" | "hide" | "unhide"> {
  const { vault } = session;

  async function openSpaces(passphrase: string): Promise<Space[]> {
    const spaces = await Space.open(vault, passphrase);
    try {
      for (let moves = 0; moves < MOST_MOVES; moves++) {
        const space = spaces.find((space) => vault.read((contents) => hasLateEdits(contents, space)));
        if (!space) break;
        vault.write((contents) => collectLateEdits(contents, space));
      }
    } catch (error) {
      // On read-only media the late edits wait for another time.
      if (!hasCode(error, "read-only")) throw error;
    }
    return spaces;
  }

  async function existingSpaces(passphrase: string): Promise<Space[]> {
    const attempt = async () => {
      const spaces = await openSpaces(passphrase);
      if (spaces.length === 0) throw new CofferError("wrong-passphrase", "that passphrase opens no hidden entries");
      return spaces;
    };
    return session.host.guard?.("hidden", attempt, (spaces) => spending(spaces, () => {})) ?? attempt();
  }

  function spending<T>(spaces: Space[], work: () => T): T {
    try {
      return work();
    } finally {
      for (const space of spaces) space.wipe();
    }
  }

  async function newSpace(passphrase: string, allowWeak: boolean | undefined): Promise<Space> {
    await checkPassphrase(passphrase, allowWeak);
    const { header } = vault.keyring;
    const wayIn = await tryCredentials(header.vault, header.slots, { passphrase });
    wayIn?.wipe();
    if (wayIn) throw new CofferError("invalid", "that is the vault's own passphrase, which would hide nothing");
    return Space.create(vault, passphrase);
  }

  return {
    openHidden: async ({ passphrase }) => ({ token: session.admit(await existingSpaces(passphrase)) }),
    closeHidden: async ({ token }) => session.dismiss(token),

    async hide({ path, passphrase, allowWeak }) {
      const [existing, ...others] = await openSpaces(passphrase);
      const space = existing ?? (await newSpace(passphrase, allowWeak));
      const entries = spending([space, ...others], () => vault.write((contents) => hide(contents, space, path)));
      return { entries, notes: await session.afterLockingAway() };
    },

    async unhide({ path, passphrase }) {
      const spaces = await existingSpaces(passphrase);
      return { entries: spending(spaces, () => vault.write((contents) => unhide(contents, spaces, path))) };
    },
  };
}
