import { defineConfig } from "vitest/config";

const BROWSER_TESTS = "test/{web,ways-in}/*.test.js";

export default defineConfig(({ mode }) => ({
  test: {
    // Most tests start real processes, which a busy machine slows many times over.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      // A starved browser can miss a frame. Nothing else gets a second try, so that a race in the vault cannot hide.
      { extends: true, test: { name: "browser", include: [BROWSER_TESTS], retry: process.env.CI ? 1 : 0 } },
      { extends: true, mode, test: { name: "node", include: ["test/**/*.test.js"], exclude: [BROWSER_TESTS] } },
    ],
  },
}));
