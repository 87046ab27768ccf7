// Matches text against the extension's word lists, which a frame fetches once.
import { tell } from "../ask.ts";
import type { Meaning } from "../messages.ts";
import type { Topic } from "../words.ts";
import { plain } from "./facts.ts";

let meanings: [Meaning, RegExp][] = [];
let states: string[][] = [];
let topics: Map<string, RegExp> | undefined;

const compiled = <Name>([name, words]: [Name, string]): [Name, RegExp] => [
  name,
  new RegExp(words.replaceAll(" ", " ?")),
];

/** False if the background cannot be reached, as after the extension's removal. No form can be read then. */
export async function learnWords(): Promise<boolean> {
  const words = topics ? undefined : await tell("words", {});
  if (words) {
    meanings = words.meanings.map(compiled);
    states = words.states.split("|").map((state) => state.split(/ (.*)/, 2));
    topics = new Map(Object.entries(words.topics).map(compiled));
  }
  return hasWords();
}

export const hasWords = () => topics !== undefined;

export const speaksOf = (topic: Topic, text: string) => topics?.get(topic)?.test(text) ?? false;

/** The most specific first. */
export const meaningsIn = (text: string) =>
  text ? meanings.flatMap(([meaning, pattern]) => (pattern.test(text) ? meaning : [])) : [];

export const stateSpellings = (state: string) => [
  state,
  ...states.filter((names) => names.some((name) => plain(name) === plain(state))).flat(),
];

const ACTIONS: Topic[] = ["signIn", "signUp", "change", "mailing", "proceed"];

/** Of a button: that it sends a form. */
export const isAction = (text: string) => !speaksOf("aside", text) && ACTIONS.some((topic) => speaksOf(topic, text));
