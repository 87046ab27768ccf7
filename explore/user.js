// Someone at a terminal. For each question, `choose` is offered every answer, with a careful user's first.
import { CTRL_C } from "./machine/process.js";
import { DEVICES, personAt } from "./places.js";

const GIVE_UP = "Ctrl-C";

export class User {
  /** Whether they have come to merge what is held, and whether they agreed to it when asked. */
  wantsHeld = false;
  hasAgreed = false;
  #history;
  #device;
  #choose;
  #given = [];

  constructor(history, device, choose) {
    this.#history = history;
    this.#device = device;
    this.#choose = choose;
  }

  /** Those that other copies are likely to have come first. */
  passphrases() {
    const { model, world } = this.#history;
    const uploads = model.standingUploads(world).filter(({ by }) => by !== this.#device);
    const others = DEVICES.filter((device) => device !== this.#device).map((device) => model.devices[device]);
    const ever = [...model.slots.values()].filter(({ kind }) => kind === "passphrase").map(({ secret }) => secret);
    const all = new Set([...[...uploads, ...others].map(({ passphrase }) => passphrase), ...ever.sort().reverse()]);
    return [...all].filter((secret) => model.has(personAt(this.#device), "knows", secret));
  }

  syncSecrets() {
    const { model } = this.#history;
    const theirs = DEVICES.filter((device) => personAt(device) === personAt(this.#device) && device !== this.#device);
    return [...new Set([...theirs, this.#device].map((device) => model.devices[device].syncSecret))].filter(Boolean);
  }

  recoveryCodes() {
    const { model } = this.#history;
    const unlockedSlots = model.unlockedSlots(this.#device, model.devices[this.#device].keyring);
    return unlockedSlots.filter(({ kind }) => kind === "recovery").map(({ secret }) => secret);
  }

  /** Asked again, they go on to the next that they know: the other orders lead nowhere new. */
  #secret(what, candidates, nameOf) {
    const untried = candidates.filter((secret) => !this.#given.includes(secret));
    if (untried.length < candidates.length) return untried[0] ?? CTRL_C;
    const names = untried.map(nameOf);
    return untried[names.indexOf(this.#choose(what, [...names, GIVE_UP]))] ?? CTRL_C;
  }

  /** A default is always given as Enter, which allows Coffer less than a typed answer does. */
  #agree(question, about, wanted) {
    const [yes, no] = [question.includes("[Y/n]") ? "Enter" : "yes", question.includes("[y/N]") ? "Enter" : "no"];
    const answer = this.#choose(about, [...(wanted ? [yes, no] : [no, yes]), ...(this.#given.length ? [] : [GIVE_UP])]);
    return { [GIVE_UP]: CTRL_C, Enter: "" }[answer] ?? answer;
  }

  /** They keep what they know, and a key of L's while they have not shut L out. */
  #keepKey(question, { kind, secret, act }) {
    const { model } = this.#history;
    const wanted = model.has(personAt(this.#device), "knows", secret) || this.#device === "L" || model.isHonest("L");
    const answer = this.#agree(question, `keep ${kind === "recovery" ? "a recovery code" : secret}`, wanted);
    if (answer === "yes" && this.#device !== "L") model.admit(model.acts.get(act));
    return answer;
  }

  /** The two users talk to each other, and L's may remove no key that the owner uses. */
  #approvesRemoval(id, { secret }) {
    const { model } = this.#history;
    const mayRemove = (device) => device !== "L" || (model.isHonest("L") && !model.has("owner", "knows", secret));
    return DEVICES.some((device) => mayRemove(device) && model.has(device, "dropped", id));
  }

  #yesOrNo(question) {
    const { model } = this.#history;
    const named = [...model.slots].filter(([id]) => question.includes(id.slice(0, 8)));
    if (/keep the/i.test(question)) return this.#keepKey(question, named[0][1]);
    if (named.length > 0)
      return this.#agree(
        question,
        "was that you",
        named.every((slot) => this.#approvesRemoval(...slot)),
      );
    if (/save/i.test(question)) return this.#agree(question, "save", true);
    const answer = this.#agree(question, "merge", this.wantsHeld);
    this.hasAgreed ||= answer === "yes";
    return answer;
  }

  #answer(question) {
    const numbered = (_, index) => `number ${index + 1}`;
    if (/\[y\/n\]/i.test(question)) return this.#yesOrNo(question);
    if (/sync secret/i.test(question)) return this.#secret("sync secret", this.syncSecrets(), numbered);
    if (/recovery code/i.test(question)) return this.#secret("recovery code", this.recoveryCodes(), numbered);
    if (/passphrase/i.test(question)) return this.#secret("passphrase", this.passphrases(), (secret) => secret);
    throw new Error(`The exploration has no answer to "${question}": add one in explore/user.js.`);
  }

  answer = (question) => {
    this.#given.push(this.#answer(question));
    return this.#given.at(-1);
  };
}
