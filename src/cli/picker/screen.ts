import type { Summary } from "../../vault/entry.ts";
import { Interrupted } from "../failure.ts";
import { editLine, isEnter, type Keyboard } from "../terminal/line-reader.ts";
import { count, entryLabel, safe } from "../terminal/text.ts";
import { FuzzySearch } from "./fuzzy.ts";
import { DiscreetView, ListView, type Move } from "./views.ts";

/** The alternate screen leaves no name in the scrollback. Long lines are cut off rather than wrapped. */
const SCREEN = { enter: "\x1b[?1049h\x1b[?7l", leave: "\x1b[H\x1b[J\x1b[?7h\x1b[?1049l" };
const LEAVE_KEYS = ["\x1b", "\x03", "\x04"];

// biome-ignore format: arrows come in two spellings, and Ctrl-P and Ctrl-N do the same
const MOVES = new Map<string, Move>([
  ["\x1b[A", "up"], ["\x1bOA", "up"], ["\x10", "up"],
  ["\x1b[B", "down"], ["\x1bOB", "down"], ["\x0e", "down"],
  ["\t", "deeper"], ["\x1b[Z", "back"],
]);

/** The cursor stays at the end of the first line. */
function draw(keyboard: Keyboard, first: string, rest: string[]): void {
  keyboard.show(`\x1b[H${rest.map((line) => `\r\n\x1b[K${line}`).join("")}\r\n\x1b[J\x1b[H\x1b[K${first}`);
}

async function nextKey(keyboard: Keyboard): Promise<string> {
  const key = await keyboard.nextKey();
  if (LEAVE_KEYS.includes(key)) throw new Interrupted();
  return key;
}

export async function onOwnScreen<T>(keyboard: Keyboard, work: () => Promise<T>): Promise<T> {
  keyboard.show(SCREEN.enter);
  try {
    return await work();
  } finally {
    keyboard.show(SCREEN.leave);
  }
}

export async function pickEntry(
  keyboard: Keyboard,
  entries: Summary[],
  start: string,
  discreet: boolean,
): Promise<Summary> {
  const search = new FuzzySearch(entries, ({ path, username }) => `${path} ${username}`);
  for (let query = start; ; ) {
    const matches = search.find(query);
    const view = discreet ? new DiscreetView(matches) : new ListView(matches);
    for (const searched = query; query === searched; ) {
      const room = Math.max(1, (process.stderr.rows || 24) - 3);
      draw(keyboard, `Search: ${safe(query)}`, [
        `${count(matches.length, "match", "matches")}. ${view.keys}`,
        ...view.lines(room),
      ]);
      const key = await nextKey(keyboard);
      const chosen = isEnter(key) && view.chosen();
      if (chosen) return chosen;
      const move = MOVES.get(key);
      if (move) view.move(move);
      else query = editLine(query, key);
    }
  }
}

/** Enter takes the first action. */
export async function pickAction<A extends { key: string; label: string }>(
  keyboard: Keyboard,
  entry: Summary,
  actions: readonly A[],
  discreet: boolean,
): Promise<A> {
  const lines = actions.map(({ key, label }, index) => `  ${key}  ${label}${index === 0 ? " (Enter)" : ""}`);
  draw(keyboard, `${discreet ? "The entry" : safe(entryLabel(entry))}: `, lines);
  for (;;) {
    const key = await nextKey(keyboard);
    const action = isEnter(key) ? actions[0] : actions.find((each) => each.key === key.toLowerCase());
    if (action) return action;
  }
}
