// Visiting 100,000 items waits mostly for memory. One string that holds all their texts is searched many times faster.

/** An engine's strings end at about 2^29 characters. */
const LONGEST_TEXT = 2 ** 28;

/**
 * For each text: 0 where it lacks a part, else the place where the part first starts, counted from 1.
 * `FARTHEST` stands for all later places too.
 */
export type Places = Uint16Array;
export const AT_START = 1;
const FARTHEST = 0xffff;

export const placeOf = (offset: number) => Math.min(offset + 1, FARTHEST);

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

  /** `part` is not empty. `before`, the places of the part without its last character, spare most of the looking. */
  find(part: string, before?: Places): Places {
    if (this.#joined === undefined || part.includes("\n")) {
      return Uint16Array.from(this.#texts, (text) => placeOf(text.indexOf(part)));
    }
    return before ? narrow(this.#joined, this.#starts, part, before) : scan(this.#joined, this.#starts, part);
  }
}

function scan(joined: string, starts: Uint32Array, part: string): Places {
  const places = new Uint16Array(starts.length - 1);
  for (let index = 0, at = joined.indexOf(part); at >= 0; at = joined.indexOf(part, starts[index + 1])) {
    while ((starts[index + 1] ?? Number.POSITIVE_INFINITY) <= at) index++;
    places[index] = placeOf(at - (starts[index] ?? 0));
  }
  return places;
}

/** Looks only at the texts that had the shorter part, and at each run of such neighbours as one. */
function narrow(joined: string, starts: Uint32Array, part: string, before: Places): Places {
  const places = new Uint16Array(before.length);
  const last = part.length - 1;
  const added = part.charCodeAt(last);
  let runEnd = 0;
  // The latest occurrence found, which may lie many texts ahead, or else where the run ends.
  let at = -1;
  for (let index = 0; index < before.length; index++) {
    const place = before[index] ?? 0;
    if (place === 0) continue;
    const start = starts[index] ?? 0;
    const from = start + place - 1;
    if (at < from && place < FARTHEST && joined.charCodeAt(from + last) === added) at = from;
    if (at < from) {
      while (runEnd <= index || (runEnd < before.length && before[runEnd])) runEnd++;
      const upToRunEnd = joined.slice(0, starts[runEnd]);
      at = upToRunEnd.indexOf(part, from);
      if (at < 0) at = starts[runEnd] ?? 0;
    }
    if (at < (starts[index + 1] ?? 0)) places[index] = placeOf(at - start);
  }
  return places;
}
