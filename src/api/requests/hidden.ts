// Entries that a second passphrase hides.
import { CofferError, hasCode } from "../../vault/errors.ts";
import { collectLateEdits, hasLateEdits, hide, unhide } from "../../vault/hidden/move.ts";
import { Space } from "../../vault/hidden/space.ts";
import { tryCredentials } from "../../vault/keys/slot.ts";
import { checkPassphrase } from "../passphrase-rule.ts";
import { request } from "../request.ts";
import type { Session } from "../session.ts";

/** How far a late edit is taken at one opening. An item that a faulty writer misnamed would never arrive. */
const MOST_MOVES = 8;

async function openSpaces({ vault }: Session, passphrase: string): Promise<Space[]> {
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

async function existingSpaces(session: Session, passphrase: string): Promise<Space[]> {
  const attempt = async () => {
    const spaces = await openSpaces(session, passphrase);
    if (spaces.length === 0) throw new CofferError("wrong-passphrase", "that passphrase opens no hidden entries");
    return spaces;
  };
  return session.host.guard?.("hidden", attempt, (spaces) => wipingAfter(spaces, () => {})) ?? attempt();
}

function wipingAfter<T>(spaces: Space[], work: () => T): T {
  try {
    return work();
  } finally {
    for (const space of spaces) space.wipe();
  }
}

async function newSpace({ vault }: Session, passphrase: string, allowWeak: boolean | undefined): Promise<Space> {
  await checkPassphrase(passphrase, allowWeak);
  const { header } = vault.keyring;
  const unlockedSlot = await tryCredentials(header.vault, header.slots, { passphrase });
  unlockedSlot?.wipe();
  if (unlockedSlot) throw new CofferError("invalid", "that is the vault's own passphrase, which would hide nothing");
  return Space.create(vault, passphrase);
}

export const requests = {
  /** Opens the hidden entries that this passphrase guards, until `closeHidden` or the lock. */
  openHidden: request({
    takes: (s) => ({ passphrase: s.string() }),
    changes: true,
    run: async (session, { passphrase }) => ({ token: session.admit(await existingSpaces(session, passphrase)) }),
  }),

  closeHidden: request({ takes: (s) => ({ token: s.string() }), run: (session, { token }) => session.dismiss(token) }),

  /** `path` is a folder, or one entry's path or id. A passphrase that guards nothing yet must be strong. */
  hide: request({
    takes: (s) => ({ path: s.string(), passphrase: s.string(), allowWeak: s.flag }),
    changes: true,
    async run(session, { path, passphrase, allowWeak }) {
      const [existing, ...others] = await openSpaces(session, passphrase);
      const space = existing ?? (await newSpace(session, passphrase, allowWeak));
      const entries = wipingAfter([space, ...others], () =>
        session.vault.write((contents) => hide(contents, space, path)),
      );
      return { entries, notes: await session.afterLockingAway(true) };
    },
  }),

  unhide: request({
    takes: (s) => ({ path: s.string(), passphrase: s.string() }),
    changes: true,
    async run(session, { path, passphrase }) {
      const spaces = await existingSpaces(session, passphrase);
      const entries = wipingAfter(spaces, () => session.vault.write((contents) => unhide(contents, spaces, path)));
      // That changes no backup, and only keeps the comparison with them from showing as overdue.
      (await session.host.backups?.())?.rewrite();
      return { entries };
    },
  }),
};
