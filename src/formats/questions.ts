// Where a source can be read in two ways, the user decides. An answer is a set of options for the next reading.
import { CofferError, type ErrorCode } from "../vault/errors.ts";
import type { Answer, Choice, ImportOptions, Question } from "./types.ts";

const YES_OR_NO = ["yes", "no"];

/** What `--assume` settles, and the answers that each topic takes. */
export const TOPICS = {
  header: YES_OR_NO,
  html: YES_OR_NO,
  apostrophes: YES_OR_NO,
  padding: YES_OR_NO,
  backslashes: ["none", "quotes", "all"],
  trash: YES_OR_NO,
  dates: ["day-first", "month-first", "text"],
};

export type Topic = keyof typeof TOPICS;

export function checkAssumptions({ assume = {} }: ImportOptions): void {
  const known = Object.entries(TOPICS);
  for (const [topic, answer] of Object.entries(assume)) {
    if (known.some(([name, answers]) => name === topic && answers.includes(answer))) continue;
    const hint = `it takes ${known.map(([name, answers]) => `${name}=${answers.join("|")}`).join(", ")}`;
    throw new CofferError("invalid", `--assume does not take ${topic}=${answer}`, { hint });
  }
}

/** A question on one topic. `labels` say what each answer does. */
export function questionOn(topic: Topic, text: string, labels: Record<string, string>): Question {
  const choices = Object.entries(labels).map(([answer, label]) => ({
    label,
    options: { assume: { [topic]: answer } },
  }));
  return { text, choices };
}

export function withAnswer<Options extends Answer>(options: Options, answer: Answer): Options {
  const merged = (key: "columns" | "assume") => (options[key] ?? answer[key]) && { ...options[key], ...answer[key] };
  return { ...options, ...answer, columns: merged("columns"), assume: merged("assume") };
}

/** How the command line gives an answer. */
export function flagsOf({ encoding, columns = {}, assume = {}, skipOversized }: Answer): string {
  const pairs = (flag: string, values: Record<string, string>) => {
    const list = Object.entries(values).map((pair) => pair.join("="));
    const text = list.join(",");
    return list.length > 0 && `${flag} ${/^[\w=,+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`}`;
  };
  const flags = [encoding && `--encoding ${encoding}`, pairs("--columns", columns), pairs("--assume", assume)];
  return [...flags, skipOversized && "--yes"].filter(Boolean).join(" ");
}

const CHOICES_NAMED = 3;

export function howToAnswer(choices: Choice[]): string {
  const ways = choices.slice(0, CHOICES_NAMED).map(({ label, options }) => `${flagsOf(options)} to ${label}`);
  return `add ${ways.join(", or ")}`;
}

/** Stops the import, because no answer is safe to take unasked. */
export function unanswered({ text, choices }: Question, code: ErrorCode = "invalid"): CofferError {
  return new CofferError(code, text, { hint: howToAnswer(choices), choices });
}

/** The question that stopped an import, if one did. */
export function questionIn(error: unknown): Question | undefined {
  if (!(error instanceof CofferError) || !error.details.choices) return undefined;
  return { text: error.message, choices: error.details.choices };
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** What the report says of a question that was given its first answer. */
export function warningFor({ text, choices }: Question): string {
  return `${capitalise(text)}. Coffer chose to ${choices[0]?.label}.`;
}
