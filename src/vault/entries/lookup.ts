// Finding the entry that a person named.
import { type Candidate, CofferError } from "../errors.ts";
import { foldPath } from "../path.ts";
import { type Collection, type Existing, exists } from "./collection.ts";
import { FLAGS, type IndexItem } from "./index-item.ts";

export interface Reference {
  entry: string;
  username?: string;
  trashed?: boolean;
}

export interface Match {
  collection: Collection;
  item: IndexItem;
}

export interface Located {
  collection: Collection;
  entry: Existing;
}

const ID_PREFIX = /^[0-9a-f]{8,32}$/;

function narrow(matches: Match[], username: string | undefined): Match[] {
  if (username === undefined) return matches;
  const exact = matches.filter(({ item }) => item.username === username);
  return exact.length > 0 ? exact : matches.filter(({ item }) => foldPath(item.username) === foldPath(username));
}

/** The entries with this path; or, if there is none, with this id. */
export function findAll(collections: Collection[], { entry, username, trashed }: Reference): Match[] {
  const among = (itemsIn: (collection: Collection) => IndexItem[]) =>
    collections
      .flatMap((collection) => itemsIn(collection).map((item) => ({ collection, item })))
      .filter(({ item }) => (trashed ? item.has(FLAGS.trashed) : item.isLive));
  const id = entry.toLowerCase();
  const byId = () =>
    among((collection) => collection.withIdPrefix(id).flatMap((found) => collection.indexItemOf(found) ?? []));
  const byPath = () => among((collection) => collection.index.at(entry));
  // A program that gives a whole id means that entry, even if another has been given the id as its title.
  const [first, second] = id.length === 32 && ID_PREFIX.test(id) ? [byId, byPath] : [byPath, byId];
  const matches = first();
  return narrow(matches.length > 0 || !ID_PREFIX.test(id) ? matches : second(), username);
}

export function ambiguous(name: string, matches: Match[]): CofferError {
  const candidates: Candidate[] = matches.map(({ item: { id, path, username } }) => ({ id, path, username }));
  return new CofferError("ambiguous", `"${name}" fits ${matches.length} entries`, { candidates });
}

export function findOne(collections: Collection[], reference: Reference): Located {
  const [match, ...others] = findAll(collections, reference);
  if (!match) {
    const whose = reference.username === undefined ? "" : ` with the user name "${reference.username}"`;
    throw new CofferError(
      "not-found",
      `no entry "${reference.entry}"${whose}${reference.trashed ? " in the trash" : ""}`,
    );
  }
  if (others.length > 0) throw ambiguous(reference.entry, [match, ...others]);
  return { collection: match.collection, entry: match.collection.open(match.item) };
}

/** The entry with this whole id, live or in the trash. */
export function locate(collections: Collection[], id: string): Located {
  for (const collection of id.length === 32 && ID_PREFIX.test(id) ? collections : []) {
    const entry = collection.load(id);
    if (exists(entry) && collection.indexItemOf(entry)?.has(FLAGS.unlisted) === false) return { collection, entry };
  }
  throw new CofferError("not-found", `no entry has the id ${id}`);
}
