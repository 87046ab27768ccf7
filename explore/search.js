// The two searches: every order of some steps, and long histories drawn at random.
import { seeded } from "../test/support/seeded.js";
import { bringToRest } from "./rest.js";
import { retake, take } from "./steps/steps.js";

/** The history after `step`, once for each way of choosing within it, or for the careful way alone. */
async function* outcomes(history, step, isCareful) {
  const scripts = [[]];
  for (const script of scripts) {
    const chosen = [];
    yield await take(history, step, (_question, options) => {
      const others = isCareful || chosen.length < script.length ? [] : options.slice(1);
      scripts.push(...others.map((option) => [...chosen, option]));
      chosen.push(script[chosen.length] ?? options[0]);
      return chosen.at(-1);
    });
  }
}

const isSame = (one, other) => one.invariant === other.invariant && one.what === other.what;

/** Resolves to the violations along a path and at rest after it, and to the path as it was taken this time. */
export async function replay(start, path) {
  const violations = [];
  let history = start;
  for (const step of path) {
    history = await retake(history, step);
    violations.push(...history.violations);
  }
  const rest = await bringToRest(history);
  return { violations: [...violations, ...rest.violations], path: history.path, complaint: rest.complaint };
}

/**
 * Takes out runs of steps, then single ones, then choices, for as long as the same thing still goes wrong.
 * That is a violation, or a `{ complaint }`.
 */
export async function shrink(start, path, violation) {
  let best = { ...violation, path };
  async function isBetter(candidate) {
    const again = await replay(start, candidate);
    const found = violation.complaint
      ? [again].find(({ complaint }) => complaint === violation.complaint)
      : again.violations.find((other) => isSame(other, violation));
    if (found) best = { ...found, path: again.path };
    return found !== undefined;
  }
  for (let run = Math.ceil(path.length / 2); run >= 1; ) {
    const { length } = best.path;
    for (let at = length - run; at > -run; at -= run) {
      await isBetter(best.path.toSpliced(Math.max(at, 0), Math.min(run, run + at)));
    }
    if (run > 1 || best.path.length === length) run >>= 1;
  }
  for (const [at, { step, choices }] of best.path.entries()) {
    if (choices.length > 0) await isBetter(best.path.with(at, { step, choices: [] }));
  }
  return best;
}

function contains(path, part) {
  let matched = 0;
  for (const { step } of path) if (step === part[matched]?.step) matched++;
  return matched === part.length;
}

const SHRUNK_OF_A_KIND = 8;

/** What a search has done and found. A finding is a violation with its shrunk `path`, and a `count` of its like. */
export class Tally {
  counts = { steps: 0, states: 0, histories: 0 };
  findings = [];
  /** Why honest devices had not settled at rest: by complaint, how often, and the first path that led to it. */
  complaints = {};
  #start;

  constructor(start) {
    this.#start = start;
  }

  async add(violations, path) {
    for (const violation of violations) {
      const similar = this.findings.filter((finding) => isSame(finding, violation));
      const known = similar.find((finding) => contains(path, finding.path)) ?? similar[SHRUNK_OF_A_KIND - 1];
      if (known) known.count++;
      else this.findings.push({ ...(await shrink(this.#start, path, violation)), count: 1 });
    }
  }

  async end(history) {
    const { violations, complaint } = await bringToRest(history);
    this.counts.histories++;
    await this.add(violations, history.path);
    if (!complaint) return;
    this.complaints[complaint] ??= { count: 0, path: history.path };
    this.complaints[complaint].count++;
  }
}

/**
 * Every order of up to `depth` steps, repeats included, each synced to rest. Orders that lead to the very same state
 * go on as one, which also disposes of steps that change nothing. `isDone(tally)` may end it early.
 */
export async function everyOrder(start, steps, depth, { isDone, isCareful } = {}) {
  const tally = new Tally(start);
  const seen = new Set([start.digest]);
  await tally.end(start);
  let level = [start];
  for (let length = 1; length <= depth; length++) {
    const next = [];
    for (const history of level) {
      for (const step of steps) {
        for await (const outcome of outcomes(history, step, isCareful)) {
          tally.counts.steps++;
          await tally.add(outcome.violations, outcome.path);
          if (seen.size === seen.add(outcome.digest).size) continue;
          tally.counts.states++;
          await tally.end(outcome);
          if (isDone?.(tally)) return tally;
          if (length < depth) next.push(outcome);
        }
      }
    }
    level = next;
  }
  return tally;
}

const CAREFUL_SHARE = 0.5;

/** For each seed, one history of `length` steps that each change something. `steps` may repeat one to favour it. */
export async function atRandom(start, steps, length, seeds, { isDone } = {}) {
  const tally = new Tally(start);
  for (const seed of seeds) {
    const random = seeded(seed);
    const choose = (question, options) =>
      ["row", "pack", "from"].includes(question) || !random.chance(CAREFUL_SHARE) ? random.pick(options) : options[0];
    let history = start;
    while (history.path.length < length) {
      const next = await take(history, random.pick(steps), choose);
      tally.counts.steps++;
      await tally.add(next.violations, next.path);
      if (next.world.digest === history.world.digest) continue;
      tally.counts.states++;
      history = next;
    }
    await tally.end(history);
    if (isDone?.(tally)) break;
  }
  return tally;
}
