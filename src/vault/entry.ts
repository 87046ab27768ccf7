// What an entry looks like from outside. Times are ISO 8601 in UTC.

export const FIELD_TYPES = [
  "text",
  "password",
  "url",
  "email",
  "phone",
  "number",
  "date",
  "datetime",
  "time",
  "multiline",
  "html",
  "totp",
  "binary",
] as const;

export type FieldType = (typeof FIELD_TYPES)[number];

/** Whether values of this type are masked until someone asks to see them. */
export function isConcealed(type: FieldType): boolean {
  return type === "password" || type === "totp" || type === "binary";
}

export interface FieldContent {
  name: string;
  type: FieldType;
  /** Opaque: never trimmed, normalised or parsed. A `binary` value is Base64. */
  value: string;
}

export interface Field extends FieldContent {
  /** Unique within its entry, where names may repeat. */
  id: string;
}

export interface Attachment {
  id: string;
  name: string;
  size: number;
  /** Its bytes are not on this device. A sync brings them if another has them. */
  missing?: true;
}

export interface AttachmentContent {
  name: string;
  bytes: Uint8Array;
}

interface Labels {
  /** Segments joined by `/`; empty at the top. */
  folder: string;
  title: string;
  tags: string[];
  category?: string;
  /** `letter:X`, `brand:SLUG`, or `upload:NAME` for the setting `icon:NAME`. */
  icon?: string;
  expires?: string;
  favourite: boolean;
  archived: boolean;
}

interface Identity {
  /** 32 hexadecimal digits. The first eight are the short id. */
  id: string;
  path: string;
  created: string;
  updated: string;
  trashed: boolean;
  hidden: boolean;
}

/** What lists and search show. It holds no concealed value. */
export interface Summary extends Identity, Labels {
  username: string;
  urls: string[];
  conflicted: boolean;
}

/** Two edits to one part of an entry, made apart. */
export interface Conflict {
  /** Names the conflict in `EntryEdit.resolve`. */
  part: string;
  /** The field's or attachment's name, or `title`, `folder` and so on. */
  label: string;
  /** The first is the one in force, on every device. */
  choices: { revision: string; time: string; type: FieldType; value: string }[];
}

export interface Entry extends Identity, Labels {
  fields: Field[];
  attachments: Attachment[];
  conflicts: Conflict[];
}

/** An entry as one revision left it. */
export interface Version {
  /** 1 is the oldest. */
  number: number;
  revision: string;
  time: string;
  action: "created" | "changed" | "trashed" | "restored";
  /** The labels of the parts that it changed. */
  changed: string[];
  entry: Entry;
}

/** A whole entry outside a vault: what an importer makes and an exporter takes. */
export interface Draft extends Partial<Labels> {
  title: string;
  fields: FieldContent[];
  attachments?: AttachmentContent[];
  created?: string;
  updated?: string;
  /** Earlier versions, oldest first. */
  history?: Draft[];
}

export interface ExportedEntry extends Draft {
  id: string;
  folder: string;
  tags: string[];
  attachments: AttachmentContent[];
  created: string;
  updated: string;
}

/**
 * Without an `id` this changes the first field of that name, or adds one. With an `id` it changes
 * that field, or adds one under it. What is left out stays; a new field's type follows from its name.
 */
export type FieldEdit = Partial<Field>;

/** Only what is named changes, so an edit leaves other people's changes alone. `null` clears. */
export interface EntryEdit {
  folder?: string;
  title?: string;
  category?: string | null;
  icon?: string | null;
  expires?: string | null;
  favourite?: boolean;
  archived?: boolean;
  addTags?: string[];
  removeTags?: string[];
  setFields?: FieldEdit[];
  /** Ids or names. */
  removeFields?: string[];
  /** Field ids. Those left out follow in their present order. */
  fieldOrder?: string[];
  /** One that has the name of an existing attachment replaces it. */
  addAttachments?: AttachmentContent[];
  /** Ids or names. */
  removeAttachments?: string[];
  /** Ends conflicts by choosing one side of each. */
  resolve?: { part: string; revision: string }[];
}

/** One step of a change. `id` is an entry's full id. */
export type Operation =
  | { op: "create"; entry: Draft }
  | { op: "edit"; id: string; edit: EntryEdit }
  | { op: "trash"; id: string }
  | { op: "restore"; id: string }
  | { op: "copy"; id: string; folder: string; title: string; withValues: boolean }
  /** Brings back `Version.number` as a new revision. */
  | { op: "revert"; id: string; version: number };

const CONVENTIONAL_TYPES = new Map<string, FieldType>([
  ["username", "text"],
  ["url", "url"],
  ["email", "email"],
  ["notes", "multiline"],
  ["totp", "totp"],
]);

/** The type of a new field whose type nobody gave. An unknown name may well hold a secret. */
export function defaultFieldType(name: string): FieldType {
  return CONVENTIONAL_TYPES.get(name.toLowerCase()) ?? "password";
}

/** The first item with exactly this name, else the first that differs only in case or Unicode form. */
export function findNamed<T extends { name: string }>(items: readonly T[], name: string): T | undefined {
  const wanted = name.normalize().toLowerCase();
  return (
    items.find((item) => item.name === name) ?? items.find((item) => item.name.normalize().toLowerCase() === wanted)
  );
}
