// Decides what each field of a form is for: first by its own words, then by the form around it. It never sees the page.
import type { Meaning, Role } from "../messages.ts";
import { type FieldFacts, type FormFacts, plain } from "./facts.ts";
import { meaningsIn, speaksOf } from "./words.ts";

/** One of several fields that share a date of birth. */
export type DatePart = "day" | "month" | "year";

export interface Verdict {
  role?: Role;
  part?: DatePart;
  /** It names the account. In a sign-up, that may be the field for an email address. */
  isAccount?: boolean;
  /** Its form says plainly that it is a login. */
  isSure?: boolean;
}

interface Field extends FieldFacts, Verdict {
  meaning?: Meaning;
  /** All of its words. */
  says: string;
}

const FROM_LIST = /^(card-(expiry|brand)|born|day|month|year|title|country|state|city|other)$/;
const CONCEALED = /^(password|code|card-code|card-number|other)$/;
/** Words that are part of many longer names. */
const VAGUE = /^(name|some-code|title)$/;
/** A form that leans this far is a login beyond doubt. */
const SURE = 4;
const PERSONAL = /^(first-name|last-name|name|born|street|city|postal-code)$/;
const isDatePart = (meaning?: string): meaning is DatePart => /^(day|month|year)$/.test(meaning ?? "");

const isList = ({ type }: FieldFacts) => type === "select-one";
const isLine = ({ type }: FieldFacts) => /^(text|email|tel|number)$/.test(type);

function meaningOfOptions({ options }: FieldFacts): Meaning | undefined {
  const count = (pattern: RegExp) => options.filter((option) => pattern.test(option)).length;
  if (count(/\b(canada|kanada|france|australia|portugal|china)\b/) > 1) return "country";
  if (count(/^(19|20)\d\d$/) > 4) return "year";
  if (count(/^\d\d?$/) === 31) return "day";
  if ([12, 13].includes(options.length) && count(/^(0?1|12|jan\w*|de[cz]\w*)\b/) === 2) return "month";
  return undefined;
}

