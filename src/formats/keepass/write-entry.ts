// One of Coffer's entries as KeePass XML.
import { toBase64, utf8 } from "../../crypto/bytes.ts";
import { type Draft, type FieldContent, findNamed, isConcealed } from "../../vault/entry.ts";
import { fromUnixTime } from "./binary.ts";
import { type AgentKey, HIDE_ENTRY, integrationFields, isNeverFilled } from "./integration.ts";
import { joinTags, LAYOUT_KEY, type Layout, STANDARD_KEYS, wholeSeconds, writeLayout } from "./layout.ts";
import { toOtpString } from "./one-time.ts";
import type { Mask } from "./protection.ts";
import { hasPlaceholder, hasReference } from "./references.ts";
import { textElement, xmlSafe } from "./xml.ts";

export interface WriteContext {
  mask: Mask;
  /** Each attachment's position in the file. */
  positions: Map<Uint8Array, number>;
  /** By an entry's `icon`, the id of its picture in the file. */
  icons: Map<string, string>;
  agentKeys: Map<Draft, AgentKey>;
  /** For an entry that has no times. */
  now: string;
}

const RESERVED_KEYS = ["Title", "otp", ...STANDARD_KEYS.values()];

/** KeePass allows each key once in an entry. */
function keyMaker(reserved: string[]): (name: string) => string {
  const taken = new Set(reserved);
  const counts = new Map<string, number>();
  return (name) => {
    const safe = xmlSafe(name);
    let key = safe;
    while (taken.has(key)) {
      counts.set(safe, (counts.get(safe) ?? 1) + 1);
      key = `${safe} (${counts.get(safe)})`;
    }
    taken.add(key);
    return key;
  };
}

function stringElement(key: string, value: string, concealed: boolean, mask: Mask): string {
  // A protected value is Base64, so it can hold the characters that XML cannot.
  const protect = concealed || xmlSafe(value) !== value;
  const content = protect
    ? `<Value Protected="True">${toBase64(mask(utf8(value)))}</Value>`
    : textElement("Value", value);
  return `<String>${textElement("Key", key)}${content}</String>`;
}

export function timesElement(created: string, updated: string, expires?: string): string {
  const time = (name: string, value: string) => `<${name}>${toBase64(fromUnixTime(wholeSeconds(value)))}</${name}>`;
  const times = [
    time("CreationTime", created),
    time("LastModificationTime", updated),
    time("LastAccessTime", updated),
    time("ExpiryTime", expires ?? updated),
    `<Expires>${expires ? "True" : "False"}</Expires><UsageCount>0</UsageCount>`,
    time("LocationChanged", created),
  ];
  return `<Times>${times.join("")}</Times>`;
}

/** Whether a reader would replace some of the entry's text. */
export function hasPlaceholders({ title, fields }: Draft): boolean {
  const credentials = ["username", "password"].map((name) => findNamed(fields, name)?.value ?? "");
  return credentials.some(hasPlaceholder) || hasReference(title) || fields.some(({ value }) => hasReference(value));
}

/** The field whose codes KeePassXC will show. */
export function mainOneTimeField({ fields }: Draft): FieldContent | undefined {
  const secrets = fields.filter(({ type }) => type === "totp");
  return findNamed(secrets, "totp") ?? secrets[0];
}

function writeStrings(draft: Draft, mask: Mask): { xml: string } & Pick<Layout, "fields" | "otpFrom"> {
  let xml = stringElement("Title", draft.title, false, mask);
  const keys = new Map<FieldContent, string>();
  for (const [name, key] of STANDARD_KEYS) {
    const main = findNamed(draft.fields, name);
    if (main) keys.set(main, key);
    else xml += stringElement(key, "", key === "Password", mask);
  }
  const oneTime = mainOneTimeField(draft);
  const otp = oneTime && toOtpString(oneTime.value, draft.title);
  if (oneTime && otp === oneTime.value && !keys.has(oneTime)) keys.set(oneTime, "otp");

  const added = integrationFields(draft);
  const makeKey = keyMaker([...RESERVED_KEYS, ...added.map(({ name }) => name)]);
  let otpFrom: string | undefined;
  const fields = draft.fields.map((field): Layout["fields"][number] => {
    const key = keys.get(field) ?? makeKey(field.name);
    xml += stringElement(key, field.value, isConcealed(field.type), mask);
    if (field === oneTime && otp && key !== "otp") {
      xml += stringElement("otp", otp, true, mask);
      otpFrom = key;
    }
    return [key, field.type, key === field.name ? undefined : field.name];
  });
  for (const { name, type, value } of added) xml += stringElement(name, value, isConcealed(type), mask);
  return { xml, fields, otpFrom };
}

/** `folder` is where its group puts it. Earlier versions share the entry's `uuid`. */
export function entryElement(draft: Draft, uuid: string, folder: string, context: WriteContext): string {
  const { xml: strings, fields, otpFrom } = writeStrings(draft, context.mask);
  const makeKey = keyMaker([]);
  const attachments = (draft.attachments ?? []).map((attachment) => ({ ...attachment, key: makeKey(attachment.name) }));
  const { category, icon, created, updated, expires, tags = [] } = draft;
  const agentKey = context.agentKeys.get(draft);
  const layout: Layout = {
    ...{ fields, otpFrom, category, icon, created, updated, expires },
    attachments: attachments.length > 0 ? attachments.map(({ key, name }) => [key, name]) : undefined,
    agentKey: agentKey?.fingerprint,
    literal: hasPlaceholders(draft) || undefined,
    folder: (draft.folder ?? "") === folder ? undefined : (draft.folder ?? ""),
    tags: tags.length > 0 ? tags : undefined,
    favourite: draft.favourite || undefined,
    archived: draft.archived || undefined,
  };
  const binaries = [
    ...attachments,
    ...(agentKey?.attachments ?? []).map(({ name, bytes }) => ({ key: name, bytes })),
  ].map(
    ({ key, bytes }) => `<Binary>${textElement("Key", key)}<Value Ref="${context.positions.get(bytes)}"/></Binary>`,
  );
  const history = (draft.history ?? []).map((old) => entryElement({ ...old, history: [] }, uuid, folder, context));
  const picture = context.icons.get(icon ?? "");
  const item = (key: string, value: string) => `<Item><Key>${key}</Key>${textElement("Value", value)}</Item>`;
  return [
    `<Entry><UUID>${uuid}</UUID><IconID>0</IconID>${picture ? textElement("CustomIconUUID", picture) : ""}`,
    textElement("Tags", joinTags(tags)),
    timesElement(created ?? updated ?? context.now, updated ?? context.now, expires),
    strings,
    binaries.join(""),
    "<AutoType><Enabled>True</Enabled><DataTransferObfuscation>0</DataTransferObfuscation></AutoType>",
    `<CustomData>${item(LAYOUT_KEY, writeLayout(layout))}${isNeverFilled(draft) ? item(HIDE_ENTRY, "true") : ""}</CustomData>`,
    history.length > 0 ? `<History>${history.join("")}</History>` : "",
    "</Entry>",
  ].join("");
}
