import { useEffect } from "preact/hooks";
import { useWindowEvent } from "../ui/hooks.ts";

/** Also in small-screens.css. */
const ONE_PANE = "(width < 700px)";
const MARK = "entry";

/** On a phone, Back leads from the entry to the list instead of out of the app. The address never changes. */
export function useBackButton(inEntry: boolean, onBack: () => void): void {
  useEffect(() => {
    if (!inEntry || !matchMedia(ONE_PANE).matches) return;
    history.pushState(MARK, "");
    return () => void (history.state === MARK && history.back());
  }, [inEntry]);
  useWindowEvent("popstate", () => {
    if (!inEntry || history.state === MARK) return;
    // The user may choose to stay in a form, and then needs Back again.
    history.pushState(MARK, "");
    onBack();
  });
}
