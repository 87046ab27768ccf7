// Decides what each field of a form is for: first by its own words, then by the form around it. It never sees the page.
import type { Role } from "../messages.ts";
import type { FieldFacts, FormFacts } from "./facts.ts";
import {
  CHANGE,
  CURRENT,
  MAILING,
  MEANINGS,
  type Meaning,
  NEW,
  namesAccount,
  REPEATED,
  RETURNING,
  SIGN_IN,
  SIGN_UP,
} from "./words.ts";

/** One of several fields that share a date of birth. */
export type DatePart = "day" | "month" | "year";

export interface Verdict {
  role?: Role;
  part?: DatePart;
  /** It names the account. In a sign-up, that may be the field for an email address. */
  isAccount?: boolean;
}

interface Field extends FieldFacts, Verdict {
  meaning?: Meaning;
  /** All of its words. */
  says: string;
}

// biome-ignore format: grouped by kind of form
const AUTOCOMPLETE = new Map<string, Meaning>(Object.entries({
  username: "username", email: "email", "current-password": "password", "one-time-code": "code",
  "cc-name": "card-name", "cc-number": "card-number", "cc-exp": "card-expiry", "cc-exp-month": "card-expiry",
  "cc-exp-year": "card-expiry", "cc-csc": "card-code", "cc-type": "card-brand",
  name: "name", "honorific-prefix": "title", "given-name": "first-name", "additional-name": "middle-name",
  "family-name": "last-name", bday: "born", "bday-day": "born", "bday-month": "born", "bday-year": "born",
  tel: "phone", "tel-national": "phone", "tel-country-code": "other", organization: "company",
  "street-address": "street", "address-line1": "street", "address-line2": "street-2", "address-level2": "city",
  "address-level1": "state", "postal-code": "postal-code", country: "country", "country-name": "country",
} as const));

const FROM_LIST = /^(card-(expiry|brand)|born|day|month|year|title|country|state|city|other)$/;
const CONCEALED = /^(password|code|card-code|card-number|other)$/;
const PERSONAL = /^(first-name|last-name|name|born|street|city|postal-code)$/;
const PARTS = MEANINGS.filter(([meaning]) => /^(day|month|year)$/.test(meaning)) as [DatePart, RegExp][];

const isList = ({ type }: FieldFacts) => type === "select-one";
const isLine = ({ type }: FieldFacts) => /^(text|email|tel|number)$/.test(type);

function meaningOfOptions({ options }: FieldFacts): Meaning | undefined {
  const count = (pattern: RegExp) => options.filter((option) => pattern.test(option)).length;
  if (count(/\D \d{1,3}$|^\d{1,3} \D/) > 30) return "other";
  if (count(/^(canada|kanada|france|australia|portugal|china)$/) > 1) return "country";
  if (count(/^(19|20)\d\d$/) > 4) return "year";
  if (count(/^\d\d?$/) === 31) return "day";
  if (options.length < 14 && count(/^(0?1|12|jan\w*|de[cz]\w*)\b/) === 2) return "month";
  return undefined;
}

