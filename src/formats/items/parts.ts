// Which part of an entry a labelled value is.
import type { FieldContent } from "../../vault/entry.ts";
import { field, type Item } from "./draft.ts";
import { knownField, nameKey } from "./known-fields.ts";
import { compoundMeaning, meaningsOf } from "./labels.ts";

/** In the order in which they choose among columns. */
export const PARTS = [
  "password",
  "username",
  "url",
  "title",
  "notes",
  "totp",
  "folder",
  "tags",
  "category",
  "favourite",
  "archived",
  "trashed",
  "created",
  "updated",
  "expires",
] as const;

export type Part = (typeof PARTS)[number];

/** Ranks from here on are guesses, which a label that names the part outright always beats. */
export const RANK = { email: 100, account: 200, compound: 300, address: 400 };

/** How well a label names a part: the lower, the better. An `address` must also look like one. */
export function rankOf(label: string, part: Part): number | undefined {
  if (part === "archived") return nameKey(label) === part ? 0 : undefined;
  if (part === "trashed") return /^(is|in)?(trash|trashed|deleted)$/.test(nameKey(label)) ? 0 : undefined;
  const meanings = meaningsOf(label);
  if (meanings.has(part)) return meanings.get(part);
  if (part === "username" && meanings.has("email")) return RANK.email;
  if ((part === "username" || part === "title") && meanings.has("account")) return RANK.account;
  if ((part === "url" || part === "title") && meanings.has("address")) return RANK.address;
  const compound = meanings.size === 0 ? compoundMeaning(label) : undefined;
  return compound === part || (compound === "email" && part === "username") ? RANK.compound : undefined;
}

export interface Labelled {
  label: string;
  value: string;
  /** Whether the source hides it. */
  concealed?: boolean;
}

export type OpenItem = Item & { fields: FieldContent[]; urls: string[] };

/** Gives each part that `item` lacks the value whose label names it best. The others become fields. */
export function fileLabelled(item: OpenItem, values: Labelled[]): void {
  const left = values.filter(({ value }) => value !== "");
  const take = (part: Part, worst = RANK.compound) => {
    const ranks = left.map(({ label }) => rankOf(label, part) ?? Number.POSITIVE_INFINITY);
    const best = Math.min(...ranks);
    return best <= worst ? left.splice(ranks.indexOf(best), 1)[0]?.value : undefined;
  };
  item.password ||= take("password");
  item.totp ||= take("totp");
  if (!item.urls.some(Boolean)) item.urls = [take("url") ?? ""];
  // Without a password or a site, an email address is a detail of a person and not a way to sign in.
  item.username ||= take("username", item.password || item.urls[0] ? RANK.compound : RANK.email - 1);
  for (const { label, value, concealed } of left)
    item.fields.push(concealed ? field(label, value) : knownField(label, value));
}

/** The kind of an item whose source does not say, where the labels of its values do. */
export function categoryBy(labels: string[]): string | undefined {
  const keys = new Set(labels.map(nameKey));
  const has = (...names: string[]) => names.some((name) => keys.has(name));
  if (has("cardholder", "cardnumber", "cvc", "cvv")) return "card";
  if (has("firstname") && has("lastname") && !has("password")) return "identity";
  if (has("bankname", "iban", "routingnumber")) return "bank account";
  return has("networkname", "ssid") ? "wifi" : undefined;
}
