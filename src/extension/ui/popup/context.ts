import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { background } from "../../ask.ts";
import type { popupCalls } from "../../background/popup.ts";

export const calls = background<typeof popupCalls>();

export type View =
  | { name: "list" }
  | { name: "entry"; id: string; fits: boolean }
  | { name: "generator" }
  | { name: "question"; id: string };

export interface Popup {
  tabId: number;
  go(view: View): void;
  /** Runs an action and shows its failure. If it needs the passphrase, that is asked for and it runs again. */
  attempt(action: (passphrase?: string) => Promise<unknown>): void;
  say(news: string): void;
  /** With `orShow`, an entry for which the page has no fields is opened instead. */
  fill(entry: string, orShow?: View): void;
  copy(what: string, ref: { entry: string; field?: string; isCode?: boolean }): void;
}

export const PopupContext = createContext<Popup | undefined>(undefined);

export const usePopup = () => useContext(PopupContext) as Popup;
