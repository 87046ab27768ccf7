import { fromHex, toBase64, utf8 } from "../../crypto/bytes.ts";
import { randomId } from "../../crypto/random.ts";
import { type ExportedEntry, type FieldContent, isConcealed } from "../../vault/entry.ts";
import { parseOtpauthUri } from "../items/draft.ts";
import { losses } from "../report.ts";
import { asObject, type JsonObject, parseIfJson } from "../source/json.ts";
import type { Exporter } from "../types.ts";
import { hasRichTypes, isFurtherUrl, mainFields } from "./main-fields.ts";

function identifier(hex: string): string {
  return toBase64(fromHex(hex)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function seconds(time: string): number {
  return Math.max(0, Math.floor(Date.parse(time) / 1000));
}

function editable(fieldType: string, value: string | undefined): JsonObject | undefined {
  return value === undefined ? undefined : { fieldType, value };
}

function customField({ name, type, value }: FieldContent): JsonObject {
  const typed =
    type === "email" ||
    (type === "date" && /^\d{4}-\d\d-\d\d$/.test(value)) ||
    (type === "number" && /^-?\d+(\.\d+)?$/.test(value));
  return { fieldType: isConcealed(type) ? "concealed-string" : typed ? type : "string", value, label: name };
}

/** CXF has a place only for time-based codes. Other kinds travel as a concealed field. */
function totpCredential(value = ""): JsonObject | undefined {
  const {
    type = "totp",
    secret,
    issuer,
    account,
    algorithm,
    digits,
    period,
  } = parseOtpauthUri(value) ?? { secret: value };
  const credential = {
    type,
    secret: secret.replace(/[\s=]/g, "").toUpperCase(),
    period: Number(period ?? 30),
    digits: Number(digits ?? 6),
    algorithm: (algorithm ?? "sha1").toLowerCase(),
    issuer: issuer || undefined,
    username: account || undefined,
  };
  const valid = /^[A-Z2-7]+$/.test(credential.secret) && /^sha(1|256|512)$/.test(credential.algorithm);
  return type === "totp" && valid && credential.period > 0 && credential.digits > 0 ? credential : undefined;
}

/** A passkey that came in as CXF can go out as one. */
function passkey({ name, value }: FieldContent): JsonObject | undefined {
  const credential = name === "passkey" ? asObject(parseIfJson(value)) : {};
  return credential.type === "passkey" ? credential : undefined;
}

function toItem(entry: ExportedEntry): JsonObject {
  const totp = totpCredential(mainFields(entry, ["totp"]).values.totp);
  const { values, others } = mainFields(entry, ["username", "password", "url", "notes", ...(totp ? ["totp"] : [])]);
  const urls = [...(values.url ? [values.url] : []), ...others.filter(isFurtherUrl).map(({ value }) => value)];
  const fields = others.filter((field) => !isFurtherUrl(field) && !passkey(field)).map(customField);
  const login = {
    username: editable("string", values.username),
    password: editable("concealed-string", values.password),
  };
  return {
    id: identifier(entry.id),
    creationAt: seconds(entry.created),
    modifiedAt: seconds(entry.updated),
    title: entry.title,
    favorite: entry.favourite === true,
    scope: { urls, androidApps: [] },
    tags: entry.tags,
    credentials: [
      (login.username ?? login.password) && { type: "basic-auth", ...login },
      totp,
      ...others.map(passkey),
      values.notes && { type: "note", content: editable("string", values.notes) },
      fields.length > 0 && { type: "custom-fields", fields },
    ].filter(Boolean),
  };
}

export const writeCxf: Exporter = (entries) => {
  const folders = new Map<string, JsonObject[]>();
  for (const { id, folder } of entries) {
    if (!folders.has(folder)) folders.set(folder, []);
    folders.get(folder)?.push({ item: identifier(id) });
  }
  folders.delete("");
  const collections = Array.from(folders, ([title, items]) => ({ id: identifier(randomId()), title, items }));
  const file = {
    version: { major: 1, minor: 0 },
    // The format wants a domain, and Coffer has none.
    exporterRpId: "coffer.invalid",
    exporterDisplayName: "Coffer",
    timestamp: Math.floor(Date.now() / 1000),
    accounts: [{ id: identifier(randomId()), username: "", email: "", collections, items: entries.map(toItem) }],
  };
  const warnings = losses(
    entries,
    ["attachments", "history", "categories", "icons", "expiry dates", "archived marks"],
    {
      "binary or HTML fields, except as text": hasRichTypes,
    },
  );
  return { bytes: utf8(`${JSON.stringify(file, null, 2)}\n`), warnings };
};
