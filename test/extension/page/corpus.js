// Real forms that people have labelled, and how the script is scored on them. See docs/internals/forms.md.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { VALUES } from "./support.js";

const TAG = /<([a-z][\w-]*)((?:"[^"]*"|'[^']*'|[^'">])*)>/gi;
const GIVEAWAY =
  /\s(?:data-manual-|data-ddg-|autofill-(?:information|prediction))[\w-]*(?:=(?:"[^"]*"|'[^']*'|[^\s>]*))?/gi;
const NO_LOADS = { "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'" };

// biome-ignore format: grouped by kind of form
const ROLES = {
  username: ["username"], emailAddress: ["email"], "username OR emailAddress": ["username", "email"],
  password: ["password", "new-password"], "password.current": ["password"], "password.new": ["new-password"], totp: ["code"],
  cardName: ["card-name"], cardNumber: ["card-number"], cardSecurityCode: ["card-code"],
  expiration: ["card-expiry"], expirationMonth: ["card-month"], expirationYear: ["card-year"],
  fullName: ["name"], firstName: ["first-name"], middleName: ["middle-name"], lastName: ["last-name"], phone: ["phone"],
  birthday: ["born"], birthdayDay: ["born day"], birthdayMonth: ["born month"], birthdayYear: ["born year"],
  addressStreet: ["street"], addressStreet2: ["street-2"], addressCity: ["city"], addressProvince: ["state"],
  addressPostalCode: ["postal-code"], addressCountryCode: ["country"],
};

/** Each page without its labels. Every field, labelled or not, gets a number instead. */
export function readCorpus(folder) {
  return JSON.parse(readFileSync(join(folder, "index.json"), "utf8")).map(({ file, kind, title = "" }) => {
    const labels = [];
    const body = readFileSync(join(folder, file), "utf8")
      .replace(/<!--.*?-->/gs, "")
      .replace(TAG, (_, name, attributes) => {
        const bare = attributes.replace(GIVEAWAY, "");
        if (!/^(input|select|textarea)$/i.test(name)) return `<${name}${bare}>`;
        labels.push(/data-manual-scoring=["']([^"']*)/.exec(attributes)?.[1]);
        return `<${name} data-n="${labels.length - 1}"${bare}>`;
      });
    if (/data-manual-|data-ddg-|autofill-information/.test(body)) throw new Error(`A label is left in ${file}.`);
    const isHeldOut = createHash("sha256").update(file).digest()[0] % 5 === 0;
    return { file, kind, labels, isHeldOut, html: `<title>${title.replaceAll("<", "&lt;")}</title>${body}` };
  });
}

function isRight(label, { role, part, isAccount } = {}) {
  if (ROLES[label].includes(part ? `${role} ${part}` : role)) return true;
  // The address that names the account is both things.
  return Boolean(isAccount) && (label === "emailAddress" ? role === "username" : label === "username");
}

/** Runs in the page. What a person could fill is judged here, and not by the script under test. */
function readFields() {
  return [...document.querySelectorAll("[data-n]")].map((field) => {
    const { width, height } = field.getBoundingClientRect();
    const isShown = field.checkVisibility({ opacityProperty: true, visibilityProperty: true }) && width * height > 36;
    return {
      n: Number(field.dataset.n),
      value: field.value,
      isFillable: isShown && !field.disabled && !(field.readOnly && field.value),
    };
  });
}

/** Undefined if a person could fill none of its fields. */
function wrongInLogin(labels, fields) {
  const hasUsername = labels.some((label) => label?.startsWith("username"));
  const wanted = ({ n, isFillable }) => {
    if (!isFillable) return undefined;
    if (labels[n]?.startsWith("username") || (labels[n] === "emailAddress" && !hasUsername)) return VALUES.username;
    return /^password(\.current)?$/.test(labels[n]) ? VALUES.password : undefined;
  };
  if (!fields.some(wanted)) return undefined;
  const got = ({ value }) => [VALUES.username, VALUES.password].find((secret) => secret === value);
  return fields.filter((field) => got(field) !== wanted(field)).map(({ n }) => n);
}

export async function scoreAll(script, pages) {
  // Writing each page over the last keeps the policy, and costs less than loading it.
  await script.open("", NO_LOADS);
  const scores = [];
  for (const page of pages) scores.push({ ...page, ...(await score(script, page)) });
  return scores;
}

async function score(script, { html, kind, labels }) {
  await script.page.evaluate((html) => {
    document.write(`<!doctype html>${html}`);
    document.close();
    scrollTo(0, 0);
  }, html);
  const verdicts = await script.order({ type: "verdicts" });
  const numbered = labels.map((label, n) => ({ label, n, ...verdicts[n] }));
  const fields = numbered.filter(({ label }) => label in ROLES);
  const unknown = numbered.filter(({ label }) => label === "unknown");
  if (kind === "login") await script.fill("login");
  return {
    fields,
    wrongFields: fields.filter((field) => !isRight(field.label, field)),
    unknown,
    wrongUnknown: unknown.filter(({ role }) => role),
    wrongInLogin: kind === "login" ? wrongInLogin(labels, await script.page.evaluate(readFields)) : undefined,
  };
}

export function figures(scores) {
  const count = (name) => scores.flatMap((one) => one[name]).length;
  const logins = scores.filter(({ wrongInLogin }) => wrongInLogin);
  return {
    logins: [logins.filter(({ wrongInLogin }) => wrongInLogin.length === 0).length, logins.length],
    fields: [count("fields") - count("wrongFields"), count("fields")],
    "fields that take nothing": [count("unknown") - count("wrongUnknown"), count("unknown")],
  };
}
