import type { FieldContent } from "../../vault/entry.ts";
import { field, type Item } from "./draft.ts";

type Role = "username" | "password" | "url" | "notes" | "totp" | "email";

/** The names that people, and the tools around pass, give to the main values. */
const ROLES: [Role, RegExp][] = [
  ["username", /^(login|user|user[ _-]?name)$/i],
  ["password", /^(password|pass)$/i],
  ["url", /^(url|uri|website|site|link)$/i],
  ["notes", /^(notes?|comments?)$/i],
  ["totp", /^(totp|otp|otpauth)$/i],
  ["email", /^e?-?mail$/i],
];

export function roleOf(name: string): Role | undefined {
  return ROLES.find(([, names]) => names.test(name))?.[0];
}

/** Sorts free-form pairs into an entry's parts. The first of each role takes the conventional name. */
export function fromNamedValues(pairs: [name: string, value: string][]): Item {
  const main: Partial<Record<Role, string>> = {};
  const fields: FieldContent[] = [];
  for (const [name, written] of pairs) {
    const role = roleOf(name);
    // To gopass, "otpauth://…" is the key "otpauth" and the rest.
    const value = role === "totp" && written.startsWith("//") ? `otpauth:${written}` : written;
    if (role && role !== "email" && !main[role]) main[role] = value;
    else fields.push(field(name, value, role === "username" || role === "notes" ? "text" : role));
  }
  const { url, ...rest } = main;
  return { ...rest, urls: url ? [url] : [], fields };
}
