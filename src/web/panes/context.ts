import type { Entry, Summary } from "../../vault/entry.ts";
import type { Facets, Query } from "../../vault/types.ts";
import type { Editing } from "../session/form-state.ts";
import { type Answer, requiredContext } from "../ui/hooks.ts";
import type { Place, View } from "./view.ts";

export interface Target {
  id: string;
  trashed?: boolean;
}

/** The state that the three panes share. */
export interface PanesState {
  place: Place;
  /** What is listed at the moment of the call. */
  query(): Query;
  setView(parts: Partial<View>): void;
  goTo(place: Place): void;
  facets: Facets | undefined;
  /** Whether the audit stands in the list's place. */
  auditing: boolean;
  showAudit(): void;
  /** The pane in front, where the screen is too narrow for all. */
  pane: "sidebar" | "list" | "entry";
  setPane(pane: PanesState["pane"]): void;
  current: Target | undefined;
  /** Follows the list, and leaves an open form and the pane alone. */
  setCurrent(target: Target | undefined): void;
  /** Brings an entry in front, as the user asked. */
  show(target: Target): void;
  /** The current entry without its concealed values. While it loads, the one before. */
  entry: Answer<Entry | undefined>;
  /** The entries chosen to be changed together, by id. */
  picked: ReadonlyMap<string, Summary>;
  setPicked(entries: Summary[]): void;
  editing: Editing | undefined;
  edit(editing: Editing): void;
  closeForm(): void;
  /** Closes any open form, asking first if it has changes, and then goes on. */
  leaveForm(next?: () => void): void;
}

export const [PanesContext, usePanes] = requiredContext<PanesState>("Panes");
/** Apart from the panes' state, so that a key in the search box draws the list again and nothing else. */
export const [ViewContext, useView] = requiredContext<View>("Panes");

export function focusSearch(): void {
  const search = document.querySelector<HTMLInputElement>("#search");
  search?.focus();
  search?.select();
}

export function focusList(): void {
  document.querySelector<HTMLElement>("#entries")?.focus();
}
