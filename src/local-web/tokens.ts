import { toHex, utf8 } from "../crypto/bytes.ts";
import { hash } from "../crypto/key.ts";
import { randomBytes } from "../crypto/random.ts";

export const newToken = () => toHex(randomBytes(32));

/** Tokens are compared by their hashes, so that the time taken says nothing about them. */
export const digest = (token: string) => toHex(hash(utf8(token)));

/** Random tokens, and what each stands for. */
export class Tokens<T> {
  readonly #issued = new Map<string, { value: T; expires: number }>();
  readonly #lifetime: number;

  /** In milliseconds by the wall clock, which goes on while the machine sleeps. */
  constructor(lifetime = Number.POSITIVE_INFINITY) {
    this.#lifetime = lifetime;
  }

  issue(value: T): string {
    const token = newToken();
    this.#issued.set(digest(token), { value, expires: Date.now() + this.#lifetime });
    return token;
  }

  find(token = ""): T | undefined {
    const issued = this.#issued.get(digest(token));
    return issued && Date.now() < issued.expires ? issued.value : undefined;
  }

  /** Finds it for the last time. */
  take(token = ""): T | undefined {
    const value = this.find(token);
    this.#issued.delete(digest(token));
    return value;
  }
}
