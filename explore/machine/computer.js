// Runs Coffer on a world. A run depends only on the volumes that it reads and the answers that it gets, so it is
// made once, and recalled in every world where those are the same.
import { current } from "./current.js";
import { Process } from "./process.js";

const RUNS_KEPT = 12_000;

export class Computer {
  /** How many processes really ran, and how many were recalled. */
  counts = { ran: 0, recalled: 0 };
  #programs;
  #recent = new Map();
  #older = new Map();
  #remembered = 0;

  /** `programs` has each device's, by the device's name. */
  constructor(programs) {
    this.#programs = programs;
  }

  /** Resolves to `{ world, exit, stdout, stderr }`. With `answer`, it runs on a terminal, where that types. */
  command(world, device, invocation) {
    const { words, env, stdin, answer } = invocation;
    const key = JSON.stringify([words, env, stdin, answer !== undefined]);
    return this.#run(world, device, key, invocation, async (program, process) => {
      const exit = await program.runCommand();
      return { exit, stdout: process.stdout, stderr: process.stderr };
    });
  }

  /**
   * Resolves to `{ world, value }`, with what `use` makes of the open vault, or to `{ world, error }`.
   * `use` must depend on nothing else, and is known by its name.
   */
  withVault(world, device, file, credentials, use) {
    const key = JSON.stringify([use.name, file, credentials]);
    return this.#run(world, device, key, { words: [use.name] }, async (program, process) => {
      let vault;
      try {
        vault = await program.openVault(file, credentials);
        return { value: await use(vault.api, process) };
      } catch (error) {
        if (!error.code) throw error;
        return { error: { code: error.code, message: error.message } };
      } finally {
        vault?.close();
      }
    });
  }

  /** After this, every run is made anew. */
  forget() {
    for (const runs of [this.#recent, this.#older]) runs.clear();
  }

  #runsLike(key) {
    if (this.#remembered > RUNS_KEPT) [this.#older, this.#recent, this.#remembered] = [this.#recent, new Map(), 0];
    if (!this.#recent.has(key)) this.#recent.set(key, this.#older.get(key) ?? []);
    return this.#recent.get(key);
  }

  async #run(world, device, key, invocation, work) {
    // Whoever answers is asked each question once, however many runs are compared.
    const answers = [];
    const answerTo = (question, index) => {
      answers[index] ??= invocation.answer(question);
      return answers[index];
    };
    const runs = this.#runsLike(`${device} ${world.volume(device).digest} ${key}`);
    let run = runs.find(
      ({ read, dialogue }) =>
        read.every(([name, digest]) => world.volume(name).digest === digest) &&
        dialogue.every(([question, answer], index) => answerTo(question, index) === answer),
    );
    this.counts[run ? "recalled" : "ran"]++;
    if (!run) {
      run = await this.#execute(world, device, invocation, answerTo, work);
      runs.push(run);
      this.#remembered++;
    }
    return { ...run.result, world: world.withVolumes(run.written) };
  }

  async #execute(world, device, invocation, answerTo, work) {
    const dialogue = [];
    const answer = (question) => {
      dialogue.push([question, answerTo(question, dialogue.length)]);
      return dialogue.at(-1)[1];
    };
    const process = new Process(world, device, { ...invocation, answer: invocation.answer && answer });
    const program = this.#programs[device];
    // Coffer throws to say that a file is missing, and recording the stack each time is slow.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    current.process = process;
    try {
      program.startProcess();
      const result = await work(program, process);
      if (process.fault) throw process.fault;
      return { result, dialogue, written: process.end(), read: [...process.disk.read] };
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  }
}
