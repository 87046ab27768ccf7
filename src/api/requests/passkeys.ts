// Passkeys are made and used here, so that no private key has to leave the key holder.
import { accountOf } from "../../kinds/passkey.ts";
import { authenticate, register } from "../../passkeys/authenticator.ts";
import { type Caller, callerOf } from "../../passkeys/caller.ts";
import {
  type CreationOptions,
  creationOptions,
  rpIdOf,
  type SignInOptions,
  signInOptions,
  verificationOf,
} from "../../passkeys/options.ts";
import { adding, isAmong, passkeysAt, titleFor, usableFor } from "../../passkeys/stored.ts";
import { isSuggested, matchesFor, noteUse, textIn } from "../../sites/logins.ts";
import { type Frame, Page } from "../../sites/page.ts";
import type { Contents } from "../../vault/contents.ts";
import { Change } from "../../vault/entries/change.ts";
import { entryOf } from "../../vault/entries/view.ts";
import type { Entry } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { frame, limiter } from "../frames.ts";
import { request } from "../request.ts";
import type { Session } from "../session.ts";

interface Asked<Options = CreationOptions | SignInOptions> {
  frame: Frame;
  options: Options;
  /** Tells the site that the user was verified. The key holder then wants the passphrase with this very request. */
  verifiesUser?: boolean;
}

/** An entry or a passkey to choose. It holds no secret. */
export interface PasskeyChoice {
  /** The entry's, or the credential's. */
  id: string;
  title: string;
  username: string;
  urls: string[];
  created?: string;
}

const MOST_ACCOUNTS = 20;

const callerIn = ({ frame, options }: Asked): Caller => callerOf(frame, rpIdOf(options));

function isVerified({ options, verifiesUser = false }: Asked): boolean {
  if (!verifiesUser && verificationOf(options) === "required") {
    throw new CofferError("forbidden", "this site requires the passphrase");
  }
  return verifiesUser;
}

function choiceOf(entry: Entry, { rpId }: Caller): PasskeyChoice {
  return { id: entry.id, title: entry.title, username: textIn(entry, "username"), urls: [rpId] };
}

/** The entries that a new passkey may join, with the one that is known to be for its account. */
function homesFor(session: Session, contents: Contents, asked: Asked<CreationOptions>) {
  const { user, excludeCredentials } = asked.options;
  const stored = passkeysAt(contents, callerIn(asked));
  const logins = matchesFor(contents, new Page(asked.frame), limiter(session)).filter(
    ({ entry }) => !isSuggested(entry),
  );
  const isNamed = (entry: Entry) => user.name && textIn(entry, "username").toLowerCase() === user.name.toLowerCase();
  const likely = (
    stored.find(({ passkey }) => passkey.userHandle === user.id) ??
    logins.find(({ entry, fit }) => isNamed(entry) && fit.closeness !== "shared")
  )?.entry;
  const entries = [...(likely ? [likely] : []), ...[...logins, ...stored].map(({ entry }) => entry)];
  return {
    likely,
    entries: [...new Map(entries.map((entry) => [entry.id, entry])).values()],
    excludedBy: stored.find(({ passkey }) => isAmong(passkey, excludeCredentials))?.entry,
  };
}

export const requests = {
  /** Where a new passkey could be saved. `existing` holds one that the site has said it knows already. */
  passkeyHomes: request({
    takes: (s) => ({ frame: frame(s), options: creationOptions }),
    run(session, asked) {
      const caller = callerIn(asked);
      const { entries, likely, excludedBy } = session.vault.read((contents) => homesFor(session, contents, asked));
      return {
        entries: entries.slice(0, MOST_ACCOUNTS).map((entry) => choiceOf(entry, caller)),
        likely: likely?.id,
        newTitle: titleFor(caller),
        existing: excludedBy && choiceOf(excludedBy, caller),
      };
    },
  }),

  /** Saves a new passkey in `entry`, or in a new entry, before the site hears of it. */
  createPasskey: request({
    takes: (s) => ({ frame: frame(s), options: creationOptions, entry: s.text, verifiesUser: s.flag }),
    changes: true,
    needsPassphrase: ({ verifiesUser }) => verifiesUser,
    async run(session, asked) {
      const { passkey, answer } = await register(callerIn(asked), asked.options, isVerified(asked));
      return session.vault.write((contents) => {
        const { entries, excludedBy } = homesFor(session, contents, asked);
        if (excludedBy) throw new CofferError("exists", `"${excludedBy.title}" has a passkey for this account already`);
        const home = entries.find(({ id }) => id === asked.entry);
        if (asked.entry !== undefined && !home) throw new CofferError("forbidden", "that entry is for another site");
        const change = new Change([contents.collection]);
        const { entry } = change.apply(adding(passkey, home));
        change.finish("set");
        noteUse(contents, entry.id);
        return { id: entry.id, path: entryOf(entry.id, entry.state, false).path, answer };
      });
    },
  }),

  /** The passkeys that could answer a site's request to sign in, the last used first. */
  passkeyChoices: request({
    takes: (s) => ({ frame: frame(s), options: signInOptions }),
    run(session, asked) {
      const caller = callerIn(asked);
      const stored = session.vault.read((contents) => passkeysAt(contents, caller));
      return usableFor(stored, asked.options).map(({ entry, passkey }) => {
        const choice = choiceOf(entry, caller);
        const username = accountOf(passkey) || choice.username;
        return { ...choice, id: passkey.credentialId, username, created: passkey.created, entry: entry.id };
      });
    },
  }),

  signWithPasskey: request({
    takes: (s) => ({ frame: frame(s), options: signInOptions, credential: s.string(), verifiesUser: s.flag }),
    exposes: "reveal",
    needsPassphrase: ({ verifiesUser }) => verifiesUser,
    run(session, asked) {
      const caller = callerIn(asked);
      const stored = session.vault.read((contents) => passkeysAt(contents, caller));
      const found = usableFor(stored, asked.options).find(({ passkey }) => passkey.credentialId === asked.credential);
      if (!found) throw new CofferError("not-found", `there is no such passkey for ${caller.rpId}`);
      return authenticate(caller, asked.options, found.passkey, isVerified(asked));
    },
  }),
};
