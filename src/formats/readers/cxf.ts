// The FIDO Alliance's Credential Exchange Format.
import { kindField, spelledKind } from "../../kinds/fields.ts";
import type { Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { addressName, field, type Item, makeDraft, otpauthUri } from "../items/draft.ts";
import { passkeyWarnings } from "../items/in-kind.ts";
import { knownField } from "../items/known-fields.ts";
import type { Format, Input, Reader } from "../source/input.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject, requireObjects } from "../source/json.ts";
import { Members } from "../source/members.ts";

/** The first credential of one of these kinds gives an item without a login its category. */
const CATEGORIES = new Map(
  Object.entries({
    "credit-card": "card",
    address: "identity",
    "person-name": "identity",
    "identity-document": "identity",
    passport: "passport",
    "drivers-license": "driving licence",
    "ssh-key": "ssh key",
    "api-key": "api key",
    wifi: "wifi",
    file: "document",
  }),
);

const TYPES = new Map<unknown, FieldType>(
  Object.entries({
    string: "text",
    boolean: "text",
    "year-month": "text",
    "country-code": "text",
    "subdivision-code": "text",
    "wifi-network-security-type": "text",
    email: "email",
    number: "number",
    date: "date",
  } as const),
);

type Building = Item & { fields: FieldContent[]; urls: string[] };

/** Most values are wrapped in an object with their type and label. Drafts of the format left them bare. */
function unwrap(given: unknown): string {
  return asText(isObject(given) && ("fieldType" in given || "value" in given) ? given.value : given);
}

/** `category` is that of the credential, whose keys say what a field is in whichever language its label is. */
function toField(key: string, given: unknown, category?: string): FieldContent {
  if (!isObject(given) || !("fieldType" in given)) return knownField(key, unwrap(given));
  const name = kindField(spelledKind(category), key)?.name ?? (asText(given.label) || key);
  if (given.fieldType === "string" && /^url( \d+)?$/.test(name)) return field(name, unwrap(given), "url");
  // 1Password writes its own concealed fields and one-time secrets as plain strings.
  if (/^otpauth:\/\//i.test(unwrap(given)) || name === "totp") return field(name, unwrap(given), "totp");
  return field(name, unwrap(given), /^pin$|password$/i.test(name) ? "password" : TYPES.get(given.fieldType));
}

function addMain(item: Building, name: "username" | "password" | "notes" | "totp", value: string): void {
  const types = { username: "text", password: "password", notes: "multiline", totp: "totp" } as const;
  if (item[name]) item.fields.push(field(name, value, types[name]));
  else item[name] = value;
}

function addCredential(item: Building, credential: JsonObject): void {
  const { type, id: _id, extensions: _extensions, ...values } = credential;
  if (type === "passkey") {
    item.fields.push(field("passkey", asText(credential)));
  } else if (type === "totp") {
    const [secret = "", issuer, account, algorithm, digits, period] = [
      "secret",
      "issuer",
      "username",
      "algorithm",
      "digits",
      "period",
    ].map((key) => unwrap(values[key]));
    const kind = algorithm === "steam" ? { type: "steam" } : { algorithm };
    addMain(item, "totp", otpauthUri({ secret, issuer, account, digits, period, ...kind }));
  } else if (type === "custom-fields") {
    for (const given of asList(values.fields)) item.fields.push(toField(asText(values.label), given));
  } else {
    for (const [key, given] of Object.entries(values)) {
      if (key === "username" || key === "password") addMain(item, key, unwrap(given));
      else if (key === "content" && type === "note") addMain(item, "notes", unwrap(given));
      else if (key === "url" || key === "urls") item.urls = item.urls.concat(asList(given).map(unwrap));
      else item.fields.push(toField(key, given, CATEGORIES.get(asText(type))));
    }
  }
}

/** Our export keeps an address that must not be filled out of the scope. Each goes back under its own name. */
function withheldAddresses(item: Building): void {
  const taken = new Set(item.fields.filter(({ type }) => type === "url").map(({ name }) => name));
  if (taken.size === 0) return;
  let number = 0;
  for (const url of item.urls.splice(0)) {
    while (taken.has(addressName(number))) number++;
    item.fields.push(field(addressName(number++), url, "url"));
  }
  const isAddress = (one: FieldContent) => Number(one.type === "url");
  item.fields.sort(
    (a, b) => isAddress(b) - isAddress(a) || (isAddress(a) && a.name.localeCompare(b.name, "en", { numeric: true })),
  );
}

/** Adds to `places`, under each item's id, the paths of the collections that list it. */
function listCollections(collections: unknown, parent: string, places: Map<unknown, string[]>): void {
  for (const { title, items, subCollections } of asObjects(collections)) {
    const path = parent + asText(title);
    for (const { item } of asObjects(items)) places.get(item)?.push(path);
    listCollections(subCollections, `${path}/`, places);
  }
}

function readAccount(account: JsonObject, members: Members): Draft[] {
  const sources = requireObjects(account.items, "items");
  const titles = new Map(sources.map(({ id, title }) => [id, asText(title)]));
  const places = new Map(sources.map(({ id }) => [id, [] as string[]]));
  listCollections(account.collections, "", places);

  return sources.map((source) => {
    const [folder, ...otherPlaces] = places.get(source.id) ?? [];
    const scope = asObject(source.scope);
    const credentials = asObjects(source.credentials);
    const kinds = credentials.map(({ type }) => asText(type));
    const title = asText(source.title);
    const item: Building = {
      title,
      folder,
      tags: [...asList(source.tags).map(asText), ...otherPlaces],
      category:
        kinds.includes("basic-auth") && !kinds.includes("ssh-key")
          ? ""
          : kinds.map((kind) => CATEGORIES.get(kind)).find(Boolean),
      favourite: source.favorite === true,
      urls: asList(scope.urls).map(asText),
      fields: asObjects(scope.androidApps).map(({ bundleId }) => field("android app", asText(bundleId), "text")),
      created: source.creationAt,
      updated: source.modifiedAt,
    };
    for (const credential of credentials) {
      if (credential.type === "file") members.attach(undefined, asText(credential.name), title);
      else if (credential.type !== "item-reference") addCredential(item, credential);
      else {
        const target = asObject(credential.reference).item;
        item.fields.push(field("linked item", titles.get(target) ?? asText(target), "text"));
      }
    }
    item.username ||= asText(credentials.find(({ type }) => type === "passkey")?.username);
    withheldAddresses(item);
    const code = item.totp ? -1 : item.fields.findIndex(({ type }) => type === "totp");
    if (code >= 0) item.totp = item.fields.splice(code, 1)[0]?.value;
    // Products mostly repeat a value here, or a masked form of it. Anything else was typed.
    const subtitle = asText(source.subtitle);
    const repeats = subtitle.includes("**") || asText(credentials).includes(JSON.stringify(subtitle).slice(1, -1));
    if (!repeats) item.fields.push(field("subtitle", subtitle, "text"));
    return makeDraft(item);
  });
}

const readCxf: Reader<Input> = ({ json }) => {
  const { major } = asObject(json.version);
  if (typeof major === "number" && major > 1) {
    throw new CofferError("invalid", `this is version ${major} of CXF, and Coffer reads version 1`);
  }
  const members = new Members();
  const accounts = "accounts" in json ? requireObjects(json.accounts, "accounts") : [json];
  const entries = accounts.flatMap((account) => readAccount(account, members));
  return { plaintext: true, entries, skipped: members.report(), warnings: passkeyWarnings(entries) };
};

function isCxf({ json: { accounts, items, exporterRpId } }: Input): boolean {
  const first = (list: unknown) => asObject(asList(list)[0]);
  return exporterRpId !== undefined || "items" in first(accounts) || "credentials" in first(items);
}

export const cxf: Format<Input> = { detect: isCxf, read: readCxf };
