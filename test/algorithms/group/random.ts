import { expect } from "vitest";
import { COUNTER_LIMIT } from "../../../src/algorithms/algorithm.js";
import { checkRandomly } from "../../../src/model/index.js";
import { shipped } from "./variants.js";

/** Random schedules of the shipped lock, with aborts and sleeps, at the checker's small counters and at the true ones. */
export function expectRandomRunsToHold(name, threads, runs) {
  const sessions = name === "dh-two-session" ? 2 : 3;
  for (const counterLimit of [undefined, COUNTER_LIMIT]) {
    const options = { threads, sessions, runs, steps: 600 * threads, sleeps: true, counterLimit, seed: threads };
    const result = checkRandomly(shipped(name), options);
    expect(result.failure).toBeUndefined();
    expect(result.runs).toBe(runs);
  }
}
