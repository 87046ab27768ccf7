import { readBlob } from "../vault/entries/blobs.ts";
import { Change } from "../vault/entries/change.ts";
import { IndexItem } from "../vault/entries/index-item.ts";
import { findAll, findOne, type Located, locate } from "../vault/entries/lookup.ts";
import { facetsOf, search, searchPage } from "../vault/entries/query.ts";
import { readSettings, writeSettings } from "../vault/entries/settings.ts";
import { isTrashed } from "../vault/entries/state.ts";
import { recordUndoStep, undoLastStep } from "../vault/entries/undo.ts";
import { versionsOf } from "../vault/entries/versions.ts";
import { attachmentsOf, entryOf, masked } from "../vault/entries/view.ts";
import { type Entry, findNamed, type Summary } from "../vault/entry.ts";
import { CofferError } from "../vault/errors.ts";
import { infoOf, logOf } from "../vault/overview.ts";
import type { EntryApi } from "./entry-api.ts";
import { isAllowed, PERMISSIONS, type Permission } from "./permissions.ts";
import type { Collections, Session } from "./session.ts";

const PATTERN_MS = 3000;
const PATTERN_MS_PER_ENTRY = 0.5;

const summaryOf = ({ collection, entry }: Located): Summary =>
  IndexItem.of(entry.id, entry.state, collection.hidden).toSummary();
const wholeOf = ({ collection, entry }: Located): Entry => entryOf(entry.id, entry.state, collection.hidden);

function pick<T extends { id: string; name: string }>(items: T[], wanted: string, what: string, path: string): T {
  const item = findNamed(items, wanted) ?? items.find(({ id }) => id === wanted);
  if (item) return item;
  const hint = items.length > 0 ? `it has ${items.map(({ name }) => `"${name}"`).join(", ")}` : `it has no ${what}s`;
  throw new CofferError("not-found", `"${path}" has no ${what} "${wanted}"`, { hint });
}

function purge(collections: Collections, ids: string[] | undefined): number {
  const everything = () => search(collections, { state: "trashed" }).map(({ id }) => id);
  const doomed = [...new Set(ids ?? everything())].map((id) => locate(collections, id));
  for (const target of doomed) {
    if (!isTrashed(target.entry.state))
      throw new CofferError("invalid", `"${summaryOf(target).path}" is not in the trash`);
    target.collection.purge(target.entry);
  }
  return doomed.length;
}

export function entryHandlers(session: Session): Omit<EntryApi, "openHidden" | "closeHidden" | "hide" | "unhide"> {
  const { vault } = session;
  const settings = async () => vault.read(({ collection }) => readSettings(collection));
  return {
    settings,
    info: async () => vault.read((contents) => infoOf(contents, vault.slot)),
    find: async (ref) =>
      session.read(ref, (collections) => findAll(collections, ref).map(({ item }) => item.toSummary())),
    hasFolder: async (request) =>
      session.read(request, (collections) => collections.some(({ index }) => index.hasFolder(request.folder))),
    facets: async (scope = {}) => session.read(scope, facetsOf),
    log: async (request = {}) =>
      session.read(request, (collections, contents) => logOf(contents, collections, request.limit ?? 50)),
    undo: async () => vault.write(({ collection }) => undoLastStep(collection)),

    async list(query = {}) {
      const { total, items } = session.read(query, (collections) => {
        const { withinTime } = session.host;
        if (!query.regex || !withinTime) return searchPage(collections, query);
        // A pattern can backtrack for years, and a process that holds keys could not even lock meanwhile.
        const entries = collections.reduce((sum, { index }) => sum + index.all().length, 0);
        const allowed = PATTERN_MS + entries * PATTERN_MS_PER_ENTRY;
        return withinTime("the regular expression", allowed, () => searchPage(collections, query));
      });
      return { total, entries: items.map((item) => item.toSummary()) };
    },

    async show(ref) {
      const entry = session.read(ref, (collections) => wholeOf(findOne(collections, ref)));
      return ref.reveal ? entry : masked(entry);
    },

    async get(ref) {
      const { id, path, fields } = session.read(ref, (collections) => wholeOf(findOne(collections, ref)));
      const { name, type, value } = pick(fields, ref.field ?? "password", "field", path);
      return { id, path, name, type, value };
    },

    attachment: async (ref) =>
      session.read(ref, (collections) => {
        const found = findOne(collections, ref);
        const attachment = pick(attachmentsOf(found.entry.state), ref.name, "attachment", summaryOf(found).path);
        return { name: attachment.name, bytes: readBlob(found.collection.records, found.entry.id, attachment) };
      }),

    history: async (ref) =>
      session.read(ref, (collections) => {
        const { collection, entry } = findOne(collections, ref);
        const versions = versionsOf(entry.id, collection.history(entry), collection.hidden);
        return ref.reveal ? versions : versions.map((version) => ({ ...version, entry: masked(version.entry) }));
      }),

    set: async (request) =>
      session.write(request, (collections) => {
        const change = new Change(collections);
        const result = change.upsert(request);
        change.finish("set");
        return { entry: summaryOf(result), outcome: result.outcome };
      }),

    change: async (request) =>
      session.write(request, (collections) => {
        const change = new Change(collections);
        const summaries = request.operations.map((operation) => summaryOf(change.apply(operation)));
        change.finish(request.label);
        return summaries;
      }),

    async purge(request = {}) {
      const purged = session.write(request, (collections, contents) => {
        const count = purge(collections, request.ids);
        if (count === 0) return 0;
        recordUndoStep(contents.records, { label: "erasing from the trash", revisions: [] });
        contents.logEvent("erased entries from the trash");
        return count;
      });
      return { purged, notes: purged > 0 ? await session.afterLockingAway() : [] };
    },

    async changeSettings({ settings: changes, credentials }) {
      const before = await settings();
      const after = { ...before, ...changes };
      if (
        (Object.keys(PERMISSIONS) as Permission[]).some((name) => isAllowed(before, name) !== isAllowed(after, name))
      ) {
        if (!credentials) throw new CofferError("locked", "changing what the vault allows needs the passphrase");
        await session.prove(credentials);
      }
      vault.write(({ collection }) => writeSettings(collection, changes));
    },
  };
}
