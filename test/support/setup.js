// Vitest runs this before every test file.
import { afterAll, vi } from "vitest";
import { cleanUp } from "./cleanup.js";

afterAll(async () => {
  vi.useRealTimers();
  await cleanUp();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
});
