import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

/** A file named `*.<suite>.test.ts` belongs to that suite; every other test file is quick. */
const slowSuites = { deep: 30 * MINUTE, soak: 30 * MINUTE, package: 5 * MINUTE, browser: 2 * MINUTE };
const filesOf = (suite: string): string => `test/**/*.${suite}.test.ts`;

export default defineConfig({
  test: {
    globalSetup: "test/support/build.ts",
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: Object.keys(slowSuites).map(filesOf),
          testTimeout: MINUTE,
        },
      },
      ...Object.entries(slowSuites).map(([name, timeout]) => ({
        test: { name, include: [filesOf(name)], testTimeout: timeout, hookTimeout: timeout },
      })),
    ],
  },
});
