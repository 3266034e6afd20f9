import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { rowsFor } from "../../bench/targets/rows.js";
import { bench, benchWithin, brokenBuild } from "./command.js";

/** These take minutes, and run nothing but what other rows run, at other sizes. */
const REPETITIVE = ["grid", "unfair-grid", "no-queue"];

test("every kind of row runs to a figure", () => {
  const rows = rowsFor(availableParallelism()).flatMap(({ name }) => (REPETITIVE.includes(name) ? [] : name));
  const { status, stdout } = benchWithin(25 * 60_000, "--rows", rows.join(), "--json", "-");
  const { verdicts } = JSON.parse(stdout);
  // What remains needs another build, or is a peer that this Node lacks or crashes on.
  const excused = /--against|^navigator\.locks|^Atomics\.Mutex/;
  expect(verdicts.filter(({ outcome, reason }) => outcome === "not measured" && !excused.test(reason))).toEqual([]);
  expect([...new Set(verdicts.map(({ row }) => row))]).toEqual(rows);
  expect(status).toBe(0);
});

test("a queue that starts everything at once gets no score", () => {
  const { stdout } = bench("--rows", "queue", "--against", brokenBuild());
  expect(stdout).toMatch(/SessionQueue \(other build\) FAILED .* started 1000 tasks at once/);
});

test("the pool job counts its loads, and a build that answers from the wrong model gets no score", () => {
  const { stdout } = bench("--rows", "burst-2", "--against", brokenBuild(), "--json", "-");
  const [queued, byHand, broken] = JSON.parse(stdout).results;
  // On a busy machine a tenant's turn may run out, and then it is loaded again.
  expect(queued.score.counts.loads.median).toBeGreaterThanOrEqual(2);
  expect(byHand.score.counts.loads.median).toBe(2);
  expect(broken).toMatchObject({ spec: { build: "other" }, reason: expect.stringContaining("broke exclusion") });
});

test("the check passes keys, permits and conditions that work, and catches those that do not", () => {
  const locks = ["--algorithms", "KeyedLock,Semaphore,Condition", "--threads", "2"];
  const { results } = JSON.parse(bench(...locks, "--against", brokenBuild(), "--json", "-").stdout);
  expect(results.map(({ spec, reason }) => [spec.build, reason])).toEqual([
    ...Array(3).fill([undefined, undefined]),
    ...Array(3).fill(["other", expect.stringContaining("broke exclusion")]),
  ]);
});