/** Each source of words has a vote. */
function meaningOf(field: FieldFacts, ruledOut?: Meaning): Meaning | undefined {
  if (speaksOf("decoy", `${field.names} ${field.label}`)) return "decoy";
  const fits = (meaning: Meaning) => {
    if (meaning === ruledOut) return false;
    if (isList(field)) return FROM_LIST.test(meaning);
    if (field.type === "textarea") return /^(street|other)$/.test(meaning);
    return field.type !== "password" || CONCEALED.test(meaning);
  };
  const votes = new Map<Meaning, number>();
  const vote = (meaning: Meaning | undefined, weight: number) =>
    meaning && fits(meaning) && votes.set(meaning, (votes.get(meaning) ?? 0) + weight);
  const read = (text: string, weight: number) => {
    const isSentence = text.split(" ").length > 9;
    const found = meaningsIn(text).find(fits);
    vote(found, isSentence || VAGUE.test(found ?? "") ? weight / 2 : weight);
  };
  read(field.label, 4);
  read(field.placeholder, 3.2);
  read(field.names, 3);
  read(field.nearby, 2);
  // Many a user name says `new-password`, to keep browsers from filling it.
  read(plain(field.autocomplete.replace("new-password", "")), 4.5);
  vote(({ email: "email", password: "password", search: "search" } as const)[field.type], 3.5);
  if (field.type === "tel") vote("phone", 1);
  vote(meaningOfOptions(field), 1.5);
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The part of a date that a field takes, if it takes only one. */
function partOf(field: Field): DatePart | undefined {
  const listed = meaningOfOptions(field);
  for (const text of [listed ?? "", field.autocomplete, field.placeholder, field.label, field.names]) {
    if (/mm ?(yy|aa|jj|dd)|dd ?mm/.test(text)) return undefined;
    const found = meaningsIn(text.replace(/birth day (?=[my])/, "")).filter(isDatePart);
    if (found.length === 1) return found[0];
  }
  return undefined;
}

/** Above zero for a login, and below for a form that makes an account or a password, or asks for an address. */
function leaningOf(form: FormFacts, fields: Field[], hasPassword: boolean): number {
  const side = (text: string) => {
    if (!hasPassword && speaksOf("mailing", text) && !speaksOf("signIn", text)) return -2;
    const isAgainst = speaksOf("signUp", text) || (hasPassword && speaksOf("change", text));
    // "Sign in or create an account" starts with a login.
    return speaksOf("signIn", text) ? (isAgainst ? 0.2 : 1) : -isAgainst;
  };
  const personal = fields.filter(({ meaning }) => PERSONAL.test(meaning ?? "")).length;
  return (
    4 * side(form.button) +
    2 * side(form.heading) +
    2 * side(form.names) +
    1.5 * side(fields.map(({ names }) => names).join(" ")) +
    Math.max(side(form.page), -1) +
    2.5 * +speaksOf("returning", form.text) -
    2 * +speaksOf("joining", form.text) -
    2 * Math.min(personal, 3)
  );
}

/** A login that asks for the account first has no password to tell it by. */
function isFirstStep(form: FormFacts, fields: Field[], leaning: number): boolean {
  const lines = fields.filter(isLine);
  const signs = [
    form.hidesPassword,
    lines.some(({ autocomplete, meaning }) => /username|webauthn/.test(autocomplete) || meaning === "username"),
    lines.length === 1 && (speaksOf("firstStep", form.button) || speaksOf("firstStep", form.text)),
  ];
  return lines.length <= 3 && leaning + 1.5 * signs.filter(Boolean).length > 0;
}

function placePasswords(passwords: Field[], leaning: number): void {
  const isCurrent = ({ says }: Field) => speaksOf("current", says);
  const isNew = ({ says }: Field) => speaksOf("new", says) && !speaksOf("repeated", says);
  const [first, second] = passwords;
  if (!first) return;
  let current = passwords.filter(isCurrent).slice(0, 1);
  if (current.length === 0 && !second) {
    const declared = +first.autocomplete.includes("current-password") - +first.autocomplete.includes("new-password");
    // Many logins say `new-password` only to keep browsers from filling them.
    if (leaning + 2 * declared - (speaksOf("new", first.says) ? 4 : 0) >= 0) current = [first];
  } else if (current.length === 0 && second && !isNew(first)) {
    const isRepeated = speaksOf("repeated", second.says);
    if (!isNew(second) && leaning > (isRepeated ? 2 * SURE : 2)) {
      // A login with a second secret, such as a PIN.
      first.role = "password";
      for (const other of passwords.slice(1)) if (other.label !== first.label || !first.label) other.role = undefined;
      return;
    }
    if (isNew(second) || (passwords.length === 3 && !isRepeated)) current = [first];
  }
  for (const field of passwords) field.role = current.includes(field) ? "password" : "new-password";
}

/** The likeliest field for the name of the account. In a login, any line before the password will do. */
function accountField(fields: Field[], isLogin: boolean, isSure: boolean): Field | undefined {
  const password = fields.find(({ meaning }) => meaning === "password");
  const end = password ? fields.indexOf(password) : fields.length;
  const worth = (field: Field, index: number) => {
    const { meaning = "", says, autocomplete } = field;
    if (!(isLine(field) || meaning === "username") || /^(search|password|decoy)$/.test(meaning)) return 0;
    let points = meaning === "username" ? 6 : meaning === "email" ? 5 : 0;
    if (isLogin && points === 0 && index < end) {
      if (meaning === "phone" || (speaksOf("account", says) && !/company|other/.test(meaning))) points = 4;
      else if (/captcha/.test(says) || speaksOf("optional", says)) points = 0;
      else if (password) points = /other|code/.test(meaning) ? 1 : 2;
      else if (isSure && /^(name|)$/.test(meaning) && fields.length === 1) points = 1;
    }
    if (points === 0) return 0;
    if (autocomplete.includes("username")) points += 2;
    return (
      points + (index < end ? 2 : 0) + (isLogin && index === end - 1 ? 0.5 : 0) - (speaksOf("repeated", says) ? 0.9 : 0)
    );
  };
  const worths = fields.map(worth);
  const most = Math.max(...worths);
  return most > 0 ? fields[worths.indexOf(most)] : undefined;
}

/** A row of boxes for one character each is a code, whatever it says. */
function markSplitCode(fields: Field[]): void {
  const single = fields.filter(({ maxLength }) => maxLength === 1);
  const isBare = (field: Field) => isLine(field) && /^$|digit|character/.test(field.label + field.placeholder);
  const alike = fields.filter(
    (field) => /code$/.test(field.meaning ?? "") || (isBare(field) && /^(phone|)$/.test(field.meaning ?? "")),
  );
  const isBareRow = alike.length === fields.length && [6, 8].includes(alike.length);
  for (const box of single.length >= 4 ? single : isBareRow ? alike : []) box.meaning = "code";
}

/** Words such as "name", "month" and "security code" mean something else beside a card's number. */
function placeDetails(fields: Field[]): void {
  const has = (pattern: RegExp) => fields.some(({ meaning }) => pattern.test(meaning ?? ""));
  const isCard = has(/^card-(number|expiry|code)/);
  fields.forEach((field, index) => {
    const { meaning, says } = field;
    const neighbours = [fields[index - 1], fields[index + 1]];
    const isBesideCard = neighbours.some((other) => other?.meaning?.startsWith("card-"));
    if (meaning === "card-expiry" || meaning === "born" || isDatePart(meaning)) {
      const part = partOf(field);
      const isExpiry = meaning === "card-expiry" || (meaning !== "born" && isCard && !has(/^(day|born)$/));
      if (isExpiry) field.role = part === "month" || part === "year" ? `card-${part}` : "card-expiry";
      else if (has(/^(born|email|first-name|password|name)$/)) Object.assign(field, { role: "born", part });
    } else if (meaning === "code" && isCard)
      field.role = /secur|segur|sicher|verif/.test(says) ? "card-code" : undefined;
    else if (meaning === "name" && isCard && isBesideCard && !has(/^card-name$/)) field.role = "card-name";
    else if (meaning === "name" && has(/^first-name$/) !== has(/^last-name$/)) {
      field.role = has(/^first-name$/) ? "last-name" : "first-name";
    } else if (meaning === "street" && fields[index - 1]?.role === "street") field.role = "street-2";
    else if (meaning === "some-code") field.role = fields.length === 1 ? "code" : undefined;
    else if (!/^(other|search|decoy)$/.test(meaning ?? "")) field.role = meaning as Role | undefined;
  });
}

/** Mends what a field's type and its words get wrong about passwords. */
function reviewPasswords(fields: Field[]): void {
  const concealed = fields.filter(({ type, meaning }) => type === "password" && meaning !== "decoy");
  const isPair = fields.some(
    ({ meaning, says }) => meaning === "password" && (speaksOf("repeated", says) || speaksOf("new", says)),
  );
  for (const field of fields.filter((one) => isLine(one) && one.meaning === "password")) {
    // Beside a concealed field, a readable one only speaks of the password, unless it is one of a pair.
    if (concealed.length > 0 && !isPair) field.meaning = meaningOf(field, "password");
    else if (/\bpin\b|pass ?code/.test(field.says) && !/password/.test(field.says + field.autocomplete)) {
      field.meaning = fields.length === 1 ? "code" : meaningOf(field, "password");
    }
  }
  // Some banks conceal the user name too.
  const [first, second] = concealed;
  if (first && second && first === fields[0] && meaningOf({ ...first, type: "text" }) === "username" && !isPair) {
    first.meaning = "username";
  }
}

export function classify(form: FormFacts): Verdict[] {
  const fields = form.fields.map<Field>((facts) => ({
    ...facts,
    meaning: meaningOf(facts),
    says: [facts.label, facts.placeholder, facts.names, facts.nearby].join(" "),
  }));
  reviewPasswords(fields);
  markSplitCode(fields);
  placeDetails(fields);

  const passwords = fields.filter(({ role }) => role === "password");
  const hasPassword = passwords.length > 0;
  const leaning = leaningOf(form, fields, hasPassword);
  placePasswords(passwords, leaning);

  const current = passwords.filter(({ role }) => role === "password");
  const isLogin = hasPassword
    ? current.length > 0 && (leaning > 0 || !passwords.some(({ role }) => role === "new-password"))
    : isFirstStep(form, fields, leaning);
  const isSure = isLogin && leaning >= SURE && (hasPassword || speaksOf("signIn", form.button));
  const account = accountField(fields, isLogin, isSure);
  if (account && isLogin) {
    for (const field of fields) if (field.role === "username") field.role = undefined;
    account.role = "username";
  }
  return fields.map((field) => ({ role: field.role, part: field.part, isAccount: field === account, isSure }));
}
