// The REST API's own shapes. They are kept apart from those of `VaultApi`, because they may never change.
import * as v from "valibot";
import { fieldType } from "../../api/schemas.ts";

export const about = <Schema extends v.GenericSchema>(schema: Schema, text: string) =>
  v.pipe(schema, v.description<v.InferOutput<Schema>, string>(text));

const text = v.optional(v.string());
const flag = v.optional(v.boolean());
const texts = v.optional(v.array(v.string()));
const count = v.pipe(v.number(), v.integer(), v.minValue(0));

const labels = {
  id: v.string(),
  path: v.string(),
  folder: v.string(),
  title: v.string(),
  tags: v.array(v.string()),
  category: text,
  expires: text,
  favourite: v.boolean(),
  archived: v.boolean(),
  created: v.string(),
  updated: v.string(),
};

export const Summary = v.object({ ...labels, username: v.string(), urls: v.array(v.string()) });

export const Listing = v.object({
  total: about(count, "All matches, beyond this page too."),
  entries: v.array(Summary),
});

export const Entry = v.object({
  ...labels,
  fields: v.array(v.object({ id: v.string(), name: v.string(), type: fieldType, value: v.string() })),
  attachments: v.array(v.object({ id: v.string(), name: v.string(), size: count })),
});

export const Value = v.object({
  id: v.string(),
  path: v.string(),
  name: v.string(),
  type: fieldType,
  value: v.string(),
});

const newField = {
  name: v.string(),
  type: v.optional(about(fieldType, "For a new field it follows from the name; an unknown name is concealed.")),
  value: v.string(),
};
const marks = { favourite: flag, archived: flag };

export const NewEntry = v.strictObject({
  folder: text,
  title: v.string(),
  tags: texts,
  category: text,
  expires: text,
  ...marks,
  fields: v.optional(v.array(v.strictObject(newField)), []),
});

export const Edit = v.strictObject({
  folder: text,
  title: text,
  category: v.nullish(v.string()),
  expires: v.nullish(v.string()),
  ...marks,
  addTags: texts,
  removeTags: texts,
  setFields: v.optional(
    about(v.array(v.strictObject(newField)), "Each changes the first field of its name, or adds one."),
  ),
  removeFields: v.optional(about(v.array(v.string()), "Names or ids.")),
});

const PAGE_SIZE = 100;
const pageNumber = v.pipe(v.string(), v.digits(), v.toNumber(), v.safeInteger());

export const Page = v.object({ offset: v.optional(pageNumber), limit: v.optional(pageNumber, String(PAGE_SIZE)) });

export const Search = v.strictObject({
  text: v.optional(about(v.string(), "Words that must all occur in the path, user name, address or tags.")),
  regex: flag,
  matchCase: flag,
  folder: text,
  tags: v.optional(about(v.array(v.string()), "All of them must be present.")),
  category: text,
  offset: v.optional(count),
  limit: v.optional(count, PAGE_SIZE),
});

export const FieldRef = v.strictObject({
  entry: about(v.string(), "A path or an id."),
  username: v.optional(about(v.string(), "Picks among entries with the same path.")),
  field: v.optional(about(v.string(), "A name or an id.")),
});

export const GeneratorChoices = v.strictObject({
  length: v.optional(count),
  lowercase: flag,
  uppercase: flag,
  digits: flag,
  symbols: flag,
  lookAlikes: flag,
  words: v.optional(about(count, "Above 0, makes a passphrase.")),
  separator: text,
  capitalize: flag,
});
