// What a form that has been sent means for the vault.
import type { Draft, Entry, FieldContent } from "../vault/entry.ts";
import { isSuggested, type Match, textIn } from "./logins.ts";
import type { Page } from "./page.ts";

export interface Sent {
  username?: string;
  password?: string;
  newPassword?: string;
}

export interface SaveOffer {
  /** For a new entry. */
  title: string;
  /** The entries that it may replace the password of. */
  accounts: { id: string; title: string; username: string }[];
  /** The one of them that it is known to be for. */
  certain?: string;
}

export const titleFor = ({ url }: Page): string => url.host.replace(/^www\./, "");

/** False only if both name an account, and not the same. */
export function mayBeAccount(entry: Entry, username = ""): boolean {
  const [stored, given] = [textIn(entry, "username"), username].map((name) => name.trim().toLowerCase());
  return !stored || !given || stored === given;
}

export function suggestedWith(matches: Match[], password: string): Entry | undefined {
  return matches.find(({ entry }) => isSuggested(entry) && textIn(entry, "password") === password)?.entry;
}

/** Undefined if the vault has it already. */
export function offerFor(
  page: Page,
  matches: Match[],
  { username, password, newPassword }: Sent,
): SaveOffer | undefined {
  const secret = newPassword || password;
  const possible = matches.filter(({ entry }) => !isSuggested(entry) && mayBeAccount(entry, username));
  if (!secret || possible.some(({ entry }) => textIn(entry, "password") === secret)) return undefined;
  // The same name on another host may be another account, but the old password shows which is meant.
  const proven = possible.filter(({ entry }) => newPassword && password && textIn(entry, "password") === password);
  const named = possible.filter(({ entry, fit }) => username && textIn(entry, "username") && fit.closeness === "host");
  const [likely, rival] = proven.length > 0 ? proven : named;
  return {
    title: titleFor(page),
    accounts: possible.map(({ entry }) => ({ id: entry.id, title: entry.title, username: textIn(entry, "username") })),
    certain: rival || likely?.fit.isInsecure ? undefined : likely?.entry.id,
  };
}

/** The address is the origin alone: a path may hold a token. */
export function loginDraft(page: Page, title: string, username: string | undefined, password: string): Draft {
  const fields: FieldContent[] = [
    { name: "username", type: "text", value: username ?? "" },
    { name: "password", type: "password", value: password },
    { name: "url", type: "url", value: page.url.origin },
  ];
  return { title, category: "Login", fields: fields.filter(({ value }) => value !== "") };
}
