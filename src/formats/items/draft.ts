// What every reader shares in turning an item of its source into an entry.
import { type MatchRule, ruleField } from "../../kinds/addresses.ts";
import type { Draft, FieldContent, FieldType } from "../../vault/entry.ts";
import { CofferError } from "../../vault/errors.ts";
import { inKind } from "./in-kind.ts";

export interface Item extends Partial<Omit<Draft, "created" | "updated" | "expires">> {
  username?: string;
  password?: string;
  urls?: string[];
  /** By address, for those that are not matched in the usual way. */
  matches?: Record<string, MatchRule | undefined>;
  notes?: string;
  totp?: string;
  /** In any form that `isoTime` reads. */
  created?: unknown;
  updated?: unknown;
  expires?: unknown;
}

/** A field whose type the source does not give may well hold a secret, so it is concealed. */
export function field(name: string, value: string, type: FieldType = "password"): FieldContent {
  return { name: name || "field", type: type === "text" && value.includes("\n") ? "multiline" : type, value };
}

export function addressName(index: number): string {
  return index === 0 ? "url" : `url ${index + 1}`;
}

const YEAR_10000 = 253_402_300_800_000;

/** Reads ISO 8601 (UTC unless it has a zone) and Unix time in seconds, milliseconds or microseconds. */
export function isoTime(value: unknown): string | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  const text = String(value).trim();
  let time = Number.NaN;
  if (/^\d+(\.\d+)?$/.test(text)) {
    const count = Number(text);
    time = count < 1e11 ? count * 1000 : count < 1e14 ? count : count / 1000;
  } else if (/^\d{4}-\d\d-\d\d/.test(text)) {
    time = Date.parse(text.replace(" ", "T") + (/^.{11}[\d:.]+$/.test(text) ? "Z" : ""));
  }
  return time > 0 && time < YEAR_10000 ? new Date(time).toISOString() : undefined;
}

const LONGEST_FALLBACK = 200;

function fallbackTitle({ urls = [], username }: Item): string {
  const url = urls.find(Boolean)?.slice(0, 2048).trim();
  const host = url?.replace(/^[a-z][\w+.-]*:\/\/([^/?#]*@)?/i, "").split(/[/?#]/, 1)[0];
  return (host || username?.trim() || "Untitled").slice(0, LONGEST_FALLBACK);
}

function trimSlashes(folder: string): string {
  let end = folder.length;
  while (folder[end - 1] === "/") end--;
  return folder.slice(0, end).replace(/^\/+/, "");
}

/**
 * The entry for an item, in its kind. `category` may be any spelling of a kind, and the fields may have their
 * source's names. An item without a category is a login or a note, by what it holds.
 */
export function makeDraft(item: Item): Draft {
  return inKind(plainDraft(item));
}

/** The main values get the conventional names and come first. Empty values are left out, and there is always a title. */
export function plainDraft(item: Item): Draft {
  const fields: FieldContent[] = [];
  if (item.username) fields.push({ name: "username", type: "text", value: item.username });
  if (item.password) fields.push({ name: "password", type: "password", value: item.password });
  item.urls?.filter(Boolean).forEach((value, index) => {
    const name = addressName(index);
    fields.push({ name, type: "url", value });
    const rule = item.matches && Object.hasOwn(item.matches, value) && item.matches[value];
    if (rule) fields.push(ruleField(name, rule));
  });
  if (item.totp) fields.push({ name: "totp", type: "totp", value: item.totp });
  if (item.notes) fields.push({ name: "notes", type: "multiline", value: item.notes });
  for (const other of item.fields ?? []) if (other.value !== "") fields.push(other);

  const draft: Draft = { title: item.title?.trim() ? item.title : fallbackTitle(item), fields };
  if (item.folder) draft.folder = trimSlashes(item.folder);
  if (item.tags?.length) draft.tags = [...new Set(item.tags.filter(Boolean))];
  if (item.category) draft.category = item.category;
  if (item.icon) draft.icon = item.icon;
  if (item.favourite) draft.favourite = true;
  if (item.archived) draft.archived = true;
  if (item.attachments?.length) draft.attachments = item.attachments;
  if (item.history?.length) draft.history = item.history;
  for (const key of ["created", "updated", "expires"] as const) {
    const time = isoTime(item[key]);
    if (time) draft[key] = time;
  }
  return draft;
}

const MOST_OLD_FIELDS = 100_000;

/** Earlier passwords, in any order, as earlier versions of the entry. */
export function withOldPasswords(item: Item, old: { password: string; time: unknown }[]): Item {
  // Each version repeats every field, so a small file could ask for any amount of memory.
  if (old.length * (item.fields?.length ?? 0) > MOST_OLD_FIELDS) {
    throw new CofferError("limit", `the history of ${item.title} has more than the limit of ${MOST_OLD_FIELDS} fields`);
  }
  const history = old
    .map(({ password, time }) => makeDraft({ ...item, attachments: [], password, updated: time }))
    .sort((a, b) => (a.updated ?? "").localeCompare(b.updated ?? ""));
  return { ...item, history };
}

export interface OtpParameters {
  /** `totp` unless given; also `hotp` or `steam`. */
  type?: string;
  /** Base32. */
  secret: string;
  issuer?: string;
  account?: string;
  algorithm?: string;
  digits?: string | number;
  period?: string | number;
  counter?: string | number;
}

/** Percent-encodes by way of UTF-8, where `encodeURIComponent` would throw on half a surrogate pair. */
function encodeComponent(text: string): string {
  return new URLSearchParams({ "": text }).toString().slice(1).replaceAll("+", "%20");
}

export function otpauthUri({ type, secret, issuer, account, algorithm, ...numbers }: OtpParameters): string {
  const label = [issuer, account].flatMap((part) => (part ? [encodeComponent(part)] : [])).join(":");
  const parameters = {
    secret: secret.replace(/[\s=]/g, ""),
    issuer,
    algorithm: algorithm?.toUpperCase().replace(/HMAC|-/g, ""),
    ...numbers,
  };
  const query = Object.entries(parameters)
    .filter(([, value]) => value !== undefined && value !== "")
    .map(([name, value]) => `${name}=${encodeComponent(String(value))}`);
  return `otpauth://${encodeComponent(type || "totp")}/${label}?${query.join("&")}`;
}

function decodeComponent(text: string): string {
  return new URLSearchParams(`=${text.replaceAll("+", "%2B").replaceAll("&", "%26")}`).get("") ?? "";
}

export function parseOtpauthUri(uri: string): OtpParameters | undefined {
  const [, type, label = "", query] = /^otpauth:\/\/(\w+)(?:\/([^?]*))?\?(.*)$/i.exec(uri) ?? [];
  const parameters = new Map([...new URLSearchParams(query)].map(([name, value]) => [name.toLowerCase(), value]));
  const secret = parameters.get("secret");
  if (!type || !secret) return undefined;
  const named = parameters.get("issuer");
  const words = decodeComponent(label);
  // An issuer may itself hold a colon.
  const colon = named && words.startsWith(`${named}:`) ? named.length : words.indexOf(":");
  return {
    type: parameters.get("encoder") === "steam" ? "steam" : type.toLowerCase(),
    secret,
    issuer: named || words.slice(0, Math.max(colon, 0)),
    account: words.slice(colon + 1).trim(),
    algorithm: parameters.get("algorithm"),
    digits: parameters.get("digits"),
    period: parameters.get("period"),
    counter: parameters.get("counter"),
  };
}
