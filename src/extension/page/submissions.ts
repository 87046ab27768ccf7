// Notices that a person has sent a form, with or without a form element, for the offer to save.
import { tell } from "../ask.ts";
import type { Role } from "../messages.ts";
import { accountIn, type Field, findForms } from "./forms.ts";
import { buttonText } from "./read.ts";
import { type Control, clickedElement, focusedElement, isButton, isControl, lineOf, onTrusted } from "./tree.ts";
import { seemsVisible } from "./visibility.ts";
import { hasWords, isAction, learnWords, speaksOf } from "./words.ts";

/** A click and the `submit` event that follows it are one submission. */
const SAME_SUBMISSION_MS = 1000;

/** What a person typed in, or had Coffer fill. What a page wrote by itself is never offered. */
const entered = new WeakSet<Control>();
let lastEntered: WeakRef<Control> | undefined;
let lastSent: string | undefined;

export function noteEntered(control: Control): void {
  entered.add(control);
  void learnWords();
  lastEntered = new WeakRef(control);
}

function report(isSent: (form: Field[]) => boolean): void {
  if (!lastEntered || !hasWords()) return;
  // A page may hide its form as soon as it is sent.
  const forms = findForms((control) => entered.has(control) || seemsVisible(control));
  const form = forms.find((fields) => isSent(fields) && fields.some(({ control }) => entered.has(control)));
  if (!form) return;
  const valuesOf = (wanted: Role) =>
    form.flatMap(({ role, control }) => (role === wanted && entered.has(control) && control.value) || []);
  const [newPassword, repeated = newPassword] = valuesOf("new-password");
  const [password] = valuesOf("password");
  const isFirstStep = form.some(({ role }) => role === "username") && !form.some(({ role }) => role === "password");
  if (newPassword !== repeated || !(password || newPassword || isFirstStep)) return;
  const message = { username: accountIn(form), password, newPassword };
  if (JSON.stringify(message) === lastSent) return;
  lastSent = JSON.stringify(message);
  setTimeout(() => {
    lastSent = undefined;
  }, SAME_SUBMISSION_MS);
  void tell("submitted", message);
}

const holds = (node?: Element) => (form: Field[]) => form.some(({ control }) => control === node);
const belongsTo = (owner: unknown) => (form: Field[]) => form.some(({ control }) => control.form === owner);

export function watchSubmissions(): void {
  // By the time that a form is sent, the page may be gone before an answer comes.
  onTrusted("focusin", () => {
    const focused = focusedElement();
    if (focused && isControl(focused)) void learnWords();
  });
  onTrusted("input", () => {
    const focused = focusedElement();
    if (focused && isControl(focused)) noteEntered(focused);
  });
  onTrusted("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) report(holds(focusedElement()));
  });
  onTrusted("submit", ({ target }) => {
    // `requestSubmit` gives a trusted event too.
    if (navigator.userActivation.isActive) report(belongsTo(target));
  });
  onTrusted("click", (event) => {
    if (!lastEntered) return;
    const line = lineOf(clickedElement(event));
    const isDrawnAsButton = (node: Element) =>
      getComputedStyle(node).cursor === "pointer" && !node.closest("label,a[href*='/']");
    const button = line.find(isButton) ?? line.slice(0, 1).find(isDrawnAsButton);
    if (!button) return;
    const text = buttonText(button);
    const { form, type } = button as HTMLButtonElement;
    const isUnknownWord =
      button.localName === "button" && type === "submit" && !form && text !== "" && !speaksOf("aside", text);
    if (isAction(text) || isUnknownWord || button.matches("[type=submit],[type=image]")) {
      const last = lastEntered.deref();
      report(form && last?.form !== form ? belongsTo(form) : holds(last));
    }
  });
}
