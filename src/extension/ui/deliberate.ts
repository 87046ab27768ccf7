// A page chooses when our windows and frames appear, so it could put one under a finger that is already moving.

/** Less than anyone needs to read a line. */
export const SETTLING_MS = 400;

function swallow(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** Drops Enter and Space if they repeat, or went down too early, and clicks that come too early. */
export function ignoreHaste(isEarly: () => boolean): void {
  const held = new Set<string>();
  const confirms = ({ key, target }: KeyboardEvent) =>
    key === "Enter" || (key === " " && !(target as Element).matches?.("input:not([type=checkbox])"));
  const onKeyDown = (event: KeyboardEvent) => {
    if (!confirms(event)) return;
    // In a new window, the first repeat of a held key may not be marked as one.
    if (event.repeat || isEarly()) held.add(event.key);
    if (held.has(event.key)) swallow(event);
  };
  addEventListener("keydown", onKeyDown, true);
  addEventListener("keyup", (event) => held.delete(event.key) && swallow(event), true);
  addEventListener("blur", (event) => event.target === window && held.clear());
  addEventListener("click", (event) => isEarly() && swallow(event), true);
}

/** For a window that confirms something. Its root has the attribute `data-settled` while it takes an answer. */
export function beDeliberate(): void {
  const root = document.documentElement;
  let timer: ReturnType<typeof setTimeout> | undefined;
  const settle = () => {
    clearTimeout(timer);
    root.toggleAttribute("data-settled", false);
    timer = setTimeout(() => root.toggleAttribute("data-settled", true), SETTLING_MS);
  };
  settle();
  // A page could also have a window of its own close between two clicks, and so uncover ours.
  addEventListener("focus", (event) => event.target === window && settle());
  ignoreHaste(() => !root.hasAttribute("data-settled"));
}

/**
 * Puts off an Enter that comes too early, in place of dropping it. It must go down and up in this window without
 * repeating, so a key that was already held is still none. Call this before `beDeliberate`, which hides such keys.
 */
export function putOffEarlyEnter(isHarmless: () => boolean): void {
  const root = document.documentElement;
  const isReady = () => root.hasAttribute("data-settled") && document.forms.length > 0;
  let press: "down" | "held" | "whole" | undefined;
  const carryOut = () => {
    if (press !== "whole" || !isReady()) return;
    press = undefined;
    if (!isHarmless()) return;
    if (document.activeElement instanceof HTMLButtonElement) document.activeElement.click();
    else document.forms[0]?.requestSubmit();
  };
  const onKeyDown = ({ key, repeat }: KeyboardEvent) => {
    if (key !== "Enter") press = undefined;
    else if (repeat || press === "down" || press === "held") press = "held";
    else press = isReady() ? undefined : "down";
  };
  const onKeyUp = ({ key }: KeyboardEvent) => {
    if (key === "Enter") press = press === "down" ? "whole" : undefined;
    carryOut();
  };
  addEventListener("keydown", onKeyDown, true);
  addEventListener("keyup", onKeyUp, true);
  for (const type of ["pointerdown", "blur"]) {
    addEventListener(type, () => {
      press = undefined;
    });
  }
  // A new form takes the focus in a microtask.
  new MutationObserver(() => setTimeout(carryOut)).observe(root, { attributes: true, childList: true, subtree: true });
}
