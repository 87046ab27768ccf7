// An entry as Coffer keeps it, from the names and forms that other products and earlier importers gave it.
import { fieldsInKind } from "../../kinds/fields.ts";
import { categoryName, KINDS } from "../../kinds/kinds.ts";
import type { Draft } from "../../vault/entry.ts";

const OF_A_LOGIN = new Set(["username", "password", "url", "totp", "passkey"]);

function impliedCategory({ fields }: Draft): string {
  if (fields.some(({ name }) => OF_A_LOGIN.has(name))) return KINDS.login.name;
  return fields.some(({ name }) => name === "notes") ? KINDS.note.name : "";
}

export function inKind<D extends Draft>(draft: D): D {
  const category = categoryName(draft.category ?? "") || impliedCategory(draft);
  return category ? { ...draft, category, fields: fieldsInKind({ category, fields: draft.fields }) } : draft;
}
