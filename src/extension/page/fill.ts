// Writes values into fields as typing would, so that a page's own scripts take them up.
import { tell } from "../ask.ts";
import type { Role } from "../messages.ts";
import { fit } from "./fit.ts";
import { type Choice, isWritable, rolesOf, type Target } from "./forms.ts";
import { noteEntered } from "./submissions.ts";
import type { Control } from "./tree.ts";
import { provenVisible, seemsVisible } from "./visibility.ts";

function write(control: Control, text: string): boolean {
  const options = { bubbles: true, composed: true };
  control.focus({ preventScroll: true });
  // The page has had its turn since the values were asked for, and may have hidden the field.
  if (!isWritable(control) || !seemsVisible(control)) return false;
  control.dispatchEvent(new KeyboardEvent("keydown", options));
  // This world does not see a setter that React puts on the element, so React finds the value changed.
  control.value = text;
  control.dispatchEvent(new InputEvent("input", { ...options, inputType: "insertText", data: text }));
  control.dispatchEvent(new KeyboardEvent("keyup", options));
  control.dispatchEvent(new Event("change", options));
  noteEntered(control);
  return true;
}

export async function fill({ targets }: Choice, ticket: string): Promise<Role[]> {
  const proven = provenVisible(targets.map(({ control }) => control));
  const seen = targets.filter(({ control }) => proven.includes(control));
  if (seen.length === 0) return [];
  const values = await tell("collect", { ticket, roles: rolesOf(seen) });
  if (!values) return [];
  const filled: Target[] = [];
  for (const [target, text] of fit(seen, values)) {
    if (write(target.control, text)) filled.push(target);
    // Frameworks draw again in a microtask, and the next box of a code may be enabled only then.
    await Promise.resolve();
  }
  return rolesOf(filled);
}
