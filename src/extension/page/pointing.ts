// For a page that the rules get wrong: a person clicks its fields once, and the entry remembers how to find them.
import type { Remembered } from "../messages.ts";
import { overlay } from "./frames.ts";
import { allControls, type Control, clickedElement, focusedElement, isControl, onTrusted } from "./tree.ts";

const STEPS = [
  ["username", "user name"],
  ["password", "password"],
  ["code", "one-time code"],
] as const;
const PATIENCE_MS = 120_000;
const MARKS = ["name", "id", "aria-label", "placeholder", "type"];

const markOf = (control: Control, name: string) => (control.getAttribute(name) ?? "").slice(0, 150);

/** Its marks, and its place among the page's fields, which breaks a tie. */
const addressOf = (control: Control) =>
  JSON.stringify([...MARKS.map((name) => markOf(control, name)), allControls().indexOf(control)]);

/** Pages generate some names anew on each load, so any one mark besides the type is enough. */
function find(address: string): Control | undefined {
  let marks: unknown[];
  try {
    marks = [...JSON.parse(address)];
  } catch {
    return undefined;
  }
  const controls = allControls();
  const worths = controls.map((control, place) => {
    const same = MARKS.map((name, index) => markOf(control, name) === marks[index]);
    const named = same.slice(0, -1).filter((isSame, index) => isSame && marks[index]).length;
    const isInPlace = place === marks[MARKS.length];
    return named > 0 ? 2 * named + +isInPlace : +(isInPlace && same.every(Boolean));
  });
  const most = Math.max(...worths);
  return most > 0 ? controls[worths.indexOf(most)] : undefined;
}

export function findRemembered(remembered: Remembered) {
  return STEPS.flatMap(([role]) => {
    const control = remembered[role] && find(remembered[role]);
    return control ? [{ role, control, isAccount: role === "username" }] : [];
  });
}

interface Pointing {
  take(control?: Control): void;
  cancel(): void;
  end(): void;
}

let pointing: Pointing | undefined;

export const stopPointing = () => pointing?.end();

/** `done` is called if the person finishes in this frame, and with no fields if they cancel. */
export function point(done: (fields: Remembered) => void): void {
  stopPointing();
  if (!allControls().some((control) => control.checkVisibility())) return;
  const fields: Remembered = {};
  const note = document.createElement("div");
  note.role = "alert";
  note.style.cssText =
    "font:15px/1.4 system-ui,sans-serif;color:#fff;background:#1d2330;padding:10px 16px;border-radius:10px;box-shadow:0 0 0 1px #fff5,0 8px 24px #0004";
  const host = overlay(note, {
    inset: "12px 12px auto",
    margin: "auto",
    width: "fit-content",
    "pointer-events": "none",
  });
  const timer = setTimeout(end, PATIENCE_MS);
  let step = 0;

  function end() {
    pointing = undefined;
    clearTimeout(timer);
    host.remove();
  }
  function ask() {
    note.textContent = `Coffer: click the field for the ${STEPS[step]?.[1]}. Press S if there is none, or Esc to cancel.`;
  }
  function take(control?: Control) {
    const role = STEPS[step++]?.[0];
    if (role && control) fields[role] = addressOf(control);
    control?.animate({ outline: ["3px solid #3b6fe0", "3px solid #3b6fe000"] }, 1200);
    const isLeft = allControls().some(
      (other) => other.checkVisibility() && !Object.values(fields).includes(addressOf(other)),
    );
    if (step < STEPS.length && isLeft) return ask();
    end();
    done(fields);
  }
  function cancel() {
    end();
    done({});
  }
  pointing = { take, cancel, end };
  ask();
}

/** Call it before the other watchers: a click or key that points is for nobody else. */
export function watchPointing(): void {
  const act = (event: Event, action: () => void) => {
    event.preventDefault();
    event.stopImmediatePropagation();
    action();
  };
  onTrusted("click", (event) => {
    const clicked = pointing && clickedElement(event);
    const control = clicked && (clicked.closest("label")?.control ?? clicked);
    if (control && isControl(control)) act(event, () => pointing?.take(control));
  });
  onTrusted("keydown", (event) => {
    if (!pointing) return;
    const focused = focusedElement();
    if (event.key === "Escape") act(event, pointing.cancel);
    else if (event.code === "KeyS") act(event, () => pointing?.take());
    else if (event.key === "Enter" && focused && isControl(focused)) act(event, () => pointing?.take(focused));
  });
}
