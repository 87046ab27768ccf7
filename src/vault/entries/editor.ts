import { toHex, utf8 } from "../../crypto/bytes.ts";
import { hash } from "../../crypto/key.ts";
import { randomId } from "../../crypto/random.ts";
import {
  type AttachmentContent,
  type Draft,
  defaultFieldType,
  type EntryEdit,
  type FieldEdit,
  findNamed,
} from "../entry.ts";
import { CofferError } from "../errors.ts";
import { checkSize, LIMITS } from "../limits.ts";
import { foldPath } from "../path.ts";
import type { Json } from "../types.ts";
import { contentHash } from "./blobs.ts";
import { ATTACHMENT, FIELD, type StoredAttachment, TAG } from "./parts.ts";
import { type Changes, rivals, type State, sameValue, textOf, valueIn, writesOf } from "./state.ts";
import { asExpiry, checkField, checkName, checkPath } from "./validate.ts";
import { attachmentsOf, fieldsOf, partsOfKind, tagsOf } from "./view.ts";

const CONVENTIONAL_NAMES = ["username", "password", "url", "notes", "totp"];

type Named = { id: string; name: string };

function pick<T extends Named>(what: string, items: T[], idOrName: string): T {
  const item = findNamed(items, idOrName) ?? items.find(({ id }) => id === idOrName);
  if (!item) throw new CofferError("not-found", `the entry has no ${what} "${idOrName}"`);
  return item;
}

const usualIds = new Map<string, string>();

/** The id follows from the name where it can. So two devices that add "pin" apart meet in a conflict, not in twins. */
function freeId(name: string, isTaken: (id: string) => boolean): string {
  const id = usualIds.get(name) ?? toHex(hash(utf8(name)).subarray(0, 6));
  if (CONVENTIONAL_NAMES.includes(name)) usualIds.set(name, id);
  return isTaken(id) ? randomId() : id;
}

/** Turns edits and drafts into the parts that change. */
export class Editor {
  readonly changes: Changes = {};
  readonly #state: State | undefined;
  readonly #putBlob: (bytes: Uint8Array) => string;

  constructor(state: State | undefined, putBlob: (bytes: Uint8Array) => string) {
    this.#state = state;
    this.#putBlob = putBlob;
  }

  #value(part: string): Json {
    return Object.hasOwn(this.changes, part) ? (this.changes[part] ?? null) : valueIn(this.#state, part);
  }

