// When the menu at a field opens and closes. Only a person's click or key opens it: the browser also calls a focus
// event trusted when a script has moved the focus.
import { tell } from "../ask.ts";
import { chooseForm, describe } from "./forms.ts";
import { closeFrame, isOwnFrame, openFrame, shownFrame } from "./frames.ts";
import { type Control, clickedElement, focusedElement, isControl, isSelect, lineOf, onTrusted } from "./tree.ts";

let requests = 0;

function focusedControl(): Control | undefined {
  const focused = focusedElement();
  return focused && isControl(focused) ? focused : undefined;
}

/** The field with the focus, or the one whose menu has taken it. */
export const currentField = () => focusedControl() ?? shownFrame("menu")?.anchor;

export function closeMenu(): void {
  requests++;
  closeFrame("menu");
}

async function openMenu(control: Control, takesFocus?: boolean): Promise<void> {
  if (isSelect(control) || shownFrame("menu")?.anchor === control) return;
  const request = ++requests;
  const choice = await chooseForm({}, control);
  const role = choice?.targets.find((target) => target.control === control)?.role;
  if (!choice || !role) return;
  const url = await tell("focused", { form: describe(choice), role });
  if (url && request === requests && focusedControl() === control) openFrame("menu", url, control, takesFocus);
}

function onKeyDown(event: KeyboardEvent): void {
  const control = focusedControl();
  const menu = shownFrame("menu");
  if (!control || event.isComposing) return;
  if (event.key === "ArrowDown" && !menu && !event.repeat) void openMenu(control, true);
  if (event.key === "Enter") closeMenu();
  if (!menu || !/^(ArrowDown|Escape)$/.test(event.key)) return;
  // The page's own dialog would close at this Escape too.
  event.preventDefault();
  event.stopImmediatePropagation();
  if (event.key === "Escape") closeMenu();
  else if (menu.height > 0) menu.frame.focus();
  else menu.takesFocus = true;
}

export function watchFields(): void {
  onTrusted("click", (event) => {
    const control = focusedControl();
    // A script's click on a label makes the browser click the field, but leaves no activation.
    if (!control || event.detail === 0 || !navigator.userActivation.isActive) return;
    const clicked = lineOf(clickedElement(event));
    if ([control, ...(control.labels ?? [])].some((node) => clicked.includes(node))) void openMenu(control);
  });
  onTrusted("keyup", ({ key }) => {
    const control = focusedControl();
    if (key === "Tab" && control) void openMenu(control);
  });
  onTrusted("keydown", onKeyDown);
  onTrusted("input", closeMenu);
  onTrusted("pointerdown", (event) => {
    const menu = shownFrame("menu");
    if (menu && clickedElement(event) !== menu.anchor) closeMenu();
  });
  onTrusted("focusout", () => {
    if (!shownFrame("menu")) return;
    // Where the focus has gone is known only afterwards.
    setTimeout(() => {
      const focused = focusedElement();
      if (focused !== shownFrame("menu")?.anchor && !lineOf(focused).some(isOwnFrame)) closeFrame("menu");
    });
  });
}
