import type { Card } from "./card.ts";
import { AT_START, JoinedTexts, type Places } from "./sieve.ts";

/** Each costs a byte for every card. */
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
    const places = recent.get(part) ?? this.#texts.find(part, recent.get(part.slice(0, -1)));
    recent.delete(part);
    recent.set(part, places);
    const [oldest = ""] = recent.keys();
    if (recent.size > MOST_REMEMBERED) recent.delete(oldest);
    return places;
  }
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
  #texts: RememberingTexts | undefined;
  #titles: RememberingTexts | undefined;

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
      this.#texts ??= new RememberingTexts(cards.map((card) => card.foldedText));
      keepFound(ranks, this.#texts.find(word));
    }
    for (const test of tests) {
      for (const [index, card] of cards.entries()) if (ranks[index] && !test(card)) ranks[index] = LEFT_OUT;
    }
    if (title) {
      this.#titles ??= new RememberingTexts(cards.map((card) => card.foldedTitle));
      rankByTitle(ranks, this.#titles.find(title));
    }
    return gather(cards, ranks, paging);
  }
}

function keepFound(ranks: Uint8Array, places: Places): void {
  for (let index = 0; index < ranks.length; index++) if (!places[index]) ranks[index] = LEFT_OUT;
}

function rankByTitle(ranks: Uint8Array, places: Places): void {
  for (let index = 0; index < ranks.length; index++) {
    if (ranks[index] && places[index] !== AT_START) ranks[index] = places[index] ? TITLE_CONTAINS : OTHER;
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
