import { fieldEdits, storedField } from "../../kinds/fields.ts";
import { type Draft, type EntryEdit, type FieldEdit, findNamed, type Operation } from "../entry.ts";
import { CofferError } from "../errors.ts";
import { foldPath, joinPath, splitPath } from "../path.ts";
import type { Collection } from "./collection.ts";
import { addDraft, draftOf, editorFor, newEntry } from "./drafts.ts";
import { ambiguous, findAll, type Located, locate, type Match } from "./lookup.ts";
import { type Changes, isTrashed, type State, sameValue, textOf, valueIn } from "./state.ts";
import { recordUndoStep, type UndoStep } from "./undo.ts";
import { stepsOf } from "./versions.ts";
import { fieldsOf } from "./view.ts";

export interface Upsert {
  path: string;
  username?: string;
  alwaysNew?: boolean;
  edit: EntryEdit;
}

function differences(present: State, wanted: State): Changes {
  const parts = [...new Set([...Object.keys(present.parts), ...Object.keys(wanted.parts)])];
  const differing = parts.filter((part) => !sameValue(valueIn(present, part), valueIn(wanted, part)));
  return Object.fromEntries(differing.map((part) => [part, valueIn(wanted, part)]));
}

function storedUsername({ collection, item }: Match): string {
  return findNamed(fieldsOf(collection.open(item).state), "username")?.value ?? "";
}

/** The edit with each field's name read by the entry's kind, so that any spelling reaches the same field. */
function byKind(edit: EntryEdit, state: State | undefined): EntryEdit {
  const category = edit.category === undefined ? state && textOf(state, "category") : (edit.category ?? "");
  const entry = { category, fields: state ? fieldsOf(state) : [] };
  const nameOf = (name: string) => storedField(entry, name)?.name ?? name;
  const setFields = edit.setFields?.flatMap((given): FieldEdit[] => {
    const { id, name, type, value } = given;
    if (id !== undefined || name === undefined) return [given];
    if (type || value === undefined) return [{ ...given, name: nameOf(name) }];
    const edits = fieldEdits(entry, name, value);
    // A year that follows a month must see that month.
    entry.fields = entry.fields.map((field) => ({ ...field, ...edits.find((one) => one.name === field.name) }));
    return edits;
  });
  return { ...edit, setFields, removeFields: edit.removeFields?.map(nameOf) };
}

/** What one command does to entries, gathered so that `undo` can reverse it as a whole. */
export class Change {
  readonly #collections: [Collection, ...Collection[]];
  readonly #revisions: UndoStep["revisions"] = [];
  #touchedHidden = false;

  /** The vault's own collection comes first. New entries go on the last, which is a hidden one if any is open. */
  constructor(collections: [Collection, ...Collection[]]) {
    this.#collections = collections;
  }

  #note({ collection, entry }: Located, revision = entry.state.heads[0]?.id ?? ""): Located {
    if (collection.hidden) this.#touchedHidden = true;
    else this.#revisions.push([entry.id, revision]);
    return { collection, entry };
  }

  #roomyCollection(collection = this.#collections.at(-1) ?? this.#collections[0]): Collection {
    collection.index.checkRoomFor(1);
    return collection;
  }

  create(draft: Draft, on?: Collection): Located {
    const collection = this.#roomyCollection(on);
    const { entry, first } = addDraft(collection, draft);
    return this.#note({ collection, entry }, first);
  }

  /** Returns `target` itself when there is nothing to write. */
  write(target: Located, changes: Changes, trashed = false): Located {
    const { collection, entry } = target;
    if (Object.keys(changes).length === 0 && trashed === isTrashed(entry.state)) return target;
    return this.#note({ collection, entry: collection.commit(entry, changes, { trashed }) });
  }

  #edit(target: Located, edit: EntryEdit): Located {
    return this.write(target, editorFor(target.collection, target.entry).edit(edit).changes);
  }

  #copy({ collection, entry }: Located, { folder, title, withValues }: Extract<Operation, { op: "copy" }>): Located {
    const { created, updated, ...draft } = draftOf(collection, entry.id, entry.state);
    const blank = { fields: draft.fields.map((field) => ({ ...field, value: "" })), attachments: [] };
    return this.create({ ...draft, folder, title, ...(!withValues && blank) }, collection);
  }

  #revert(target: Located, version: number): Located {
    const { collection, entry } = target;
    const steps = stepsOf(collection.history(entry));
    const wanted = steps[version - 1]?.after;
    if (wanted) return this.write(target, differences(entry.state, wanted));
    const path = joinPath(textOf(entry.state, "folder"), textOf(entry.state, "title"));
    throw new CofferError("not-found", `"${path}" has no version ${version}: its versions are 1 to ${steps.length}`);
  }

  apply(operation: Operation): Located {
    if (operation.op === "create") return this.create(operation.entry);
    const target = locate(this.#collections, operation.id);
    switch (operation.op) {
      // An edit also brings an entry back from the trash, just as it would beat a delete made apart.
      case "edit":
        return this.#edit(target, operation.edit);
      case "trash":
      case "restore":
        return this.write(target, {}, operation.op === "trash");
      case "copy":
        return this.#copy(target, operation);
      case "revert":
        return this.#revert(target, operation.version);
    }
  }

  /** Updates the entry at a path, or creates one. It never takes over another account's entry. */
  upsert({ path, username, alwaysNew, edit }: Upsert): Located & { outcome: "created" | "updated" | "unchanged" } {
    const find = (username?: string) => (alwaysNew ? [] : findAll(this.#collections, { entry: path, username }));
    const listed = find(username);
    // The index lacks a user name that is concealed. An entry without any is nobody else's: it gets this one.
    const unlisted = listed.length > 0 || username === undefined ? [] : find("");
    const withName = (name = "") => unlisted.filter((match) => foldPath(storedUsername(match)) === foldPath(name));
    const theirs = [...listed, ...withName(username)];
    const matches = theirs.length > 0 ? theirs : withName("");
    const named = username !== undefined && theirs.length === 0 ? [{ name: "username", value: username }] : [];
    const whole = { ...edit, setFields: [...named, ...(edit.setFields ?? [])] };
    const [match, ...others] = matches;
    if (others.length > 0) throw ambiguous(path, matches);
    if (match) {
      const before = { collection: match.collection, entry: match.collection.open(match.item) };
      const after = this.#edit(before, byKind(whole, before.entry.state));
      return { ...after, outcome: after === before ? "unchanged" : "updated" };
    }
    const [collection, blank, time] = [this.#roomyCollection(), newEntry(), Date.now()];
    const { changes } = editorFor(collection, blank).edit({ ...splitPath(path), ...byKind(whole, undefined) });
    const entry = collection.commit(blank, { ...changes, created: time }, { time });
    return { ...this.#note({ collection, entry }), outcome: "created" };
  }

  /** `label` is shown by `undo`. It must name no entry, because the step outlives hiding and purging. */
  finish(label: string): void {
    const { records } = this.#collections[0];
    if (this.#touchedHidden) recordUndoStep(records, { label: "a change to hidden entries", revisions: [] });
    else if (this.#revisions.length > 0) recordUndoStep(records, { label, revisions: this.#revisions });
  }
}
