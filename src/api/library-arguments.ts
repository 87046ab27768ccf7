// The library's arguments. They are strict, or a misspelt key would pass for an edit saved or a key file required.
import * as v from "valibot";
import * as s from "./schemas.ts";

const checker =
  <T>(what: string, schema: v.GenericSchema<unknown, T>) =>
  (value: unknown): T =>
    s.checked(what, schema, value);

const options = <Entries extends v.ObjectEntries>(entries: Entries) =>
  checker("the options argument", v.strictObject(entries));

const costs = v.optional(v.strictObject(s.costs));
const setFields = v.optional(v.array(v.strictObject(s.fieldEdit)));

export const checked = {
  newVault: options({ ...s.passphrase, costs, cipher: s.cipher, allowWeak: s.flag }),
  // A program may well open a vault with the options that created it. Any key that is misspelt then fails to unlock it.
  credentials: checker("the options argument", v.object(s.passphrase)),
  account: options({ username: s.text }),
  get: options({ username: s.text, field: s.text }),
  set: options({ username: s.text, field: s.text, type: v.optional(s.fieldType) }),
  value: checker("the value to store", v.string()),
  edit: checker("the edit", v.strictObject({ ...s.edit.entries, setFields })),
};
