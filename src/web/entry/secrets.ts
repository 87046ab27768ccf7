// Concealed values stay in the vault until one is wanted.
import { mainSecret } from "../../kinds/fields.ts";
import { type Entry, type Field, findNamed, isConcealed } from "../../vault/entry.ts";
import type { Target } from "../panes/context.ts";
import type { Vault } from "../session/context.ts";

export type Role = "password" | "username" | "totp";

export const ROLE_NAMES: Record<Role, string> = { password: "password", username: "user name", totp: "one-time code" };

/** The field with the conventional name, else the first of the type that suits. */
export function fieldFor(entry: Entry, role: Role): Field | undefined {
  const named = role === "password" ? mainSecret(entry) : findNamed(entry.fields, role);
  return named ?? entry.fields.find(({ type }) => type === (role === "username" ? "email" : role));
}

export async function storedValue(vault: Vault, entry: Target, field: Field): Promise<string> {
  if (!isConcealed(field.type)) return field.value;
  return (await vault.api.get({ ...vault.refer(entry), field: field.id })).value;
}

/** What one would paste into a form: for a one-time secret, its code, which uses up a counter-based one. */
export async function usableValue(vault: Vault, entry: Target, field: Field): Promise<string> {
  if (field.type !== "totp") return storedValue(vault, entry, field);
  const otp = await vault.api.otp({ ...vault.refer(entry), field: field.id, advance: true });
  if (otp.kind === "hotp") vault.refresh();
  return otp.code ?? "";
}

/** Looks the entry up afresh, so that a quick key press never copies from the one that was on screen before. */
export async function valueInRole(vault: Vault, target: Target, role: Role): Promise<string> {
  const field = fieldFor(await vault.api.show(vault.refer(target)), role);
  if (!field) throw new Error(`this entry has no ${ROLE_NAMES[role]}`);
  return usableValue(vault, target, field);
}
