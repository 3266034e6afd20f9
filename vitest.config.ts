import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

/** A file named `*.<suite>.test.ts` belongs to that suite; every other test file is quick, or is in `PROGRAMS`. */
const slowSuites = { deep: 30 * MINUTE, soak: 30 * MINUTE, package: 5 * MINUTE, browser: 2 * MINUTE };
const filesOf = (suite: string): string => `test/**/*.${suite}.test.ts`;

/** The command, the benchmark, the playground and the examples. Most of these start processes. */
const PROGRAMS = ["test/{bench,cli,docs,examples,playground}/**/*.test.ts", "test/locks/debug.test.ts"];
const slowFiles = Object.keys(slowSuites).map(filesOf);

export default defineConfig({
  test: {
    globalSetup: "test/support/build.ts",
    maxWorkers: 2,
    projects: [
      {
        test: {
          name: "quick",
          include: ["test/**/*.test.ts"],
          exclude: [...slowFiles, ...PROGRAMS],
          testTimeout: MINUTE,
        },
      },
      { test: { name: "programs", include: PROGRAMS, exclude: slowFiles, testTimeout: MINUTE } },
      ...Object.entries(slowSuites).map(([name, timeout]) => ({
        test: { name, include: [filesOf(name)], testTimeout: timeout, hookTimeout: timeout },
      })),
    ],
  },
});
