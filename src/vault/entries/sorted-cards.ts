import type { Card } from "./card.ts";
import { AT_START, JoinedTexts, type Places } from "./sieve.ts";

/** Each costs two bytes for every card. */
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

/** Each text starts with its card's title, so the place of a word also tells whether the title has it. */
interface Layout {
  texts: RememberingTexts;
  titleLengths: Uint16Array;
}

function layOut(cards: readonly Card[]): Layout {
  const titleLengths = new Uint16Array(cards.length);
  const texts = cards.map(({ foldedTitle, foldedText }, index) => {
    titleLengths[index] = foldedTitle.length;
    return foldedText.startsWith(foldedTitle) ? foldedText : `${foldedTitle}\n${foldedText}`;
  });
  return { texts: new RememberingTexts(texts), titleLengths };
}

/** Some of the matches, and how many there are in all. */
export interface Page {
  total: number;
  cards: Card[];
}

interface Picking {
  admits(flags: number): boolean;
  /** Folded. A card's text must have them all. */
  words: string[];
  /** Whatever else a card must pass. Only this visits the cards themselves. */
  tests: ((card: Card) => boolean)[];
  reverse: boolean;
  /** Folded. Titles that start with it come first, then titles that contain it. */
  title: string;
  offset: number;
  limit: number;
}

/** A card's rank is the group that it is listed in. Every match is in the first, unless its title puts it later. */
const [LEFT_OUT, FIRST, TITLE_CONTAINS, OTHER] = [0, 1, 2, 3];

/**
 * All of a shelf's cards in one order, with what a keystroke asks of them laid out side by side.
 * It belongs to one state of the index: after any change there is a new one, which remembers nothing.
 */
export class SortedCards {
  readonly cards: readonly Card[];
  readonly #admitted = new Map<Picking["admits"], Uint8Array>();
  #layout: Layout | undefined;

  constructor(cards: readonly Card[]) {
    this.cards = cards;
  }

  pick({ admits, words, tests, title, ...paging }: Picking): Page {
    const { cards } = this;
    const admitted =
      this.#admitted.get(admits) ?? new Uint8Array(cards.map((card) => (admits(card.flags) ? FIRST : LEFT_OUT)));
    this.#admitted.set(admits, admitted);
    const ranks = admitted.slice();
    for (const word of words) {
      this.#layout ??= layOut(cards);
      keepFound(ranks, this.#layout.texts.find(word));
    }
    for (const test of tests) {
      for (const [index, card] of cards.entries()) if (ranks[index] && !test(card)) ranks[index] = LEFT_OUT;
    }
    if (title) {
      this.#layout ??= layOut(cards);
      rankByTitle(ranks, this.#layout, title);
    }
    return gather(cards, ranks, paging);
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

/** Touches only the cards of the page. */
function gather(
  all: readonly Card[],
  ranks: Uint8Array,
  { reverse, offset, limit }: Pick<Picking, "reverse" | "offset" | "limit">,
): Page {
  const total = countMatches(ranks);
  const end = Math.min(total, offset + limit);
  const cards: Card[] = [];
  if (reverse) ranks.reverse();
  let passed = 0;
  for (const rank of [FIRST, TITLE_CONTAINS, OTHER]) {
    for (let at = ranks.indexOf(rank); at >= 0 && passed < end; at = ranks.indexOf(rank, at + 1)) {
      if (passed++ >= offset) cards.push(all[reverse ? all.length - 1 - at : at] as Card);
    }
  }
  return { total, cards };
}
