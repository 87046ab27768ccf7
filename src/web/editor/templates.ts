import { KINDS, type Kind, kindOf } from "../../kinds/kinds.ts";
import type { Settings, Template } from "../session/settings.ts";
import type { IconName } from "../ui/icon.tsx";

const ICONS = new Map<Kind | undefined, IconName>([
  [KINDS.login, "key"],
  [KINDS.note, "file"],
  [KINDS["api-key"], "code"],
  [KINDS.card, "card"],
  [KINDS.identity, "person"],
  [KINDS["wi-fi"], "wifi"],
  [KINDS.subscription, "sync"],
  [KINDS["bank-account"], "number"],
  [KINDS["ssh-key"], "keyboard"],
]);

const templateOf = ({ name, fields }: Kind): Template => ({ name, category: name, fields });

export function allTemplates(settings: Settings): Template[] {
  return [...Object.values(KINDS).map(templateOf), ...settings.templates];
}

export function categoryIcon(category: string): IconName {
  return (category && ICONS.get(kindOf(category))) || "all";
}

/** The template whose fields the editor offers for an entry. One that the user made comes before a kind's. */
export function templateFor(category: string | undefined, settings: Settings): Template | undefined {
  const kind = kindOf(category);
  const own = settings.templates.find((one) => category && one.category.toLowerCase() === category.toLowerCase());
  return own ?? (kind && templateOf(kind));
}
