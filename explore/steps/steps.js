// Every step, by names such as "A: edit" and "remote: drop". A step is `(history, actor, choose) => …`, and does
// nothing where it does not apply. `choose(question, options)` picks an option; the search tries each in turn.
import { DEVICES } from "../places.js";
import { COPY_STEPS } from "./copies.js";
import { DAMAGE_STEPS } from "./damage.js";
import { ENTRY_STEPS } from "./entries.js";
import { KEY_STEPS } from "./keys.js";
import { REMOTE_STEPS, SYNC_STEPS } from "./sync.js";

const ACTIONS = { ...ENTRY_STEPS, ...KEY_STEPS, ...COPY_STEPS, ...DAMAGE_STEPS, ...SYNC_STEPS };

export const stepsOf = (actor, actions) => actions.map((action) => `${actor}: ${action}`);

export const STEPS = [
  ...DEVICES.flatMap((device) => stepsOf(device, Object.keys(ACTIONS))),
  ...stepsOf("remote", Object.keys(REMOTE_STEPS)),
];

/** The first option is always what a careful user would do. */
export const carefully = (_question, [first]) => first;

/** Resolves to the history that goes on with this step. */
export async function take(history, step, choose = carefully) {
  if (!STEPS.includes(step)) throw new Error(`There is no step "${step}".`);
  const [actor, action] = step.split(": ");
  const next = history.fork();
  const choices = [];
  await (actor === "remote" ? REMOTE_STEPS : ACTIONS)[action](next, actor, (question, options) => {
    if (options.length === 1) return options[0];
    choices.push([question, choose(question, options)]);
    return choices.at(-1)[1];
  });
  next.path = [...history.path, { step, choices }];
  return next;
}

/** As `parseStep` reads it: "B: sync (passphrase = A1; held = merge)". */
export function formatStep({ step, choices }) {
  return choices.length === 0 ? step : `${step} (${choices.map((choice) => choice.join(" = ")).join("; ")})`;
}

function parseStep(text) {
  const [, step, choices] = /^(.*?)(?: \((.*)\))?$/.exec(text.trim());
  return { step, choices: choices?.split("; ").map((choice) => choice.split(" = ")) ?? [] };
}

/** Steps with commas between them. */
export const parsePath = (text) =>
  text
    .split(/, (?=\w+: )/)
    .filter(Boolean)
    .map(parseStep);

/** Takes a step as it was taken before. Where that choice is no longer offered, it is careful. */
export function retake(history, { step, choices }) {
  const left = [...choices];
  return take(history, step, (question, options) => {
    const at = left.findIndex(([asked, chosen]) => asked === question && options.includes(chosen));
    return at < 0 ? options[0] : left.splice(at, 1)[0][1];
  });
}
