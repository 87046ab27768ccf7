// What the browser extension asks in order to save a login.
import { isSuggested, matchesFor, noteUse, SUGGESTED, textIn } from "../../sites/logins.ts";
import { Page } from "../../sites/page.ts";
import { loginDraft, mayBeAccount, offerFor, type SaveOffer, suggestedWith, titleFor } from "../../sites/saving.ts";
import type { Contents } from "../../vault/contents.ts";
import { Change } from "../../vault/entries/change.ts";
import { readSettings, writeSettings } from "../../vault/entries/settings.ts";
import { entryOf } from "../../vault/entries/view.ts";
import type { Draft, Operation } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { frame, limiter } from "../frames.ts";
import { request } from "../request.ts";

const neverSetting = ({ site }: Page) => `neverSave:${site}`;

/** Applies the operations as one step for `undo`, and returns the entry that the first left. */
function write({ collection }: Contents, first: Operation, ...others: Operation[]): { id: string; path: string } {
  const change = new Change([collection]);
  const { entry } = change.apply(first);
  for (const operation of others) change.apply(operation);
  change.finish("set");
  const { id, path } = entryOf(entry.id, entry.state, false);
  return { id, path };
}

const rewriting = (id: string, { title, fields }: Draft, removeTags?: string[]): Operation => ({
  op: "edit",
  id,
  edit: { title, setFields: fields, removeTags },
});

export const requests = {
  /** What to offer for a form that has been sent. Nothing if the vault has it, or the user said never for the site. */
  saveOffer: request({
    takes: (s) => ({ frame: frame(s), username: s.text, password: s.text, newPassword: s.text }),
    run: (session, sent): SaveOffer | undefined =>
      session.vault.read((contents) => {
        const page = new Page(sent.frame);
        const matches = matchesFor(contents, page, limiter(session));
        const isWanted =
          readSettings(contents.collection)[neverSetting(page)] !== true ||
          suggestedWith(matches, sent.newPassword ?? "");
        return isWanted ? offerFor(page, matches, sent) : undefined;
      }),
  }),

  /** Makes a new entry, or gives the password to `entry`, which must be for this site and for no other account. */
  keepLogin: request({
    takes: (s) => ({
      frame: frame(s),
      entry: s.text,
      folder: s.text,
      title: s.text,
      username: s.text,
      password: s.string(),
    }),
    changes: true,
    run: (session, { entry: id, title, username, password, ...params }) =>
      session.vault.write((contents) => {
        const page = new Page(params.frame);
        const matches = matchesFor(contents, page, limiter(session));
        const suggested = suggestedWith(matches, password);
        const account = matches.find(({ entry }) => entry.id === id)?.entry;
        if (id !== undefined && !(account && mayBeAccount(account, username))) {
          throw new CofferError("forbidden", "that entry is for another site or account");
        }
        const draft = loginDraft(page, title?.trim() || titleFor(page), username, password);
        let saved: ReturnType<typeof write>;
        if (account) {
          const isWanted = (name: string) => name === "password" || (name === "username" && !textIn(account, name));
          const setFields = draft.fields.filter(({ name }) => isWanted(name));
          const tidying = suggested && suggested !== account ? [{ op: "trash", id: suggested.id } as const] : [];
          saved = write(contents, { op: "edit", id: account.id, edit: { setFields } }, ...tidying);
        } else {
          saved = write(
            contents,
            suggested
              ? rewriting(suggested.id, draft, [SUGGESTED])
              : { op: "create", entry: { ...draft, folder: params.folder } },
          );
        }
        noteUse(contents, saved.id);
        return saved;
      }),
  }),

  /** Keeps a password in an entry of its own, before the page gets it. `replaces` is an earlier one for the same form. */
  keepSuggestion: request({
    takes: (s) => ({ frame: frame(s), username: s.text, password: s.string(), replaces: s.text }),
    changes: true,
    run: (session, { username, password, replaces, ...params }) =>
      session.vault.write((contents) => {
        const page = new Page(params.frame);
        const draft = loginDraft(page, `${titleFor(page)} (suggested password)`, username, password);
        const earlier = matchesFor(contents, page, limiter(session), true).find(
          ({ entry }) => entry.id === replaces && isSuggested(entry) && mayBeAccount(entry, username),
        );
        const fresh = { op: "create", entry: { ...draft, tags: [SUGGESTED] } } satisfies Operation;
        return write(contents, earlier ? rewriting(earlier.entry.id, draft) : fresh);
      }),
  }),

  /** Whether the user has said never to offer saving on this site. With `never`, that is set first. */
  neverSave: request({
    takes: (s) => ({ frame: frame(s), never: s.flag }),
    changes: ({ never }) => never !== undefined,
    run({ vault }, { never, ...params }): boolean {
      const name = neverSetting(new Page(params.frame));
      if (never !== undefined) vault.write(({ collection }) => writeSettings(collection, { [name]: never || null }));
      return vault.read(({ collection }) => readSettings(collection)[name] === true);
    },
  }),

  /** The one setting that the browser may read. */
  generatorSetting: request({
    run: ({ vault }) => vault.read(({ collection }) => readSettings(collection).generator ?? null),
  }),
};
