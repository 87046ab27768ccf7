// Listing and searching.
import { type Field, findNamed, isConcealed } from "../entry.ts";
import { CofferError } from "../errors.ts";
import { foldForSearch, foldPath } from "../path.ts";
import type { Facets, Query } from "../types.ts";
import { type Card, FLAGS } from "./card.ts";
import type { Shelf } from "./shelf.ts";
import { sieve } from "./sieve.ts";
import { type Page, SortedCards } from "./sorted-cards.ts";
import { fieldsOf } from "./view.ts";

type Test = (card: Card) => boolean;

const STATES: Record<NonNullable<Query["state"]>, (flags: number) => boolean> = {
  active: (flags) => (flags & (FLAGS.trashed | FLAGS.unlisted | FLAGS.archived)) === 0,
  archived: (flags) => (flags & (FLAGS.trashed | FLAGS.unlisted | FLAGS.archived)) === FLAGS.archived,
  all: (flags) => (flags & (FLAGS.trashed | FLAGS.unlisted)) === 0,
  trashed: (flags) => (flags & FLAGS.trashed) !== 0,
};

const compare = <T>(a: T, b: T) => (a < b ? -1 : a > b ? 1 : 0);

function byPath(a: Card, b: Card): number {
  return compare(a.sortKey, b.sortKey) || compare(a.username, b.username) || compare(a.id, b.id);
}

const SORT_KEYS: Record<Exclude<NonNullable<Query["sort"]>, "path">, (card: Card) => string | number> = {
  title: (card) => card.foldedTitle,
  username: (card) => foldForSearch(card.username),
  category: (card) => foldForSearch(card.category),
  updated: (card) => -card.updated,
  created: (card) => -card.created,
};

/** A pattern is compiled when it is first used, so one that is too large fails only then. */
function usingPattern<T>(use: () => T): T {
  try {
    return use();
  } catch (error) {
    const reason = (error as Error).message.split(": ").at(-1)?.toLowerCase();
    throw new CofferError("invalid", `the regular expression is not valid: ${reason}`);
  }
}

/** Tests a card together with any further texts of its entry. */
function textTest({ text = "", regex, matchCase }: Query): (card: Card, more?: string[]) => boolean {
  if (regex) {
    const pattern = usingPattern(() => new RegExp(text.normalize(), matchCase ? "" : "i"));
    const fits = (value: string) =>
      usingPattern(() => pattern.test(value) || (!matchCase && pattern.test(foldForSearch(value))));
    return (card, more = []) => fits(card.title) || card.texts.some(fits) || more.some(fits);
  }
  const prepare = matchCase ? (value: string) => value.normalize() : foldForSearch;
  const words = prepare(text).split(/\s+/).filter(Boolean);
  return (card, more) => {
    const own = matchCase ? prepare(card.texts.join("\n")) : card.foldedText;
    const haystack = more ? `${own}\n${prepare(more.join("\n"))}` : own;
    for (const word of words) if (!haystack.includes(word)) return false;
    return true;
  };
}

function textsWithin(fields: Field[], within: NonNullable<Query["within"]>): string[] {
  return fields.flatMap(({ name, type, value }) => {
    const searched = isConcealed(type)
      ? within.includes("concealed-values") && type !== "binary"
      : within.includes("field-values") || (within.includes("notes") && name.toLowerCase() === "notes");
    return [...(within.includes("field-names") ? [name] : []), ...(searched ? [value] : [])];
  });
}

function hasField(fields: Field[], { name, value = "" }: NonNullable<Query["field"]>): boolean {
  const fits = (field: Field) =>
    value === "" || (!isConcealed(field.type) && foldForSearch(field.value).includes(foldForSearch(value)));
  return fields.some((field) => findNamed([field], name) && fits(field));
}

/** All but the state. */
function testsFor(shelf: Shelf, query: Query): Test[] {
  const { text, within = [], folder, category, field } = query;
  const tests: Test[] = [];
  if (query.favourite) tests.push((card) => card.has(FLAGS.favourite));
  if (query.conflicted) tests.push((card) => card.has(FLAGS.conflicted));
  if (folder && folder !== "/") {
    const prefix = foldPath(folder.endsWith("/") ? folder : `${folder}/`);
    tests.push((card) => card.foldedPath.startsWith(prefix));
  }
  if (category) tests.push((card) => foldForSearch(card.category) === foldForSearch(category));
  for (const tag of query.tags?.map(foldForSearch) ?? [])
    tests.push((card) => card.tags.map(foldForSearch).includes(tag));
  const fields = (card: Card) => fieldsOf(shelf.open(card).state);
  if (text) {
    const fits = textTest(query);
    tests.push((card) => fits(card) || (within.length > 0 && fits(card, textsWithin(fields(card), within))));
  }
  if (field) tests.push((card) => hasField(fields(card), field));
  return tests;
}