/** Each source of words has a vote. */
function meaningOf(field: FieldFacts): Meaning | undefined {
  const fits = (meaning: Meaning) => {
    if (isList(field)) return FROM_LIST.test(meaning);
    if (field.type === "textarea") return /^(street|other)$/.test(meaning);
    return field.type !== "password" || CONCEALED.test(meaning);
  };
  const votes = new Map<Meaning, number>();
  const vote = (meaning: Meaning | undefined, weight: number) =>
    meaning && fits(meaning) && votes.set(meaning, (votes.get(meaning) ?? 0) + weight);
  const read = (text: string, weight: number) => {
    const isSentence = text.split(" ").length > 9;
    const found = MEANINGS.find(([meaning, pattern]) => fits(meaning) && pattern.test(text));
    vote(found?.[0], isSentence ? weight / 2 : weight);
  };
  read(field.label, 4);
  read(field.placeholder, 3.2);
  read(field.names, 3);
  read(field.nearby, 2);
  for (const token of field.autocomplete.split(" ")) vote(AUTOCOMPLETE.get(token), 4.5);
  vote(({ email: "email", password: "password", search: "search" } as const)[field.type], 3.5);
  if (field.type === "tel") vote("phone", 1);
  const listed = meaningOfOptions(field);
  vote(listed, listed === "other" ? 9 : 1.5);
  return [...votes].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The part of a date that a field takes, if it takes only one. */
function partOf(field: Field): DatePart | undefined {
  const listed = meaningOfOptions(field);
  for (const text of [listed ?? "", field.autocomplete, field.placeholder, field.label, field.names]) {
    if (/mm ?(yy|aa|jj|dd)|dd ?mm/.test(text)) return undefined;
    const found = PARTS.filter(([, pattern]) => pattern.test(text.replace("birth day", "")));
    if (found.length === 1) return found[0]?.[0];
  }
  return undefined;
}

/** Above zero for a login, and below for a form that makes an account or a password. */
function leaningOf(form: FormFacts, fields: Field[]): number {
  const side = (text: string) => +SIGN_IN.test(text) - +(SIGN_UP.test(text) || CHANGE.test(text));
  const personal = fields.filter(({ meaning }) => PERSONAL.test(meaning ?? "")).length;
  return (
    4 * side(form.button) +
    2 * side(form.heading) +
    2 * side(form.names) +
    1.5 * side(fields.map(({ names }) => names).join(" ")) +
    side(form.page) +
    (RETURNING.test(form.text) ? 2.5 : 0) -
    2 * Math.min(personal, 3)
  );
}

function placePasswords(passwords: Field[], leaning: number): void {
  const isCurrent = ({ says }: Field) => CURRENT.test(says);
  const isNew = ({ says }: Field) => NEW.test(says) && !REPEATED.test(says);
  const [first, second] = passwords;
  if (!first) return;
  let current = passwords.filter(isCurrent).slice(0, 1);
  if (current.length === 0 && !second) {
    const declared = +first.autocomplete.includes("current-password") - +first.autocomplete.includes("new-password");
    // Many logins say `new-password` only to keep browsers from filling them.
    if (leaning + 2.5 * declared - (NEW.test(first.says) ? 4 : 0) >= 0) current = [first];
  } else if (current.length === 0 && second && !isNew(first)) {
    const isRepeated = REPEATED.test(second.says);
    if (!isRepeated && !isNew(second) && leaning > 2) {
      // A login with a second secret, such as a PIN.
      first.role = "password";
      for (const other of passwords.slice(1)) other.role = undefined;
      return;
    }
    if (isNew(second) || (passwords.length === 3 && !isRepeated)) current = [first];
  }
  for (const field of passwords) field.role = current.includes(field) ? "password" : "new-password";
}

/** The likeliest field for the name of the account. In a login, any line before the password will do. */
function accountField(fields: Field[], password: Field | undefined, isLogin: boolean): Field | undefined {
  const end = password ? fields.indexOf(password) : fields.length;
  const worth = (field: Field, index: number) => {
    const { meaning = "", says, autocomplete } = field;
    if (!isLine(field) || /^(search|password)$/.test(meaning)) return 0;
    let points = meaning === "username" ? 6 : meaning === "email" ? 5 : 0;
    if (isLogin && points === 0 && index < end) {
      if (meaning === "phone" || (namesAccount(says) && !/company|other/.test(meaning))) points = 4;
      else if (password && !/captcha/.test(says)) points = meaning === "other" ? 1 : 2;
    }
    if (points === 0) return 0;
    if (autocomplete.includes("username")) points += 2;
    return points + (index < end ? 2 : 0) + (isLogin && index === end - 1 ? 0.5 : 0) - (REPEATED.test(says) ? 0.9 : 0);
  };
  const worths = fields.map(worth);
  const most = Math.max(...worths);
  return most > 0 ? fields[worths.indexOf(most)] : undefined;
}

/** A row of boxes for one character each is a code, whatever it says. */
function markSplitCode(fields: Field[]): void {
  const single = fields.filter(({ maxLength }) => maxLength === 1);
  const alike = fields.filter((field) => !isList(field) && /^(code|phone|)$/.test(field.meaning ?? ""));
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
    if (meaning === "card-expiry" || meaning === "born" || /^(day|month|year)$/.test(meaning ?? "")) {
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
    else if (meaning !== "other" && meaning !== "search") field.role = meaning as Role | undefined;
  });
}

export function classify(form: FormFacts): Verdict[] {
  const fields = form.fields.map<Field>((facts) => ({
    ...facts,
    meaning: meaningOf(facts),
    says: [facts.label, facts.placeholder, facts.names, facts.nearby].join(" "),
  }));
  markSplitCode(fields);
  // A line that speaks of a password is one only where no concealed field is: it has been made readable.
  if (fields.some(({ type, meaning }) => type === "password" && meaning === "password")) {
    for (const field of fields.slice(0, 1)) {
      if (isLine(field) && field.meaning === "password" && fields.length === 2) field.meaning = undefined;
    }
  }
  placeDetails(fields);

  const leaning = leaningOf(form, fields);
  const passwords = fields.filter(({ role }) => role === "password");
  placePasswords(passwords, leaning);

  const isMailing = MAILING.test(`${form.button} ${form.names} ${form.heading}`) && !SIGN_IN.test(form.button);
  const declares = fields.some(
    ({ autocomplete, meaning }) => /username|webauthn/.test(autocomplete) || meaning === "username",
  );
  const isFirstStep = !isMailing && fields.filter(isLine).length <= 3 && leaning + (declares ? 1.5 : 0) > 0;
  const isLogin = passwords.length > 0 ? passwords.every(({ role }) => role !== "new-password") : isFirstStep;
  const account = accountField(fields, passwords[0], isLogin);
  if (account) account.isAccount = true;
  if (account && isLogin) {
    for (const other of fields) if (other.role === "username") other.role = undefined;
    account.role = "username";
  }
  return fields.map(({ role, part, isAccount }) => ({ role, part, isAccount }));
}
