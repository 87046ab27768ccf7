// Keeper's JSON, from its vault or from Keeper Commander.
import { fromBase64, toBase64 } from "../../crypto/bytes.ts";
import { curveKey, toPkcs8 } from "../../kinds/private-key.ts";
import type { Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { field, type Item, makeDraft } from "../items/draft.ts";
import { knownField } from "../items/known-fields.ts";
import { listWarning } from "../report.ts";
import type { Contents, Format, Input } from "../source/input.ts";
import { asList, asObject, asObjects, asText, isObject, type JsonObject, requireObjects } from "../source/json.ts";

/** A type of the user's own keeps its name. */
const CATEGORIES = new Map(
  Object.entries({
    login: "",
    general: "",
    address: "identity",
    bankAccount: "bank account",
    bankCard: "card",
    birthCertificate: "birth certificate",
    contact: "identity",
    databaseCredentials: "database",
    driverLicense: "driving licence",
    encryptedNotes: "note",
    file: "document",
    healthInsurance: "health insurance",
    photo: "document",
    serverCredentials: "server",
    softwareLicense: "software licence",
    sshKeys: "ssh key",
    ssnCard: "social security number",
    wifiCredentials: "wifi",
  }),
);

/** By Keeper's type of field. Others are concealed. */
const TYPES = new Map<string, FieldType>(
  Object.entries({
    text: "text",
    login: "text",
    wifiEncryption: "text",
    isSSIDHidden: "text",
    checkbox: "text",
    multiline: "multiline",
    email: "email",
    oneTimeCode: "totp",
    otp: "totp",
  } as const),
);

/** The parts of a value that is an object, where Keeper's names would mean little by themselves. */
const PARTS = new Map(
  Object.entries({
    first: "first name",
    middle: "middle name",
    last: "last name",
    street1: "address 1",
    street2: "address 2",
    hostName: "hostname",
    cardExpirationDate: "expiration date",
  }),
);

/** Keeper has the key as a JWK. A passkey that is not on P-256 is kept as it came. */
function passkeyJson(given: JsonObject): string {
  const { crv, d } = asObject(given.privateKey);
  const secret = fromBase64(asText(d));
  if (crv !== "P-256" || !secret?.some(Boolean) || secret.length > 32) return asText(given);
  const { credentialId, relyingParty: rpId, userId: userHandle, username } = given;
  return asText({ credentialId, rpId, userHandle, username, key: toBase64(toPkcs8(curveKey("nistp256", secret))) });
}

function valueFields(type: string, label: string, value: unknown): FieldContent[] {
  const name = label || (type === "wifiEncryption" ? "security" : type);
  if (/date$/i.test(type) && typeof value === "number" && value > -6e13 && value < 2e14) {
    return [field(name, new Date(value).toISOString().slice(0, 10), "date")];
  }
  if (!isObject(value)) return [field(name, asText(value), TYPES.get(type))];
  if (type === "phone") {
    return [
      field(
        name,
        [value.number, value.ext && `ext. ${asText(value.ext)}`].filter(Boolean).map(asText).join(" "),
        "phone",
      ),
    ];
  }
  if (type === "securityQuestion") return [field(asText(value.question).slice(0, 200) || name, asText(value.answer))];
  if (type === "passkey") return [field("passkey", passkeyJson(value))];
  return Object.entries(value).map(([key, part]) => {
    const known = knownField(PARTS.get(key) ?? key, asText(part));
    return label ? { ...known, name: `${label} ${known.name}` } : known;
  });
}

/** The values that a record keeps among its custom fields, though they are main ones. */
const MAIN = new Map<string, "username" | "password" | "totp" | "notes">([
  ["login", "username"],
  ["password", "password"],
  ["oneTimeCode", "totp"],
  ["otp", "totp"],
  ["note", "notes"],
]);

/** A key is `$type:label:number`, or in older records just a name. */
function splitKey(key: string): [type: string, label: string] {
  if (key === "TFC:Keeper") return ["oneTimeCode", ""];
  const [, type, label = ""] = /^\$(\w+)(?::(.*))?$/s.exec(key) ?? [];
  const name = label.replace(/:\d+$/, "");
  // Keeper's own apps save a further address and a security answer as text, under these labels.
  if (type === "text" && name === "Website Address") return ["url", ""];
  if (type === "text" && name === "Security Question & Answer") return ["secret", name];
  return type ? [type, name] : ["", key];
}

function readRecord(record: JsonObject): Draft {
  const [folder, ...tags] = asObjects(record.folders).flatMap(
    (place) =>
      // A backslash nests folders, and two stand for one in a name.
      [place.shared_folder, place.folder]
        .filter(Boolean)
        .map((path) => asText(path).replace(/\\\\?/g, (found) => (found === "\\" ? "/" : "\\")))
        .join("/") || [],
  );
  const kind = asText(record.$type);
  const urls = [asText(record.login_url)];
  const fields: FieldContent[] = [];
  const item: Item = {
    title: asText(record.title),
    folder,
    tags,
    category: CATEGORIES.get(kind) ?? kind,
    username: asText(record.login),
    password: asText(record.password),
    notes: asText(record.notes),
    updated: record.last_modified,
    urls,
    fields,
  };
  for (const [key, values] of Object.entries(asObject(record.custom_fields))) {
    const [type, label] = splitKey(key);
    const main = MAIN.get(type);
    for (const value of asList(values)) {
      if (main && !item[main] && (!label || main === "totp")) item[main] = asText(value);
      else if (type === "url") urls.push(asText(value));
      else for (const made of valueFields(type, label, value)) fields.push(made);
    }
  }
  return makeDraft(item);
}

function readKeeper({ json }: Input): Contents {
  const records = requireObjects(json.records, "records");
  const withFiles = records.filter(
    ({ $type, attachments }) => $type === "file" || $type === "photo" || asList(attachments).length > 0,
  );
  const opening = "Keeper's JSON holds no files, so download those of these records from Keeper";
  return {
    plaintext: true,
    entries: records.map(readRecord),
    warnings: listWarning(
      opening,
      withFiles.map(({ title }) => asText(title)),
    ),
  };
}

export const keeperJson: Format<Input> = {
  detect: ({ json }) =>
    Array.isArray(json.records) &&
    ("shared_folders" in json ||
      asObjects(json.records).some((record) =>
        ["$type", "login", "password", "login_url", "custom_fields"].some((key) => key in record),
      )),
  read: readKeeper,
};
