// What KeePass has no place for travels in an entry's custom data, so that an export comes back as it left.
// It holds no field's value. Each part counts only while the entry still agrees with it, so edits in KeePass win.
import * as v from "valibot";
import { FIELD_TYPES } from "../../vault/entry.ts";
import { xmlSafe } from "./xml.ts";

export const LAYOUT_KEY = "Coffer";

const optionalText = v.optional(v.string());
const optionalFlag = v.optional(v.boolean());

const layoutSchema = v.object({
  /** In order. The name is given where it is not the key. */
  fields: v.array(v.tuple([v.string(), v.picklist(FIELD_TYPES), optionalText])),
  /** Keys and names, in order. */
  attachments: v.optional(v.array(v.tuple([v.string(), v.string()]))),
  /** The key of the field from which `otp` was worked out. */
  otpFrom: optionalText,
  /** The fingerprint of the SSH key that was attached for KeePassXC's agent. */
  agentKey: optionalText,
  /** The values hold no references, whatever they look like. */
  literal: optionalFlag,
  folder: optionalText,
  tags: v.optional(v.array(v.string())),
  category: optionalText,
  icon: optionalText,
  favourite: optionalFlag,
  archived: optionalFlag,
  /** KeePass keeps whole seconds. */
  created: optionalText,
  updated: optionalText,
  expires: optionalText,
});

export type Layout = v.InferOutput<typeof layoutSchema>;

export function readLayout(customData: [key: string, value: string][]): Layout | undefined {
  const text = customData.find(([key]) => key === LAYOUT_KEY)?.[1];
  try {
    return text === undefined ? undefined : v.parse(layoutSchema, JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function writeLayout(layout: Layout): string {
  const fields = layout.fields.map((field) => field.filter((part) => part !== undefined));
  return xmlSafe(JSON.stringify({ ...layout, fields }), (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}

/** KeePass's standard strings, by the name of the field that each is. */
export const STANDARD_KEYS = new Map([
  ["username", "UserName"],
  ["password", "Password"],
  ["url", "URL"],
  ["notes", "Notes"],
]);

export function splitTags(text: string): string[] {
  return [...new Set(text.split(/[;,\t]/).map((tag) => tag.trim()))].filter(Boolean);
}

export function joinTags(tags: string[]): string {
  return splitTags(tags.map((tag) => xmlSafe(tag).replace(/[;,\t]/g, " ")).join(";")).join(";");
}

export function wholeSeconds(time: string): number {
  return Math.floor(Date.parse(time) / 1000);
}
