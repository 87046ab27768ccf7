// What is explored, as jobs that each stand alone.
import { atRandom, everyOrder } from "./search.js";
import { prepare, STARTS } from "./starts.js";
import { STEPS, stepsOf } from "./steps/steps.js";

export const FAMILIES = {
  revocation: {
    starts: ["one key, with copies", "a partner", "passphrase changed"],
    steps: [
      ...stepsOf("A", ["passwd", "key rm", "portable", "sync"]),
      ...stepsOf("B", ["passwd", "passwd as agreed", "agent", "sync"]),
      ...stepsOf("L", ["erase", "passwd", "edit on the drive", "sync"]),
    ],
  },
  erasure: {
    starts: ["one key", "in the trash"],
    steps: [
      ...stepsOf("A", ["erase", "undo", "sync"]),
      ...stepsOf("B", ["edit", "attach", "trash", "trash restore", "erase", "sync"]),
      ...stepsOf("L", ["edit", "sync"]),
      "remote: delay",
    ],
  },
  repair: {
    starts: ["one key", "a partner", "partner removed"],
    steps: [
      ...stepsOf("A", ["erase", "passwd", "sync"]),
      ...stepsOf("B", ["attach", "rotate", "backup", "sync", "repair"]),
      ...stepsOf("B", ["damage keyring", "damage box", "damage attachment", "damage revision"]),
    ],
  },
  restoring: {
    starts: ["one key, with copies", "a partner"],
    steps: [
      ...stepsOf("A", ["edit", "erase", "key rm", "backup to a file", "restore", "portable", "sync"]),
      ...stepsOf("B", ["edit", "passwd", "restore", "merge", "sync"]),
    ],
  },
  hiding: {
    starts: ["one key", "hidden"],
    steps: [
      ...stepsOf("A", ["hide", "unhide", "attach", "sync"]),
      ...stepsOf("B", ["hide", "unhide", "edit", "attach", "erase", "sync"]),
      "L: sync",
      "remote: drop",
    ],
  },
};

/** Damage to each record in turn is left to the random histories: the pairs have one record of each kind. */
const PAIRED_STEPS = STEPS.filter((step) => !step.endsWith("damage any record"));

/** Without frequent syncs and edits, the rare steps would have little to meet. */
const WEIGHTS = [
  [/: sync$/, 16],
  [/: (edit|repair)$/, 6],
  [/: (attach|agent|erase|deliver|damage any record)$/, 3],
];
export const WEIGHTED_STEPS = STEPS.flatMap((step) =>
  Array(WEIGHTS.find(([name]) => name.test(step))?.[1] ?? 1).fill(step),
);

const SEEDS_IN_A_JOB = 20;

export const FULL = { depth: 4, seeds: 2000, length: 60 };

/** Each is `{ name, start, run(fleet, { isDone }) }`, where `run` resolves to a `Tally`. */
export function jobs({ depth, seeds, length }) {
  const job = (kind, start, search) => ({
    name: `${kind} from ${start}`,
    start,
    run: async (fleet, options) => search(await prepare(fleet, start), options),
  });
  const starts = Object.keys(STARTS);
  // Seed by seed, the starting states take turns.
  const batches = new Map();
  for (let seed = 1; seed <= seeds; seed++) {
    const key = `${Math.floor((seed - 1) / (SEEDS_IN_A_JOB * starts.length))} ${seed % starts.length}`;
    batches.set(key, [...(batches.get(key) ?? []), seed]);
  }
  return [
    ...Object.entries(FAMILIES).flatMap(([family, { starts, steps }]) =>
      starts.map((start) => job(family, start, (history, options) => everyOrder(history, steps, depth, options))),
    ),
    ...starts.map((start) => job("pairs", start, (history, options) => everyOrder(history, PAIRED_STEPS, 2, options))),
    ...Array.from(batches.values(), (batch) =>
      job(`random ${batch[0]}-${batch.at(-1)}`, starts[batch[0] % starts.length], (history, options) =>
        atRandom(history, WEIGHTED_STEPS, length, batch, options),
      ),
    ),
  ];
}
