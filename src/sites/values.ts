// What cards and identities put into the fields of a form.
import { readExpiry } from "../kinds/expiry.ts";
import { fieldValue } from "../kinds/fields.ts";
import type { Entry } from "../vault/entry.ts";

type Values = Record<string, string | undefined>;

const reader = (entry: Entry) => (name: string) => fieldValue(entry, name)?.value || undefined;

/** A card's PIN is never among them. */
export function cardValues(entry: Entry): Values {
  const read = reader(entry);
  const expiry = readExpiry(read("expiry") ?? "");
  const month = expiry && String(expiry.month).padStart(2, "0");
  return {
    "card-name": read("cardholder"),
    "card-number": read("number")?.replace(/[\s-]/g, ""),
    "card-expiry": expiry && `${month}/${expiry.year}`,
    "card-month": month,
    "card-year": expiry && String(expiry.year),
    "card-code": read("security code"),
    "card-brand": read("brand"),
  };
}

/** The numbers of an identity's documents are never among them. */
export function addressValues(entry: Entry, roles: string[]): Values {
  const read = reader(entry);
  const [first, ...rest] = (read("address") ?? "").split(/\r?\n/).filter(Boolean);
  return {
    name: read("full name"),
    title: read("title"),
    "first-name": read("first name"),
    "middle-name": read("middle name"),
    "last-name": read("last name"),
    born: read("born"),
    email: read("email"),
    phone: read("phone"),
    company: read("company"),
    street: roles.includes("street-2") ? first : [first, ...rest].join(", "),
    "street-2": rest.join(", "),
    city: read("city"),
    state: read("state"),
    "postal-code": read("postal code"),
    country: read("country"),
  };
}
