// What the browser extension asks in order to fill a page. The matching is done here, so no list of sites leaves.
import { KINDS, kindOf } from "../../kinds/kinds.ts";
import { type Fit, fitOf } from "../../sites/fit.ts";
import {
  byRecency,
  codeField,
  isSuggested,
  matchesFor,
  noteUse,
  recentIds,
  textIn,
  unlessDamaged,
} from "../../sites/logins.ts";
import { Page, type Warning } from "../../sites/page.ts";
import { itemsAt } from "../../sites/site-index.ts";
import { addressValues, cardValues } from "../../sites/values.ts";
import { Change } from "../../vault/entries/change.ts";
import { entryOf } from "../../vault/entries/view.ts";
import type { Entry } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { frame, limiter, liveEntry } from "../frames.ts";
import { request } from "../request.ts";
import { requests as otpRequests } from "./otp.ts";

/** An entry as the extension shows it. It holds no secret. */
export interface Choice {
  id: string;
  title: string;
  /** The user name, a card's last digits, or the town. */
  detail: string;
  filling: "login" | "card" | "address";
  urls: string[];
  category?: string;
  fit?: Fit;
  warnings: Warning[];
  /** The shortcut may fill it with no question. */
  isDirect: boolean;
  isSuggested: boolean;
  hasCode: boolean;
  /** The fields that a person pointed at on this host, as JSON. */
  remembered?: string;
}

const MOST_OF_A_KIND = 50;

const rememberedName = ({ url }: Page) => `fields at ${url.host}`;

function fillingOf({ category }: Entry): Choice["filling"] {
  const kind = kindOf(category);
  return kind === KINDS.card ? "card" : kind === KINDS.identity ? "address" : "login";
}

function detailOf(entry: Entry, filling: Choice["filling"]): string {
  if (filling === "login") return textIn(entry, "username");
  const values = filling === "card" ? cardValues(entry) : addressValues(entry, []);
  const digits = values["card-number"]?.slice(-4);
  return [digits && `•••• ${digits}`, values["card-expiry"], values.name, values.city].filter(Boolean).join(" · ");
}

function choiceOf(entry: Entry, page: Page, fit: Fit | undefined): Choice {
  const filling = fillingOf(entry);
  const warnings = [...page.warnings];
  if (fit ? fit.isInsecure : !page.isSecure) warnings.unshift("insecure");
  if (filling === "login" && !fit) warnings.unshift("other-site");
  return {
    id: entry.id,
    title: entry.title,
    detail: detailOf(entry, filling),
    filling,
    urls: entry.fields.flatMap(({ type, value }) => (type === "url" ? value.slice(0, 200) : [])).slice(0, 3),
    category: entry.category,
    fit,
    warnings,
    isDirect: filling === "login" && fit?.closeness === "host" && warnings.length === 0 && page.standsAlone,
    isSuggested: isSuggested(entry),
    hasCode: Boolean(codeField(entry)?.value),
    remembered: textIn(entry, rememberedName(page)) || undefined,
  };
}

export const requests = {
  /** The logins that fit a frame, the best first. With `hostOnly`, only those that have its very host. */
  logins: request({
    takes: (s) => ({ frame: frame(s), hostOnly: s.flag }),
    run(session, params): Choice[] {
      const page = new Page(params.frame);
      const matches = session.vault.read((contents) => matchesFor(contents, page, limiter(session), params.hostOnly));
      return matches.map(({ entry, fit }) => choiceOf(entry, page, fit));
    },
  }),

  /** The cards or the identities, the last used first. */
  wallet: request({
    takes: (s) => ({ frame: frame(s), filling: s.picklist(["card", "address"]) }),
    run: (session, params): Choice[] =>
      session.vault.read((contents) => {
        const { collection } = contents;
        const kind = params.filling === "card" ? KINDS.card : KINDS.identity;
        const page = new Page(params.frame);
        return itemsAt(collection.index, `kind ${kind.name}`)
          .sort(byRecency(recentIds(contents)))
          .slice(0, MOST_OF_A_KIND)
          .flatMap((item) =>
            unlessDamaged(() => [choiceOf(entryOf(item.id, collection.open(item).state, false), page, undefined)]),
          );
      }),
  }),

  /** What filling this frame with this entry would involve. */
  choice: request({
    takes: (s) => ({ frame: frame(s), entry: s.string() }),
    run(session, params): Choice {
      const [page, entry] = [new Page(params.frame), liveEntry(session, params.entry)];
      return choiceOf(entry, page, fitOf(entry, page, limiter(session)));
    },
  }),

  /**
   * One entry's values for the `roles` of one frame's fields. `consent` says how the person asked: by the shortcut, by
   * choosing the entry, or by confirming outside the page after being shown the warnings in `accepted`.
   */
  release: request({
    takes: (s) => ({
      frame: frame(s),
      entry: s.string(),
      roles: s.array(s.string()),
      consent: s.picklist(["shortcut", "chosen", "confirmed"]),
      accepted: s.texts,
    }),
    exposes: "reveal",
    // A counter-based code saves its next counter.
    changes: ({ roles }) => roles.includes("code"),
    async run(session, { roles, consent, accepted = [], ...params }): Promise<Record<string, string>> {
      const [page, entry] = [new Page(params.frame), liveEntry(session, params.entry)];
      const { filling, warnings, isDirect, hasCode } = choiceOf(entry, page, fitOf(entry, page, limiter(session)));
      const isAllowed = {
        shortcut: isDirect,
        chosen: filling === "login" && warnings.length === 0,
        confirmed: warnings.every((warning) => accepted.includes(warning)),
      }[consent];
      if (!isAllowed) throw new CofferError("forbidden", `"${entry.title}" was not confirmed for ${page.url.host}`);

      const values = filling === "card" ? cardValues(entry) : filling === "address" ? addressValues(entry, roles) : {};
      if (filling === "login") {
        Object.assign(values, { username: textIn(entry, "username"), password: textIn(entry, "password") });
      }
      if (filling === "login" && hasCode && roles.includes("code")) {
        values.code = (await otpRequests.otp.run(session, { entry: entry.id, advance: true })).code;
      }
      return Object.fromEntries(
        Object.entries(values).flatMap(([role, value]) => (value && roles.includes(role) ? [[role, value]] : [])),
      );
    },
  }),

  /** Apart from `release`, so that a fill does not wait for the disk. */
  noteUse: request({
    takes: (s) => ({ entry: s.string() }),
    changes: true,
    run(session, params) {
      const { id } = liveEntry(session, params.entry);
      session.vault.write((contents) => noteUse(contents, id));
    },
  }),

  rememberFields: request({
    takes: (s) => ({ frame: frame(s), entry: s.string(), fields: s.record(s.string(), s.string()) }),
    changes: true,
    run(session, params) {
      const [page, entry] = [new Page(params.frame), liveEntry(session, params.entry)];
      if (!fitOf(entry, page, limiter(session))) {
        throw new CofferError("forbidden", `"${entry.title}" is not for ${page.url.host}`);
      }
      const setFields = [{ name: rememberedName(page), type: "text", value: JSON.stringify(params.fields) } as const];
      session.write({}, (collections) => {
        const change = new Change(collections);
        change.apply({ op: "edit", id: entry.id, edit: { setFields } });
        change.finish("set");
      });
    },
  }),
};
