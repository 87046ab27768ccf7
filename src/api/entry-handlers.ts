import { readBlob } from "../vault/entries/blobs.ts";
import { Card } from "../vault/entries/card.ts";
import { Change } from "../vault/entries/change.ts";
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
import type { Session, Shelves } from "./session.ts";

const PATTERN_MS = 3000;
const PATTERN_MS_PER_ENTRY = 0.5;

const summaryOf = ({ shelf, entry }: Located): Summary => Card.of(entry.id, entry.state, shelf.hidden).toSummary();
const wholeOf = ({ shelf, entry }: Located): Entry => entryOf(entry.id, entry.state, shelf.hidden);

function pick<T extends { id: string; name: string }>(items: T[], wanted: string, what: string, path: string): T {
  const item = findNamed(items, wanted) ?? items.find(({ id }) => id === wanted);
  if (item) return item;
  const hint = items.length > 0 ? `it has ${items.map(({ name }) => `"${name}"`).join(", ")}` : `it has no ${what}s`;
  throw new CofferError("not-found", `"${path}" has no ${what} "${wanted}"`, { hint });
}

function purge(shelves: Shelves, ids: string[] | undefined): number {
  const everything = () => search(shelves, { state: "trashed" }).map(({ id }) => id);
  const doomed = [...new Set(ids ?? everything())].map((id) => locate(shelves, id));
  for (const target of doomed) {
    if (!isTrashed(target.entry.state))
      throw new CofferError("invalid", `"${summaryOf(target).path}" is not in the trash`);
    target.shelf.purge(target.entry);
  }
  return doomed.length;
}

export function entryHandlers(session: Session): Omit<EntryApi, "openHidden" | "closeHidden" | "hide" | "unhide"> {
  const { vault } = session;
  const settings = async () => vault.read(({ shelf }) => readSettings(shelf));
  return {
    settings,
    info: async () => vault.read((contents) => infoOf(contents, vault.slot)),
    find: async (ref) => session.read(ref, (shelves) => findAll(shelves, ref).map(({ card }) => card.toSummary())),
    hasFolder: async (request) =>
      session.read(request, (shelves) => shelves.some(({ catalog }) => catalog.hasFolder(request.folder))),
    facets: async (scope = {}) => session.read(scope, facetsOf),
    log: async (request = {}) =>
      session.read(request, (shelves, contents) => logOf(contents, shelves, request.limit ?? 50)),
    undo: async () => vault.write(({ shelf }) => undoLastStep(shelf)),

    async list(query = {}) {
      const { total, cards } = session.read(query, (shelves) => {
        const { withinTime } = session.host;
        if (!query.regex || !withinTime) return searchPage(shelves, query);
        // A pattern can backtrack for years, and a process that holds keys could not even lock meanwhile.
        const entries = shelves.reduce((sum, { catalog }) => sum + catalog.all().length, 0);
        const allowed = PATTERN_MS + entries * PATTERN_MS_PER_ENTRY;
        return withinTime("the regular expression", allowed, () => searchPage(shelves, query));
      });
      return { total, entries: cards.map((card) => card.toSummary()) };
    },

    async show(ref) {
      const entry = session.read(ref, (shelves) => wholeOf(findOne(shelves, ref)));
      return ref.reveal ? entry : masked(entry);
    },

    async get(ref) {
      const { id, path, fields } = session.read(ref, (shelves) => wholeOf(findOne(shelves, ref)));
      const { name, type, value } = pick(fields, ref.field ?? "password", "field", path);
      return { id, path, name, type, value };
    },

    attachment: async (ref) =>
      session.read(ref, (shelves) => {
        const found = findOne(shelves, ref);
        const attachment = pick(attachmentsOf(found.entry.state), ref.name, "attachment", summaryOf(found).path);
        return { name: attachment.name, bytes: readBlob(found.shelf.records, found.entry.id, attachment) };
      }),

    history: async (ref) =>
      session.read(ref, (shelves) => {
        const { shelf, entry } = findOne(shelves, ref);
        const versions = versionsOf(entry.id, shelf.history(entry), shelf.hidden);
        return ref.reveal ? versions : versions.map((version) => ({ ...version, entry: masked(version.entry) }));
      }),

    set: async (request) =>
      session.write(request, (shelves) => {
        const change = new Change(shelves);
        const result = change.upsert(request);
        change.finish("set");
        return { entry: summaryOf(result), outcome: result.outcome };
      }),

    change: async (request) =>
      session.write(request, (shelves) => {
        const change = new Change(shelves);
        const summaries = request.operations.map((operation) => summaryOf(change.apply(operation)));
        change.finish(request.label);
        return summaries;
      }),

    async purge(request = {}) {
      const purged = session.write(request, (shelves, contents) => {
        const count = purge(shelves, request.ids);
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
      vault.write(({ shelf }) => writeSettings(shelf, changes));
    },
  };
}