  /** Writing the winner's value again is a change only while there is a conflict, which it ends. */
  #set(part: string, value: Json): void {
    const same = sameValue(valueIn(this.#state, part), value) && rivals(this.#state, part).length === 0;
    if (!same) this.changes[part] = value;
    else if (part in this.changes) delete this.changes[part];
  }

  #setLabels(labels: Pick<EntryEdit, "folder" | "title" | "category" | "icon" | "expires" | "favourite" | "archived">) {
    const { folder, title, category, icon, expires } = labels;
    if (folder !== undefined || title !== undefined || !this.#state) {
      checkPath(folder ?? textOf(this.#state, "folder"), title ?? textOf(this.#state, "title"));
    }
    // The top folder is a value, not a removal, or a move there would lose to any other without a conflict.
    if (folder !== undefined) this.#set("folder", folder);
    if (title !== undefined) this.#set("title", title);
    for (const [part, text] of Object.entries({ category, icon, expires: expires && asExpiry(expires) })) {
      if (text !== undefined) this.#set(part, text ? checkName(`the ${part}`, text) : null);
    }
    for (const part of ["favourite", "archived"] as const) {
      if (labels[part] !== undefined) this.#set(part, labels[part] ? true : null);
    }
  }

  #addTags(tags: string[]): void {
    if (tags.length === 0) return;
    let position = partsOfKind<number>(this.#state, TAG).reduce((last, [, at]) => Math.max(last, at), 0);
    for (const tag of tags) if (this.#value(TAG + checkName("a tag", tag)) === null) this.#set(TAG + tag, ++position);
  }

  #setField(id: string, edit: FieldEdit): string {
    const before = (this.#value(FIELD + id) ?? {}) as FieldEdit;
    const name = checkName("a field's name", edit.name ?? before.name);
    const field = {
      name,
      type: edit.type ?? before.type ?? defaultFieldType(name),
      value: edit.value ?? before.value ?? "",
    };
    // A type that a later version wrote is carried along unless the edit gives one.
    checkField(edit.type || field.type === "binary" ? field : { ...field, type: "text" });
    this.#set(FIELD + id, { ...before, ...field });
    return name;
  }

  #setOrder(ids: string[], before: Named[]): void {
    const present = new Set(ids);
    const unchanged = before.map(({ id }) => id).filter((id) => present.has(id));
    if (ids.some((id, position) => id !== unchanged[position])) this.#set("order", ids);
  }

  #setAttachment(id: string, { name, bytes }: AttachmentContent, position: number): void {
    checkSize(`the attachment "${checkName("an attachment's name", name)}"`, bytes.length, LIMITS.attachment);
    const before = this.#value(ATTACHMENT + id) as StoredAttachment | null;
    const digest = contentHash(bytes);
    // What a later version noted about the bytes holds as long as they do.
    const stored =
      before?.hash === digest ? before : { name, size: bytes.length, blob: this.#putBlob(bytes), hash: digest };
    this.#set(ATTACHMENT + id, { ...stored, name, position: before?.position ?? position });
  }

  #editFields({ removeFields = [], setFields = [], fieldOrder = [] }: EntryEdit): void {
    const before = fieldsOf(this.#state);
    let fields: Named[] = before.map(({ id, name }) => ({ id, name }));
    const removed = removeFields.map((wanted) => pick("field", fields, wanted));
    for (const { id } of removed) this.#set(FIELD + id, null);
    fields = fields.filter((field) => !removed.includes(field));
    for (const edit of setFields) {
      const found =
        edit.id === undefined ? findNamed(fields, edit.name ?? "") : fields.find(({ id }) => id === edit.id);
      if (found) {
        found.name = this.#setField(found.id, edit.id === undefined ? { ...edit, name: found.name } : edit);
        continue;
      }
      const id = edit.id ?? freeId(edit.name ?? "", (id) => fields.some((field) => field.id === id));
      fields.push({ id, name: this.#setField(id, edit) });
    }
    const ids = new Set(fields.map(({ id }) => id));
    this.#setOrder([...new Set([...fieldOrder.filter((id) => ids.has(id)), ...ids])], before);
  }

  #editAttachments({ removeAttachments = [], addAttachments = [] }: EntryEdit): void {
    const before = attachmentsOf(this.#state);
    const removed = removeAttachments.map((wanted) => pick("attachment", before, wanted));
    for (const { id } of removed) this.#set(ATTACHMENT + id, null);
    const kept: Named[] = before.filter((attachment) => !removed.includes(attachment));
    let position = before.at(-1)?.position ?? 0;
    // The last of a name wins. Storing an earlier one would leave bytes that no revision names, and no purge finds.
    for (const content of new Map(addAttachments.map((added) => [added.name, added])).values()) {
      const id =
        kept.find(({ name }) => name === content.name)?.id ??
        freeId(content.name, (id) => kept.some((other) => other.id === id));
      kept.push({ id, name: content.name });
      this.#setAttachment(id, content, ++position);
    }
  }

  /** Changes what the edit names, and nothing else. */
  edit(edit: EntryEdit): this {
    for (const { part, revision } of edit.resolve ?? []) {
      const chosen = writesOf(this.#state, part).find(({ id }) => id === revision);
      if (!chosen) throw new CofferError("not-found", "that conflict has changed or been resolved meanwhile");
      this.#set(part, chosen.value);
    }
    this.#setLabels(edit);
    const unwanted = edit.removeTags?.map(foldPath) ?? [];
    for (const tag of tagsOf(this.#state)) if (unwanted.includes(foldPath(tag))) this.#set(TAG + tag, null);
    this.#addTags(edit.addTags ?? []);
    this.#editFields(edit);
    this.#editAttachments(edit);
    return this;
  }

  /** Gives each item the id of the next existing one with its name, and removes those left over. */
  #pair<T extends { name: string }>(prefix: string, existing: Named[], items: T[]): [id: string, item: T][] {
    const unpaired = [...existing];
    const taken = new Set(existing.map(({ id }) => id));
    const pairs = items.map((item): [string, T] => {
      const at = unpaired.findIndex(({ name }) => name === item.name);
      const id = (at >= 0 && unpaired.splice(at, 1)[0]?.id) || freeId(item.name, (id) => taken.has(id));
      taken.add(id);
      return [id, item];
    });
    for (const { id } of unpaired) this.#set(prefix + id, null);
    return pairs;
  }

  /** Makes the entry equal to the draft. */
  assign(draft: Draft): this {
    const { folder = "", title, category = null, icon = null, expires = null, tags = [] } = draft;
    const { favourite = false, archived = false } = draft;
    this.#setLabels({ folder, title, category, icon, expires, favourite, archived });
    for (const tag of tagsOf(this.#state)) if (!tags.includes(tag)) this.#set(TAG + tag, null);
    this.#addTags(tags);
    const before = fieldsOf(this.#state);
    const fields = this.#pair(FIELD, before, draft.fields);
    for (const [id, field] of fields) this.#setField(id, field);
    this.#setOrder(
      fields.map(([id]) => id),
      before,
    );
    const attachments = this.#pair(ATTACHMENT, attachmentsOf(this.#state), draft.attachments ?? []);
    for (const [position, [id, content]] of attachments.entries()) this.#setAttachment(id, content, position);
    return this;
  }
}
