import { afterAll } from "vitest";
import { backend } from "#backend";

/**
 * For a file that unlocks very many vaults in its own process, and is about something else than their keys' protection.
 * Until the file ends, Argon2id does the least work that it can and keys lie in ordinary memory. No other process can
 * open such a vault, and no fixture opens here.
 */
export function useCheapKeys() {
  const { argon2, allocateSecret } = backend;
  backend.allocateSecret = (length) => Buffer.alloc(length);
  backend.argon2 = ({ password, memoryKiB, passes, lanes, ...input }) =>
    // The costs still decide the result, so a slot whose costs were altered does not open.
    argon2({
      ...input,
      password: Buffer.concat([Buffer.from(`${memoryKiB} ${passes} ${lanes} `), password]),
      memoryKiB: 8,
      passes: 1,
      lanes: 1,
    });
  afterAll(() => Object.assign(backend, { argon2, allocateSecret }));
}

/** For a file that opens the same real vault again and again: the real Argon2id, asked once for each input. */
export function rememberArgon2() {
  const { argon2 } = backend;
  const answers = new Map();
  backend.argon2 = async (input) => {
    const question = JSON.stringify(input);
    if (!answers.has(question)) answers.set(question, await argon2(input));
    return Uint8Array.from(answers.get(question));
  };
  afterAll(() => Object.assign(backend, { argon2 }));
}
