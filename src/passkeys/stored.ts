// Where passkeys are in a vault, and where a new one goes.
import { randomId } from "../crypto/random.ts";
import { PASSKEY_SITE } from "../kinds/addresses.ts";
import { KINDS } from "../kinds/kinds.ts";
import { type Passkey, passkeyField, passkeysOf } from "../kinds/passkey.ts";
import { byRecency, recentIds, unlessDamaged } from "../sites/logins.ts";
import { siteOf } from "../sites/site.ts";
import { itemsAt } from "../sites/site-index.ts";
import type { Contents } from "../vault/contents.ts";
import { entryOf } from "../vault/entries/view.ts";
import type { Entry, FieldContent, Operation } from "../vault/entry.ts";
import type { Caller } from "./caller.ts";
import type { SignInOptions } from "./options.ts";

export interface Stored {
  entry: Entry;
  passkey: Passkey;
}

/** Each must be opened, and a company's domain may have thousands of hosts. */
const MOST_SEARCHED = 500;

/**
 * The last used entry first, and its newest passkey first. Earlier importers did not put the RP ID among the addresses,
 * so the site's other entries are searched too, and those without any address.
 */
export function passkeysAt(contents: Contents, { rpId, origin }: Caller): Stored[] {
  const { collection } = contents;
  const items = [
    ...itemsAt(collection.index, `host ${rpId}`),
    ...itemsAt(collection.index, `host ${new URL(origin).host}`),
    ...itemsAt(collection.index, `site ${siteOf(rpId)}`, MOST_SEARCHED),
    ...itemsAt(collection.index, "no address", MOST_SEARCHED),
  ];
  const inOrderOfUse = byRecency(recentIds(contents));
  return [...new Map(items.map((item) => [item.id, item])).values()]
    .flatMap((item) => unlessDamaged(() => [entryOf(item.id, collection.open(item).state, false)]))
    .flatMap((entry) => passkeysOf(entry).map((passkey) => ({ entry, passkey })))
    .filter(({ passkey }) => passkey.rpId.toLowerCase() === rpId)
    .sort((a, b) => inOrderOfUse(a.entry, b.entry) || (b.passkey.created ?? "").localeCompare(a.passkey.created ?? ""));
}

export const isAmong = ({ credentialId }: Passkey, list: { id: string }[]) =>
  list.some(({ id }) => id === credentialId);

/** The passkeys that the site names, or if it names none, the discoverable ones. One that is stored twice counts once. */
export function usableFor(stored: Stored[], { allowCredentials }: SignInOptions): Stored[] {
  return stored.filter(
    ({ passkey }, index) =>
      (allowCredentials.length > 0 ? isAmong(passkey, allowCredentials) : passkey.discoverable) &&
      stored.findIndex((other) => other.passkey.credentialId === passkey.credentialId) === index,
  );
}

export const titleFor = ({ rpId }: { rpId: string }) => rpId.replace(/^www\./, "");

/** No passkey is ever replaced: the site may yet turn the new one down. */
export function adding(passkey: Passkey, entry: Entry | undefined): Operation {
  const site: FieldContent = { name: PASSKEY_SITE, type: "url", value: passkey.rpId };
  const hasSite = entry?.fields.some(({ name, value }) => name === site.name && value === site.value);
  const fields = hasSite ? [passkeyField(passkey)] : [passkeyField(passkey), site];
  // With ids of their own, passkeys that two devices add to one entry both survive the merge.
  if (entry)
    return { op: "edit", id: entry.id, edit: { setFields: fields.map((one) => ({ ...one, id: randomId() })) } };
  if (passkey.username) fields.unshift({ name: "username", type: "text", value: passkey.username });
  return { op: "create", entry: { title: titleFor(passkey), category: KINDS.login.name, fields } };
}
