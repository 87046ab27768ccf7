import type { IndexItem } from "./index-item.ts";
import { AT_START, JoinedTexts, type Places } from "./joined-texts.ts";

/** Each costs two bytes for every item. */
const MOST_REMEMBERED = 32;

/** Typing asks for what was just asked with a letter more, and deleting asks for the same again. */
class RememberingTexts {
  readonly #texts: JoinedTexts;
  /** The one used longest ago first. */
  readonly #recent = new Map<string, Places>();

  constructor(texts: readonly string[]) {
    this.#texts = new JoinedTexts(texts);
  }

  /** The caller must not change the result. */
  find(part: string): Places {
    const recent = this.#recent;
    const shorter = part.slice(0, -1);
    // A step may have been left out: nobody looks for a part that ends in a space.
    const isNear = recent.has(shorter) || recent.has(shorter.slice(0, -1));
    const places = recent.get(part) ?? this.#texts.find(part, isNear ? this.find(shorter) : undefined);
    recent.delete(part);
    recent.set(part, places);
    const [oldest = ""] = recent.keys();
    if (recent.size > MOST_REMEMBERED) recent.delete(oldest);
    return places;
  }
}

/** Each text starts with its item's title, so the place of a word also tells whether the title has it. */
interface Layout {
  texts: RememberingTexts;
  titleLengths: Uint16Array;
}

function layOut(items: readonly IndexItem[]): Layout {
  const titleLengths = new Uint16Array(items.length);
  const texts = items.map(({ foldedTitle, foldedText }, index) => {
    titleLengths[index] = foldedTitle.length;
    return foldedText.startsWith(foldedTitle) ? foldedText : `${foldedTitle}\n${foldedText}`;
  });
  return { texts: new RememberingTexts(texts), titleLengths };
}

/** Some of the matches, and how many there are in all. */
export interface Page {
  total: number;
  items: IndexItem[];
}

interface Picking {
  admits(flags: number): boolean;
  /** Folded. An index item's text must have them all. */
  words: string[];
  /** Whatever else an index item must pass. Only this visits the items themselves. */
  tests: ((item: IndexItem) => boolean)[];
  reverse: boolean;
  /** Folded. Titles that start with it come first, then titles that contain it. */
  title: string;
  offset: number;
  limit: number;
}

/** An index item's rank is the group that it is listed in. Every match is in the first, unless its title puts it later. */
const [LEFT_OUT, FIRST, TITLE_CONTAINS, OTHER] = [0, 1, 2, 3];

/**
 * All of a collection's items in one order, with what a keystroke asks of them laid out side by side.
 * It belongs to one state of the index: after any change there is a new one, which remembers nothing.
 */
export class SortedItems {
  readonly items: readonly IndexItem[];
  readonly #admitted = new Map<Picking["admits"], Uint8Array>();
  #layout: Layout | undefined;

  constructor(items: readonly IndexItem[]) {
    this.items = items;
  }

  pick({ admits, words, tests, title, ...paging }: Picking): Page {
    const { items } = this;
    const admitted =
      this.#admitted.get(admits) ?? new Uint8Array(items.map((item) => (admits(item.flags) ? FIRST : LEFT_OUT)));
    this.#admitted.set(admits, admitted);
    const ranks = admitted.slice();
    for (const word of words) {
      this.#layout ??= layOut(items);
      keepFound(ranks, this.#layout.texts.find(word));
    }
    for (const test of tests) {
      for (const [index, item] of items.entries()) if (ranks[index] && !test(item)) ranks[index] = LEFT_OUT;
    }
    if (title) {
      this.#layout ??= layOut(items);
      rankByTitle(ranks, this.#layout, title);
    }
    return gather(items, ranks, paging);
  }
}

function keepFound(ranks: Uint8Array, places: Places): void {
  for (let index = 0; index < ranks.length; index++) if (!places[index]) ranks[index] = LEFT_OUT;
}

function rankByTitle(ranks: Uint8Array, { texts, titleLengths }: Layout, title: string): void {
  const places = texts.find(title);
  for (let index = 0; index < ranks.length; index++) {
    if (!ranks[index]) continue;
    const place = places[index] ?? 0;
    if (place === 0 || place - 1 + title.length > (titleLengths[index] ?? 0)) ranks[index] = OTHER;
    else if (place !== AT_START) ranks[index] = TITLE_CONTAINS;
  }
}

function countMatches(ranks: Uint8Array): number {
  let total = 0;
  for (let index = 0; index < ranks.length; index++) if (ranks[index]) total++;
  return total;
}

/** Touches only the items of the page. */
function gather(
  all: readonly IndexItem[],
  ranks: Uint8Array,
  { reverse, offset, limit }: Pick<Picking, "reverse" | "offset" | "limit">,
): Page {
  const total = countMatches(ranks);
  const end = Math.min(total, offset + limit);
  const items: IndexItem[] = [];
  if (reverse) ranks.reverse();
  let passed = 0;
  for (const rank of [FIRST, TITLE_CONTAINS, OTHER]) {
    for (let at = ranks.indexOf(rank); at >= 0 && passed < end; at = ranks.indexOf(rank, at + 1)) {
      if (passed++ >= offset) items.push(all[reverse ? all.length - 1 - at : at] as IndexItem);
    }
  }
  return { total, items };
}
