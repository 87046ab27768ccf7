// The vault's settings in an export and in an import. Uploaded icons always travel, and the rest only on request.
import type { Draft } from "../vault/entry.ts";
import type { Json } from "../vault/types.ts";
import { PERMISSIONS } from "./permissions.ts";

type Settings = Record<string, Json>;

const isIcon = (key: string) => key.startsWith("icon:");
const settingOf = ({ icon = "" }: Draft) => icon.replace(/^upload:/, "icon:");

/** With `only`, the icons of those entries. Otherwise all, since an icon that no entry has yet is the user's too. */
export function exportedSettings(stored: Settings, withOthers: boolean, only?: Draft[]): Settings {
  const used = only && new Set(only.flatMap((entry) => [entry, ...(entry.history ?? [])]).map(settingOf));
  return Object.fromEntries(
    Object.entries(stored).filter(([key]) => (isIcon(key) ? (used?.has(key) ?? true) : withOthers)),
  );
}

/** What to write of a source's settings. An icon whose name another picture has here gets a new one, in `drafts` too. */
export function importedSettings(stored: Settings, given: Settings, withOthers: boolean, drafts: Draft[]) {
  const changes = new Map<string, Json>();
  const renamed = new Map<string, string>();
  const left: string[] = [];
  for (const [key, value] of Object.entries(given)) {
    if (isIcon(key)) {
      let free = key;
      const holder = () => changes.get(free) ?? stored[free] ?? (free === key ? undefined : given[free]);
      for (let number = 2; (holder() ?? value) !== value; number++) free = `${key} ${number}`;
      changes.set(free, value);
      if (free !== key) renamed.set(key, free.replace("icon:", "upload:"));
    }
    // Changing a permission takes the passphrase, so no file may do it.
    else if (withOthers && !Object.hasOwn(PERMISSIONS, key)) changes.set(key, value);
    else left.push(key);
  }
  const follow = (draft: Draft): Draft => ({
    ...draft,
    icon: renamed.get(settingOf(draft)) ?? draft.icon,
    history: draft.history?.map(follow),
  });
  const warning = withOthers
    ? `What a vault allows is changed only in the app's settings, so these were not taken: ${left.join(", ")}.`
    : "The file also has a vault's settings, which are taken only if you ask for them (--settings).";
  return {
    changes: Object.fromEntries(changes),
    drafts: renamed.size > 0 ? drafts.map(follow) : drafts,
    warnings: left.length > 0 ? [warning] : [],
  };
}