type Sort = NonNullable<Query["sort"]>;

function sortCards(cards: Card[], sort: Sort): Card[] {
  if (sort === "path") return cards.toSorted(byPath);
  const keyed = cards.map((card) => ({ card, key: SORT_KEYS[sort](card) }));
  return keyed.sort((a, b) => compare(a.key, b.key) || byPath(a.card, b.card)).map(({ card }) => card);
}

/** All of a shelf's cards in each order that has been needed. Whatever is picked from one is in order too. */
const orders = new WeakMap<readonly Card[], Map<Sort, SortedCards>>();

/** The words that the card of every match must have, longest first. Undefined when the text asks for more than that. */
function plainWords({ text = "", regex, matchCase, within }: Query): string[] | undefined {
  if (text && (regex || matchCase || within?.length)) return undefined;
  return foldForSearch(text)
    .split(/\s+/)
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
}

function matchesOn(shelf: Shelf, query: Query, sort: Sort): Card[] {
  const all = shelf.catalog.all();
  const [admits, tests] = [STATES[query.state ?? "active"], testsFor(shelf, query)];
  const fits = (card: Card) => {
    if (!admits(card.flags)) return false;
    for (const test of tests) if (!test(card)) return false;
    return true;
  };
  const word = plainWords(query)?.[0];
  const few = word ? sieve(all, word) : undefined;
  if (few && few.length < all.length / 16) return sortCards(few.filter(fits), sort);
  const inOrder = orders.get(all)?.get(sort);
  if (inOrder) return inOrder.cards.filter(fits);
  const matches = all.filter(fits);
  if (matches.length < all.length / 4) return sortCards(matches, sort);
  // Sorting everything now costs little more, and spares the next keystroke.
  const sorted = sortCards([...all], sort);
  orders.set(all, (orders.get(all) ?? new Map<Sort, SortedCards>()).set(sort, new SortedCards(sorted)));
  const matched = new Set(matches);
  return sorted.filter((card) => matched.has(card));
}

function titlesFirst(cards: Card[], wanted: string): Card[] {
  const [starting, containing, others]: [Card[], Card[], Card[]] = [[], [], []];
  for (const card of cards) {
    // The sort key ends in the title, folded already.
    const start = card.sortKey.indexOf("\0") + 1;
    const at = card.sortKey.indexOf(wanted, start);
    (at === start ? starting : at > start ? containing : others).push(card);
  }
  return starting.concat(containing, others);
}

/** The matches in order, from the query's `offset` and up to its `limit`. */
export function searchPage(shelves: Shelf[], query: Query): Page {
  const { sort = "path", reverse = false, offset = 0, limit = Number.POSITIVE_INFINITY } = query;
  const title = query.titlesFirst ? foldForSearch(query.text?.trim() ?? "") : "";
  const [shelf] = shelves;
  const sorted = shelf && shelves.length === 1 && orders.get(shelf.catalog.all())?.get(sort);
  if (sorted) {
    const words = plainWords(query);
    const tests = testsFor(shelf, words ? { ...query, text: undefined } : query);
    const admits = STATES[query.state ?? "active"];
    return sorted.pick({ admits, words: words ?? [], tests, reverse, title, offset, limit });
  }
  const [first = [], ...others] = shelves.map((shelf) => matchesOn(shelf, query, sort));
  const cards = others.length > 0 ? sortCards(first.concat(...others), sort) : first;
  if (reverse) cards.reverse();
  return { total: cards.length, cards: (title ? titlesFirst(cards, title) : cards).slice(offset, offset + limit) };
}

export function search(shelves: Shelf[], query: Query): Card[] {
  return searchPage(shelves, query).cards;
}

export function facetsOf(shelves: Shelf[]): Facets {
  const [folders, tags, categories] = [new Map<string, number>(), new Map<string, number>(), new Map<string, number>()];
  const tally = (counts: Map<string, number>, name: string) => name && counts.set(name, (counts.get(name) ?? 0) + 1);
  const totals = { active: 0, favourites: 0, archived: 0, trashed: 0, conflicted: 0 };
  for (const card of shelves.flatMap((shelf) => shelf.catalog.all())) {
    if (card.has(FLAGS.trashed)) totals.trashed++;
    if (!card.isLive) continue;
    totals[card.has(FLAGS.archived) ? "archived" : "active"]++;
    if (card.has(FLAGS.conflicted)) totals.conflicted++;
    if (card.has(FLAGS.archived)) continue;
    if (card.has(FLAGS.favourite)) totals.favourites++;
    tally(folders, card.folder);
    tally(categories, card.category);
    for (const tag of card.tags) tally(tags, tag);
  }
  const listed = (counts: Map<string, number>) => [...counts].sort(([a], [b]) => compare(foldPath(a), foldPath(b)));
  return { folders: listed(folders), tags: listed(tags), categories: listed(categories), ...totals };
}
