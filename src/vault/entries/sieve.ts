// Visiting 100,000 cards waits mostly for memory. One string that holds all their texts is searched many times faster.
import type { Card } from "./card.ts";

/** An engine's strings end at about 2^29 characters. */
const LONGEST_TEXT = 2 ** 28;

/**
 * A byte for each text: 0 where it lacks a part, else the place where the part first starts, counted from 1.
 * `FARTHEST` stands for all later places too.
 */
export type Places = Uint8Array;
export const AT_START = 1;
const FARTHEST = 255;

const placeOf = (offset: number) => Math.min(offset + 1, FARTHEST);

/** Several times faster than `startsWith` for a few characters. */
function standsAt(text: string, part: string, at: number): boolean {
  for (let step = part.length - 1; step >= 0; step--) {
    if (text.charCodeAt(at + step) !== part.charCodeAt(step)) return false;
  }
  return true;
}

/** Many texts, searched as one. */
export class JoinedTexts {
  readonly #texts: readonly string[];
  readonly #joined: string | undefined;
  /** Where each text starts, and then where one more would. */
  readonly #starts: Uint32Array;

  constructor(texts: readonly string[]) {
    let length = 0;
    this.#starts = new Uint32Array(texts.length + 1);
    for (const [index, text] of texts.entries()) {
      length += text.length + 1;
      this.#starts[index + 1] = length;
    }
    this.#texts = texts;
    this.#joined = length < LONGEST_TEXT ? texts.join("\n") : undefined;
  }

  /** `part` is not empty. The places of a prefix of it, where they are known, spare most of the looking. */
  find(part: string, ofPrefix?: Places): Places {
    const [joined, starts] = [this.#joined, this.#starts];
    if (joined === undefined || part.includes("\n")) {
      return Uint8Array.from(this.#texts, (text) => placeOf(text.indexOf(part)));
    }
    const places = new Uint8Array(this.#texts.length);
    // `next` is the latest occurrence found, which may lie many texts ahead.
    for (let index = 0, next = -1; index < places.length; index++) {
      const earliest = ofPrefix ? (ofPrefix[index] ?? 0) : AT_START;
      if (earliest === 0) continue;
      const start = starts[index] ?? 0;
      const from = start + earliest - 1;
      if (next < from) next = standsAt(joined, part, from) ? from : joined.indexOf(part, from);
      if (next < 0) break;
      if (next < (starts[index + 1] ?? 0)) places[index] = placeOf(next - start);
    }
    return places;
  }
}

/** Null after the first search of these cards: a process that searches once would not earn the joining back. */
const joined = new WeakMap<readonly Card[], JoinedTexts | null>();

/** The cards whose folded text has `word`; undefined when the caller must look itself. */
export function sieve(cards: readonly Card[], word: string): Card[] | undefined {
  const texts = joined.get(cards) ?? (joined.has(cards) ? new JoinedTexts(cards.map((card) => card.foldedText)) : null);
  joined.set(cards, texts);
  const found = texts?.find(word);
  return found && cards.filter((_, index) => found[index]);
}
