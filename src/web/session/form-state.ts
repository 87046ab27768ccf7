// What the editor holds. The session keeps it across a lock.
import type { Attachment, AttachmentContent, Entry, Field } from "../../vault/entry.ts";
import type { Template } from "./settings.ts";

export interface FormField extends Field {
  /** It came from a template, and is saved only if it is given a value. */
  offered?: boolean;
}

/** Empty text stands for what an entry lacks. */
export interface EntryForm {
  title: string;
  folder: string;
  category: string;
  icon: string;
  expires: string;
  tags: string[];
  fields: FormField[];
  attachments: Attachment[];
  newFiles: AttachmentContent[];
}

/** An entry with its concealed values, what a new one starts from, or a form that a lock has interrupted. */
export type Editing = { entry: Entry } | { template: Template } | { kept: Interrupted };

interface Interrupted {
  entry?: Pick<Entry, "id" | "updated">;
  initial: EntryForm;
  form: EntryForm;
  hidden: boolean;
}
