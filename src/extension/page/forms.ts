// The forms of this frame, found afresh for each action. Nothing watches the page, and a late form is like any other.
import type { Filling, Form, Remembered, Role } from "../messages.ts";
import { classify, type Verdict } from "./classify.ts";
import { findRemembered } from "./pointing.ts";
import { readForms } from "./read.ts";
import { allControls, type Control } from "./tree.ts";
import { seemsVisible } from "./visibility.ts";
import { hasWords, learnWords } from "./words.ts";

export interface Field extends Verdict {
  control: Control;
}

export interface Target extends Field {
  role: Role;
}

/** Some fields are read-only until they have the focus, to keep browsers from filling them. */
export const isWritable = (control: Control) =>
  !control.matches(":disabled") && !(control.hasAttribute("readonly") && control.value);

export function findForms(admits: (control: Control) => boolean = seemsVisible): Field[][] {
  return readForms(admits).map(({ controls, facts }) =>
    classify(facts).map((verdict, index) => ({ ...verdict, control: controls[index] as Control })),
  );
}

const has = (form: Field[], role: Role) => form.some((field) => field.role === role);

function fillingOf(role: Role, form: Field[]): Filling {
  if (role === "username") return has(form, "new-password") && !has(form, "password") ? "new-password" : "login";
  if (role === "password") return "login";
  if (role === "new-password" || role === "code") return role;
  return role.startsWith("card-") ? "card" : "address";
}

/** Each box of a code may be disabled until the one before it is filled. */
const mayTakeValue = ({ control }: Field) => isWritable(control) || control.matches("[maxlength='1']");

/** The fields of a form that one kind of filling writes to. */
function targetsIn(form: Field[], filling: Filling): Target[] {
  const known = form.filter((field): field is Target => field.role !== undefined && mayTakeValue(field));
  const own = known.filter(({ role }) => fillingOf(role, form) === filling);
  if (own.length === 0) return [];
  if (filling === "login") return known.filter((field) => own.includes(field) || field.role === "code");
  if (filling !== "new-password") return own;
  return known
    .map((field): Target => (field.isAccount ? { ...field, role: "username" } : field))
    .filter(({ role }) => /^username|password/.test(role));
}

export interface Choice {
  filling: Filling;
  form: Field[];
  targets: Target[];
  isFocused: boolean;
}

interface Wish {
  filling?: Filling;
  remembered?: Remembered;
}

/** The form with the focus if it can take the filling, and otherwise the one that takes it best. */
export async function chooseForm({ filling, remembered }: Wish, focused?: Element): Promise<Choice | undefined> {
  // A page without a field has no need of the words.
  if (!hasWords() && !(allControls().length > 0 && (await learnWords()))) return undefined;
  const forms = findForms();
  const pointed = remembered ? findRemembered(remembered).filter(({ control }) => seemsVisible(control)) : [];
  const holdsFocus = (form: Field[]) => form.some(({ control }) => control === focused);
  const choices = (among: Field[][], kind: Filling) =>
    among
      .map((form) => ({ filling: kind, form, targets: targetsIn(form, kind), isFocused: holdsFocus(form) }))
      .filter(({ targets }) => targets.length > 0);
  const worth = ({ form, targets, isFocused }: Choice) =>
    (isFocused ? 100 : 0) +
    (has(targets, "password") ? 10 : 0) -
    (has(form, "new-password") ? 5 : 0) +
    (form[0]?.isSure ? 3 : 0) +
    new Set(targets.map(({ role }) => role)).size;

  const kinds: Filling[] = filling ? [filling] : ["login", "code"];
  const [taught] = kinds.flatMap((kind) => choices([pointed], kind));
  if (taught) return taught;
  const form = forms.find(holdsFocus);
  const role = form?.find(({ control }) => control === focused)?.role;
  if (!filling && form && role) kinds.unshift(fillingOf(role, form));
  const [best, ...rest] = kinds.flatMap((kind) => choices(forms, kind).sort((a, b) => worth(b) - worth(a)));
  if (best?.filling !== "login" || best.isFocused) return best;
  // Nothing tells which of two logins the person means, such as one in the page's header and one in its middle.
  const twins = rest.flatMap((other) =>
    other.filling === "login" ? other.targets.filter(({ isSure }) => isSure) : [],
  );
  return { ...best, targets: [...best.targets, ...twins] };
}

/** The account that a form names. The second step of a login often keeps it in a hidden field, for password managers. */
export function accountIn(form: Field[]): string | undefined {
  const kept = form[0]?.control.form?.querySelector<HTMLInputElement>("input[autocomplete~=username]");
  return (form.find(({ isAccount }) => isAccount)?.control ?? kept)?.value.trim().slice(0, 1000) || undefined;
}

export function describe({ filling, form, targets, isFocused }: Choice): Form {
  const fresh = targets.find(({ role }) => role === "new-password")?.control as HTMLInputElement | undefined;
  const length = (value = -1) => (value > 0 ? value : undefined);
  return {
    filling,
    roles: rolesOf(targets),
    isFocused,
    isSandboxed: isSandboxed(),
    username: accountIn(form),
    passwordRules: fresh?.getAttribute("passwordrules")?.slice(0, 2000),
    minLength: length(fresh?.minLength),
    maxLength: length(fresh?.maxLength),
  };
}

export const rolesOf = (targets: Target[]) => [...new Set(targets.map(({ role }) => role))];

function isSandboxed(): boolean {
  for (let frame = frameElement; frame; frame = frame.ownerDocument.defaultView?.frameElement ?? null) {
    if (frame.hasAttribute("sandbox")) return true;
  }
  return origin === "null";
}
