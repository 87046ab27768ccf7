// Time as a lock needs it: it counts sleep, and setting the date back does not turn it back.

/** A shorter stop may be a machine under load. */
const SHORTEST_SLEEP_MS = 10_000;

/** Clock readings in milliseconds. `busy` is the time that this process has spent at work. */
function read() {
  const { active } = process.getBuiltinModule("node:perf_hooks").performance.eventLoopUtilization();
  return { date: Date.now(), steady: performance.now(), busy: active };
}

/** Call `now` every second or so: a longer silence that work does not explain is taken for sleep. */
export class Clock {
  #last = read();
  #now = 0;
  #sleptAt = Number.NEGATIVE_INFINITY;

  now(): number {
    const [before, after] = [this.#last, read()];
    // Linux stops the steady clock during sleep, and anyone may set the date.
    const passed = Math.max(after.date - before.date, after.steady - before.steady);
    // The date moves in whole milliseconds, and taking each rounding up would add up.
    this.#now += passed > after.steady - before.steady + 2 ? passed : after.steady - before.steady;
    this.#last = after;
    if (passed - (after.busy - before.busy) > SHORTEST_SLEEP_MS) this.#sleptAt = this.#now;
    return this.#now;
  }

  sleptSince(time: number): boolean {
    return this.#sleptAt > time;
  }
}

/** How long something may stay unlocked. Limits are in milliseconds, and 0 is none. */
export class LockTimer {
  readonly limits: { idle: number; total: number };
  readonly #clock: Clock;
  readonly #started: number;
  #used: number;
  #users = 0;

  constructor(clock: Clock, limits: { idle: number; total: number }) {
    this.#clock = clock;
    this.limits = limits;
    this.#started = clock.now();
    this.#used = this.#started;
  }

  get idleFor(): number {
    return this.#users > 0 ? 0 : this.#clock.now() - this.#used;
  }

  get times(): { unlockedFor: number; idleLockIn: number | null; lockIn: number | null } {
    const { idle, total } = this.limits;
    const unlockedFor = this.#clock.now() - this.#started;
    return { unlockedFor, idleLockIn: idle ? idle - this.idleFor : null, lockIn: total ? total - unlockedFor : null };
  }

  /** Why it has ended, if it has. Completes "locked because …". */
  get ended(): string | undefined {
    const { idleLockIn, lockIn } = this.times;
    if (this.#clock.sleptSince(this.#started)) return "the machine has slept";
    if (idleLockIn !== null && idleLockIn <= 0) return "it was not in use";
    return lockIn !== null && lockIn <= 0 ? "its time was up" : undefined;
  }

  /** Idleness begins when `work` ends. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    this.#users++;
    try {
      return await work();
    } finally {
      this.#users--;
      this.#used = this.#clock.now();
    }
  }
}
