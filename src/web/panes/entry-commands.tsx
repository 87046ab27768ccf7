import type { Entry } from "../../vault/entry.ts";
import { fieldFor, ROLE_NAMES, type Role, valueInRole } from "../entry/secrets.ts";
import { useVault } from "../session/context.ts";
import { copy } from "../ui/clipboard.ts";
import { useOverlays } from "../ui/overlays.tsx";
import { type Command, KEYS, when } from "./command.ts";
import { usePanes } from "./context.ts";
import { tools } from "./tools.ts";

type Name =
  | "edit"
  | "copyPassword"
  | "copyUsername"
  | "copyCode"
  | "autoType"
  | "history"
  | "clone"
  | "cloneEmpty"
  | "raw"
  | "hide";

/** What can be done with the current entry alone. */
export function useEntryCommands(): Partial<Record<Name, Command>> {
  const vault = useVault();
  const panes = usePanes();
  const overlays = useOverlays();
  const { open } = overlays;
  const { current } = panes;
  if (!current || panes.picked.size > 0 || panes.editing) return {};

  const loaded = panes.entry.value?.id === current.id ? panes.entry.value : undefined;
  const load = (reveal = false) => vault.api.show({ ...vault.refer(current), reveal });
  const live = !current.trashed;

  const copying = (role: Role, keys: string) =>
    when(!loaded || fieldFor(loaded, role), {
      label: `Copy the ${ROLE_NAMES[role]}`,
      icon: "copy",
      keys,
      run: () => copy(overlays, `the ${ROLE_NAMES[role]}`, valueInRole(vault, current, role)),
    });

  async function clone({ id, folder, title, hidden }: Entry, withValues: boolean) {
    const [made] = await vault.change("cp", [{ op: "copy", id, folder, title: `${title} (copy)`, withValues }], hidden);
    if (!made) return;
    panes.setCurrent(made);
    panes.edit({ entry: await vault.api.show({ ...vault.refer(made), reveal: true }) });
  }

  async function hide() {
    const [{ HideDialog }, entry] = await Promise.all([tools.hidden(), load()]);
    open(<HideDialog path={entry.id} label={entry.title} unhiding={entry.hidden} />);
  }

  // biome-ignore format: a table reads best with one row to a line
  return {
    edit: when(live, { label: "Edit", icon: "edit", keys: KEYS.edit, run: async () => panes.edit({ entry: await load(true) }) }),
    copyPassword: copying("password", KEYS.copyPassword),
    copyUsername: copying("username", KEYS.copyUsername),
    copyCode: copying("totp", KEYS.copyCode),
    autoType: when(live && vault.session.autoType, { label: "Auto-type…", icon: "keyboard", run: () => tools.autoType().then((tool) => open(<tool.AutoTypeDialog target={current} />)) }),
    history: { label: "History…", icon: "history", run: () => tools.history().then((tool) => open(<tool.HistoryDialog target={current} />)) },
    clone: when(live, { label: "Clone", icon: "copy", run: async () => clone(await load(), true) }),
    cloneEmpty: when(live, { label: "Clone without values", icon: "copy", run: async () => clone(await load(), false) }),
    raw: when(live && vault.settings.allowRawEditing, { label: "Edit as text…", icon: "code", run: () => tools.raw().then((tool) => open(<tool.RawEditor source={{ target: current }} />)) }),
    hide: when(live, { label: loaded?.hidden ? "Unhide…" : "Hide…", icon: "eyeOff", run: hide }),
  };
}
