// The closed set of requests that another process may make, and how each is checked.
import * as v from "valibot";
import { type EntryEdit, isConcealed } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import type { OnProgress } from "../vault/types.ts";
import * as s from "./schemas.ts";
import type { VaultApi } from "./vault-api.ts";

export type RequestName = keyof VaultApi;

/** What a request can give away, for those who ask for the passphrase again first. */
export type Exposure = "reveal" | "export";

type ParamsOf<Name extends RequestName> =
  Parameters<VaultApi[Name]> extends [] ? object : NonNullable<Parameters<VaultApi[Name]>[0]>;

interface Rule<Params> {
  schema: v.GenericSchema<unknown, Params>;
  exposes?(params: Params): Exposure | false | undefined;
}

/** Giving a field a plain type while keeping its value would let a listing or `show` give it away. */
function unmasks({ setFields = [] }: EntryEdit): boolean {
  return setFields.some(({ type, value }) => type && !isConcealed(type) && value === undefined);
}

const nothing = { schema: v.object({}) };
const proof = { credentials: s.credentials };
const placement = { into: s.text, onDuplicate: v.optional(v.picklist(["keep", "skip", "replace"])), dryRun: s.flag };
const keyChoices = { credentials: v.optional(s.credentials), keepSlots: s.texts };
const revealable = {
  schema: v.object({ ...s.entryRef, reveal: s.flag }),
  exposes: ({ reveal }: { reveal?: boolean }) => reveal && "reveal",
} as const;

const REQUESTS: { [Name in RequestName]: Rule<ParamsOf<Name>> } = {
  info: nothing,
  find: { schema: v.object(s.entryRef) },
  list: {
    schema: v.object({ ...s.scope, ...s.query }),
    exposes: ({ within }) => within?.includes("concealed-values") && "reveal",
  },
  hasFolder: { schema: v.object({ ...s.scope, folder: v.string() }) },
  facets: { schema: v.object(s.scope) },
  show: revealable,
  history: revealable,
  get: { schema: v.object({ ...s.entryRef, field: s.text }), exposes: () => "reveal" },
  attachment: { schema: v.object({ ...s.entryRef, name: v.string() }), exposes: () => "reveal" },
  log: { schema: v.object({ ...s.scope, limit: s.count }) },
  set: {
    schema: v.object({ ...s.scope, path: v.string(), username: s.text, alwaysNew: s.flag, edit: s.edit }),
    exposes: ({ edit }) => unmasks(edit) && "reveal",
  },
  change: {
    schema: v.object({ ...s.scope, label: v.string(), operations: v.array(s.operation) }),
    exposes: ({ operations }) => operations.some((step) => step.op === "edit" && unmasks(step.edit)) && "reveal",
  },
  undo: nothing,
  purge: { schema: v.object({ ...s.scope, ids: s.texts }) },
  settings: nothing,
  changeSettings: {
    schema: v.object({ settings: v.record(v.string(), s.json), credentials: v.optional(s.credentials) }),
  },

  openHidden: { schema: v.object({ passphrase: v.string() }) },
  closeHidden: { schema: v.object({ token: v.string() }) },
  hide: { schema: v.object({ path: v.string(), passphrase: v.string(), allowWeak: s.flag }) },
  unhide: { schema: v.object({ path: v.string(), passphrase: v.string() }) },

  confirm: { schema: v.object(proof) },
  rotate: { schema: v.object({ cipher: s.cipher }) },
  changePassphrase: {
    schema: v.object({
      ...proof,
      next: s.newPassphrase,
      slot: s.text,
      keepKeyFile: s.flag,
      allowWeak: s.flag,
      newSyncSecret: s.flag,
    }),
  },
  addKey: { schema: v.object({ ...proof, label: v.string(), next: v.optional(s.newPassphrase), allowWeak: s.flag }) },
  removeKey: { schema: v.object({ ...proof, slot: v.string(), recoveryCode: s.text }) },
  syncSecret: { schema: v.object(proof) },

  importFile: {
    schema: v.object({
      ...placement,
      file: v.object({ name: v.string(), bytes: s.bytes }),
      format: s.text,
      encoding: s.text,
      columns: v.optional(v.record(v.string(), v.string())),
      passphrase: s.text,
      keyFile: v.optional(s.bytes),
    }),
  },
  importEntries: {
    schema: v.object({
      ...placement,
      source: v.object({
        format: v.string(),
        plaintext: v.boolean(),
        entries: v.array(s.draft),
        skipped: v.array(v.object({ item: v.string(), reason: v.string() })),
        warnings: v.array(v.string()),
      }),
    }),
  },
  export: {
    schema: v.object({
      ...s.scope,
      format: v.string(),
      passphrase: s.text,
      folder: s.text,
      history: s.flag,
      allowWeak: s.flag,
    }),
    exposes: () => "export",
  },
  backup: nothing,
  merge: { schema: v.object({ ...keyChoices, pack: s.bytes }) },
  verify: nothing,
  dueChores: nothing,
  doChores: { schema: v.object({ chores: v.optional(v.array(v.picklist(["rotation", "backup", "old-backups"]))) }) },

  otp: { schema: v.object({ ...s.entryRef, field: s.text, advance: s.flag }), exposes: () => "reveal" },
  audit: {
    schema: v.object({
      breaches: v.optional(v.record(v.string(), v.number())),
      exposedFile: s.text,
      lastBackup: v.nullish(v.string()),
    }),
    // The answer would tell which entry has a guessed password.
    exposes: ({ breaches }) => breaches && "reveal",
  },
  passwordHashes: { schema: v.object({}), exposes: () => "export" },

  remotes: nothing,
  addRemote: { schema: v.object({ address: s.remoteAddress, name: s.text }) },
  removeRemote: { schema: v.object({ name: v.string() }) },
  sync: {
    schema: v.object({
      ...keyChoices,
      remote: s.text,
      syncSecret: s.text,
      held: v.optional(v.picklist(["merge", "discard"])),
      full: s.flag,
    }),
  },

  accounts: nothing,
  accountLogins: { schema: v.object(proof) },
  // Between them, these two hand the sync secret to whoever holds the account.
  saveLogin: {
    schema: v.object({ url: v.string(), name: v.string(), secret: v.string(), token: v.string() }),
    exposes: () => "export",
  },
  addAccountRemote: {
    schema: v.object({ url: v.string(), vaultName: v.string(), name: s.text }),
    exposes: () => "export",
  },
  forgetLogin: { schema: v.object({ url: v.string() }) },
};

export interface CheckedRequest {
  name: RequestName;
  exposes: Exposure | undefined;
  run(api: VaultApi, onProgress?: OnProgress): Promise<unknown>;
}

/** Refuses anything that is not one of the requests. */
export function checkRequest(name: unknown, params: unknown): CheckedRequest {
  if (typeof name !== "string" || !Object.hasOwn(REQUESTS, name))
    throw new CofferError("invalid", "there is no such request");
  const rule = REQUESTS[name as RequestName] as Rule<unknown>;
  const checked = s.checked(`the request "${name}"`, rule.schema, params ?? {});
  type Handler = (params: unknown, onProgress?: OnProgress) => Promise<unknown>;
  return {
    name: name as RequestName,
    exposes: rule.exposes?.(checked) || undefined,
    run: (api, onProgress) => (api[name as RequestName] as Handler)(checked, onProgress),
  };
}
