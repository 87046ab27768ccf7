// One KeePass entry as one of Coffer's.
import { fromBase64 } from "../../crypto/bytes.ts";
import {
  type AttachmentContent,
  type Draft,
  defaultFieldType,
  type FieldContent,
  isConcealed,
} from "../../vault/entry.ts";
import { field, plainDraft } from "../items/draft.ts";
import { inKind } from "../items/in-kind.ts";
import type { KeePassEntry, KeePassString } from "./database.ts";
import { HIDE_ENTRY, joinFields, withoutAgentKey } from "./integration.ts";
import { joinTags, type Layout, STANDARD_KEYS, splitTags, wholeSeconds } from "./layout.ts";
import { findOneTimeSecrets, toOtpString } from "./one-time.ts";
import { xmlSafe } from "./xml.ts";

type Strings = Map<string, KeePassString>;

/** An entry with what it refers to looked up. */
export interface Resolved {
  entry: KeePassEntry;
  layout: Layout | undefined;
  folder: string;
  /** Emptied as they become fields. */
  strings: Strings;
  attachments: AttachmentContent[];
  icon: string | undefined;
}

const TIMES = ["created", "updated", "expires"] as const;
/** Further addresses, as Keepass2Android and KeePassXC name them. */
const MORE_URLS = /^(KP2A_URL|URL)(_\d+)?$/;
/** Secret whether or not their writer protected them. */
const SECRET_KEYS = /^(TimeOtp|HmacOtp)-Secret|^KPEX_PASSKEY_PRIVATE_KEY/;

function takeString(strings: Strings, key: string): KeePassString | undefined {
  const string = strings.get(key);
  strings.delete(key);
  return string;
}

function takeFields(strings: Strings, title: string): FieldContent[] {
  const user = strings.get("UserName");
  const label = { issuer: title, account: user?.concealed ? undefined : user?.value };
  const secrets = findOneTimeSecrets((key) => strings.get(key)?.value, label);
  const fields: FieldContent[] = [];
  for (const [name, key] of STANDARD_KEYS) {
    const string = takeString(strings, key);
    if (string?.value)
      fields.push({ name, type: string.concealed ? "password" : defaultFieldType(name), value: string.value });
  }
  secrets.forEach(({ value, keys }, index) => {
    fields.push(field(index === 0 ? "totp" : `totp ${index + 1}`, value, "totp"));
    for (const key of keys) strings.delete(key);
  });
  for (const [key, { value, concealed }] of strings) {
    fields.push(
      field(key, value, concealed || SECRET_KEYS.test(key) ? "password" : MORE_URLS.test(key) ? "url" : "text"),
    );
  }
  return fields;
}

function takeLaidOutFields(strings: Strings, layout: Layout, title: string): FieldContent[] {
  const source = layout.otpFrom === undefined ? undefined : strings.get(layout.otpFrom);
  const otp = source && takeString(strings, "otp");
  if (layout.otpFrom !== undefined && source && otp?.value && otp.value !== toOtpString(source.value, title)) {
    strings.set(layout.otpFrom, otp);
  }
  return layout.fields.flatMap(([key, type, name = key]) => {
    const string = takeString(strings, key);
    if (!string) return [];
    const { value } = string;
    // A value that XML cannot hold is written protected, whatever its type.
    const concealedSince = string.concealed && !isConcealed(type) && xmlSafe(value) === value;
    const fits = !concealedSince && (type !== "binary" || fromBase64(value));
    return [{ name: name || "field", type: fits ? type : "password", value }];
  });
}

function orderAttachments(attachments: AttachmentContent[], layout: Layout): AttachmentContent[] {
  const byKey = new Map(attachments.map((attachment) => [attachment.name, attachment]));
  const listed = (layout.attachments ?? []).flatMap(([key, name]) => {
    const attachment = byKey.get(key);
    byKey.delete(key);
    return attachment ? [{ name, bytes: attachment.bytes }] : [];
  });
  return [...listed, ...byKey.values()];
}

/** Coffer's own names come back exactly, where another product's are tidied. */
function restoreLabels(draft: Draft, { entry, folder }: Resolved, layout: Layout, title: string): void {
  if (title) draft.title = title;
  if (folder) draft.folder = folder;
  const sorted = (tags: string) => splitTags(tags).sort().join(";");
  if (layout.tags && sorted(joinTags(layout.tags)) === sorted(entry.tags)) draft.tags = layout.tags;
  for (const key of TIMES) {
    const [exact, stored] = [layout[key], entry[key]];
    // A time before 1970 is read as none.
    if (exact && (stored ? wholeSeconds(stored) === wholeSeconds(exact) : wholeSeconds(exact) <= 0)) draft[key] = exact;
  }
}

export function toDraft(resolved: Resolved): Draft {
  const { entry, layout, folder, strings, attachments } = resolved;
  const title = takeString(strings, "Title")?.value ?? "";
  const fields = layout ? takeLaidOutFields(strings, layout, title) : [];
  const shown = (key: string) => (strings.get(key)?.concealed ? "" : (strings.get(key)?.value ?? ""));
  const { category, favourite, archived } = layout ?? {};
  const draft = plainDraft({
    // The user name and the address serve only to title an entry that has no title.
    ...{ title, username: shown("UserName"), urls: [shown("URL")] },
    ...{ folder, category, icon: resolved.icon ?? layout?.icon, favourite, archived },
    tags: splitTags(entry.tags),
    attachments: layout ? orderAttachments(withoutAgentKey(attachments, layout.agentKey), layout) : attachments,
  });
  const settings = entry.settings.map(([name, value]) => field(name, value, "text"));
  const hidden = entry.customData.some(([key, value]) => key === HIDE_ENTRY && value === "true");
  draft.fields = joinFields(fields, [...takeFields(strings, title), ...settings], hidden);
  for (const key of TIMES) if (entry[key]) draft[key] = entry[key];
  if (!layout) return inKind(draft);
  restoreLabels(draft, resolved, layout, title);
  return draft;
}
