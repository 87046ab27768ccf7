import { useEffect, useMemo, useState } from "preact/hooks";
import type { Summary } from "../../vault/entry.ts";
import { hasCode } from "../../vault/errors.ts";
import { useVault } from "../session/context.ts";
import type { Editing } from "../session/form-state.ts";
import { DiscardDialog } from "../ui/dialog.tsx";
import { useLatest, useParts, useRequest } from "../ui/hooks.ts";
import { useOverlays } from "../ui/overlays.tsx";
import type { PanesState, Target } from "./context.ts";
import { takeFirstEntry } from "./first-entry.ts";
import { NO_FILTERS, PLACES, toQuery, type View } from "./view.ts";

const NONE_PICKED: PanesState["picked"] = new Map();

export function usePanesState(): { panes: PanesState; view: View } {
  const vault = useVault();
  const { api, hidden, revision, settings } = vault;
  const { open } = useOverlays();
  const [view, setView] = useParts<View>({
    ...settings.search,
    ...NO_FILTERS,
    place: PLACES.active,
    text: "",
    reverse: false,
  });
  const [auditing, setAuditing] = useState(false);
  const [current, setCurrent] = useState<Target | undefined>(takeFirstEntry);
  const [pane, setPane] = useState<PanesState["pane"]>(current ? "entry" : "list");
  const [picked, setPicked] = useState(NONE_PICKED);
  const [editing, setEditing] = useState<Editing>();
  const latestView = useLatest(view);
  const pick = (entries: Summary[]) =>
    setPicked(entries.length > 0 ? new Map(entries.map((entry) => [entry.id, entry])) : NONE_PICKED);

  useEffect(() => setView(settings.search), [JSON.stringify(settings.search)]);

  const facets = useRequest(() => api.facets({ hidden }), [revision]).value;
  const entry = useRequest(async () => {
    if (!current) return undefined;
    try {
      return await api.show(vault.refer(current));
    } catch (error) {
      if (!hasCode(error, "not-found")) throw error;
      // It went to or from the trash, here or elsewhere.
      setCurrent((now) => (now === current ? undefined : now));
      setPane((now) => (now === "entry" ? "list" : now));
      return undefined;
    }
  }, [current?.id, current?.trashed, revision]);

  function leaveForm(next?: () => void) {
    const leave = () => {
      vault.unsavedForm.current = undefined;
      setEditing(undefined);
      next?.();
    };
    if (!vault.unsavedForm.current) return leave();
    open(
      <DiscardDialog onDiscard={leave}>The entry that you are editing has changes that are not saved.</DiscardDialog>,
    );
  }

  const panes: PanesState = {
    place: view.place,
    query: () => toQuery(latestView.current),
    setView,
    goTo(place) {
      setView({ ...NO_FILTERS, place, text: "" });
      setAuditing(false);
      setPane("list");
      pick([]);
    },
    facets,
    auditing,
    showAudit() {
      setAuditing(true);
      setCurrent(undefined);
      setPane("list");
      pick([]);
    },
    pane,
    setPane,
    current,
    setCurrent,
    show: ({ id, trashed }) =>
      leaveForm(() => {
        setCurrent({ id, trashed });
        setPane("entry");
        pick([]);
      }),
    entry,
    picked,
    setPicked: pick,
    editing,
    edit: (next) =>
      leaveForm(() => {
        setEditing(next);
        setPane("entry");
      }),
    closeForm: () => setEditing(undefined),
    leaveForm,
  };
  useEffect(() => {
    const { keptForms } = vault;
    for (const kept of keptForms.filter(({ amongHidden }) => !amongHidden || hidden !== undefined)) {
      // A form that is open now goes first. Closing it brings this effect round again.
      if ("editing" in kept && editing) continue;
      keptForms.splice(keptForms.indexOf(kept), 1);
      if ("dialog" in kept) open(kept.dialog);
      else return panes.edit(kept.editing);
    }
  }, [hidden, editing]);

  // The same object for as long as it holds the same, whatever is typed.
  const held = [vault, view.place, facets, auditing, pane, current, entry, picked, editing];
  return { panes: useMemo(() => panes, held), view };
}
