import type { Query } from "../types.ts";
import type { IndexItem } from "./index-item.ts";
import { AT_START, JoinedTexts, type Places, placeOf } from "./joined-texts.ts";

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

/** With titles, each text starts with its item's title, so the place of a word also tells whether the title has it. */
interface Layout {
  texts: RememberingTexts;
  titleLengths: Uint16Array;
}

function layOut(items: readonly IndexItem[], withTitles: boolean): Layout {
  const titleLengths = new Uint16Array(items.length);
  const texts = items.map((item, index) => {
    const title = withTitles ? item.foldedTitle : "";
    titleLengths[index] = title.length;
    return item.foldedText.startsWith(title) ? item.foldedText : `${title}\n${item.foldedText}`;
  });
  return { texts: new RememberingTexts(texts), titleLengths };
}

/** Some of the matches, and how many there are in all. */
export interface Page {
  total: number;
  items: IndexItem[];
}

type Paging = Required<Pick<Query, "reverse" | "offset" | "limit">>;
export type Test = (item: IndexItem) => boolean;
type FlagTest = (flags: number) => boolean;

/** For each item of a list, the group that it is shown in. Every match is in the first, unless its title puts it later. */
export type Ranks = Uint8Array;
const [LEFT_OUT, FIRST, TITLE_CONTAINS, OTHER] = [0, 1, 2, 3];

/**
 * Index items in one order, with what a keystroke asks of them laid out side by side.
 * It belongs to one state of the index: after any change there is a new one, which remembers nothing.
 */
export class ItemList {
  readonly items: readonly IndexItem[];
  /** Pages are taken from sorted lists only. */
  readonly isSorted: boolean;
  /** Joining the texts costs more than one search gains, so it waits until the list is searched again. */
  isReused = false;
  readonly #admitted = new Map<FlagTest, Ranks>();
  #layout: Layout | undefined;

  constructor(items: readonly IndexItem[], isSorted: boolean) {
    this.items = items;
    this.isSorted = isSorted;
  }

  ranksOf(test: Test): Ranks {
    const ranks = new Uint8Array(this.items.length);
    for (let index = 0; index < ranks.length; index++) if (test(this.items[index] as IndexItem)) ranks[index] = FIRST;
    return ranks;
  }

  /** The items that have these flags and all the folded `words`, and pass the `tests`, which alone visit them. */
  match(admits: FlagTest, words: string[], tests: Test[]): Ranks {
    const admitted = this.#admitted.get(admits) ?? this.ranksOf((item) => admits(item.flags));
    this.#admitted.set(admits, admitted);
    const ranks = admitted.slice();
    for (const word of words) {
      this.#layout ??= layOut(this.items, this.isSorted);
      keepFound(ranks, this.#layout.texts.find(word));
    }
    for (const test of tests) keepPassing(ranks, this.items, test);
    return ranks;
  }

  matches(ranks: Ranks): IndexItem[] {
    return gather(this.items, ranks, { reverse: false, offset: 0, limit: ranks.length }).items;
  }

  /** Titles that start with the folded `title` come first, then titles that contain it. */
  page(ranks: Ranks, title: string, paging: Paging): Page {
    if (title && this.#layout) rankByLayout(ranks, this.#layout, title);
    else if (title) {
      for (const [index, item] of this.items.entries()) {
        if (ranks[index]) ranks[index] = rankAt(placeOf(item.foldedTitle.indexOf(title)));
      }
    }
    return gather(this.items, ranks, paging);
  }
}

function keepFound(ranks: Ranks, places: Places): void {
  for (let index = 0; index < ranks.length; index++) if (!places[index]) ranks[index] = LEFT_OUT;
}

function keepPassing(ranks: Ranks, items: readonly IndexItem[], test: Test): void {
  for (let index = 0; index < ranks.length; index++) {
    if (ranks[index] && !test(items[index] as IndexItem)) ranks[index] = LEFT_OUT;
  }
}

const rankAt = (placeInTitle: number) => (placeInTitle === AT_START ? FIRST : placeInTitle ? TITLE_CONTAINS : OTHER);

function rankByLayout(ranks: Ranks, { texts, titleLengths }: Layout, title: string): void {
  const places = texts.find(title);
  for (let index = 0; index < ranks.length; index++) {
    if (!ranks[index]) continue;
    const place = places[index] ?? 0;
    ranks[index] = place - 1 + title.length > (titleLengths[index] ?? 0) ? OTHER : rankAt(place);
  }
}

function countMatches(ranks: Ranks): number {
  let total = 0;
  for (let index = 0; index < ranks.length; index++) if (ranks[index]) total++;
  return total;
}

/** Touches only the items of the page. */
function gather(all: readonly IndexItem[], ranks: Ranks, { reverse, offset, limit }: Paging): Page {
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
