// A worker may run several test files and load a helper only once, so a helper's own `afterAll` would miss the later ones.
const cleanups = [];

/** Runs `cleanup` at the end of every test file, before those of the helpers that the caller imports. */
export function afterEachFile(cleanup) {
  cleanups.unshift(cleanup);
}

export async function cleanUp() {
  for (const cleanup of cleanups) await cleanup();
}
