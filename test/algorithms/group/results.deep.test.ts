import { describe, expect, test } from "vitest";
import { lowerBound, quadraticSchedule } from "../../../bench/scenarios/group.js";
import { simulate } from "../../../dist/model.js";
import { shipped } from "./variants.js";

test("the bound is the price of letting a group in: the queue alone exits for less, and admits one", () => {
  const queue = { ...shipped("abortable-fcfs"), kind: "group" };
  const { exit, admitted } = lowerBound(queue, 64);
  expect(admitted).toBe(1);
  expect(exit).toBeLessThan(63);
});

test.each(["dh-fcfs", "dh-fair", "dh-high-concurrency"])("the lower bound holds for %s at larger sizes", (name) => {
  for (const threads of [12, 128]) {
    const { exit, admitted } = lowerBound(shipped(name), threads);
    expect(admitted).toBe(threads - 1);
    expect(exit).toBeGreaterThanOrEqual(threads - 1);
  }
});

test.each(["hadzilacos", "jpt"])("doubling the threads quadruples %s's cost under the thesis's schedule", (name) => {
  const [small, large] = [32, 64].map((threads) => quadraticSchedule(shipped(name), threads).references);
  expect(large / small).toBeCloseTo(4, 0);
});

test.each([
  ["abortable-fcfs", "dsm"],
  ["dh-two-session", "cc"],
])("%s's dearest passage under %s is still logarithmic at 1024 threads", (name, model) => {
  const { max, complete } = simulate(shipped(name), { threads: 1024, model, passages: 2048, warmUp: 0 });
  expect(complete).toBe(true);
  expect(max).toBeLessThan(32 * Math.log2(1024));
});

function saturated(name, threads, options = {}) {
  const result = simulate(shipped(name), { threads, warmUp: threads, passages: threads + 12, ...options });
  expect(result.complete).toBe(true);
  return result;
}

/** How much more the cost rises over the second step than over the first. */
const bend = ([first, second, third]) => (third - second) / (second - first);

/** For sizes that each go up fourfold, the bend is 1 for log N, 4 for N and 16 for N². */
function expectLogarithmic(costs) {
  expect(costs[1]).toBeGreaterThan(costs[0]);
  expect(bend(costs)).toBeGreaterThan(0.6);
  expect(bend(costs)).toBeLessThan(1.4);
}

describe("Danek and Hadzilacos", () => {
  test.each([
    ["dh-fcfs", 2],
    ["dh-fair", 7],
    ["dh-high-concurrency", 4],
  ])("%s costs at most %i references a thread more than its queue, under DSM", (name, perThread) => {
    for (const threads of [6, 24]) {
      const { mean, max, unbounded } = saturated(name, threads);
      const queue = saturated("abortable-fcfs", threads);
      expect(unbounded).toBe(false);
      expect(mean).toBeGreaterThan(2 * (threads - 1));
      expect(max).toBeLessThanOrEqual(perThread * threads + 1.25 * queue.max);
    }
  });

  test("dh-two-session grows as log N in the cache-coherent model, and spins remotely under DSM", () => {
    expectLogarithmic([4, 16, 64].map((threads) => saturated("dh-two-session", threads, { model: "cc" }).mean));
    expect(saturated("dh-two-session", 4, { critical: 200 }).unbounded).toBe(true);
  });

  test("dh-tournament grows as log M times log N", () => {
    const cost = (sessions, threads) => saturated("dh-tournament", threads, { model: "cc", sessions }).mean;
    const [two, four, eight] = [2, 4, 8].map((sessions) => [2, 8, 32].map((threads) => cost(sessions, threads)));
    expectLogarithmic(eight);
    // A product, not a sum: the rise with N is itself in proportion to log M.
    const rise = (costs) => costs[2] - costs[0];
    expect(rise(four) / rise(two)).toBeCloseTo(2, 0);
    expect(rise(eight) / rise(two)).toBeCloseTo(3, 0);
  });
});

test.each(["dsm", "cc"])("abortable-fcfs spins locally and grows as log N under %s", (model) => {
  const results = [4, 16, 64].map((threads) => saturated("abortable-fcfs", threads, { model, critical: 100 }));
  expect(results.map(({ unbounded }) => unbounded)).toEqual([false, false, false]);
  expectLogarithmic(results.map(({ mean }) => mean));
});

test("keane-moir spins locally: a longer wait costs no more", () => {
  const { max, unbounded } = saturated("keane-moir", 8, { critical: 10_000 });
  expect(unbounded).toBe(false);
  expect(max).toBeLessThan(120);
});

describe.each(["bakery-gme", "bakery-gme-faa", "bakery-gme-bounded"])("%s", (name) => {
  test("is linear in the cache-coherent model, however long the wait", () => {
    for (const threads of [4, 16]) {
      const { mean, max } = saturated(name, threads, { model: "cc", critical: 1000 });
      expect(mean).toBeGreaterThan(threads - 1);
      expect(max).toBeLessThan(8 * threads);
    }
  });

  test("is unbounded under DSM: the cost follows the length of the wait", () => {
    const [short, long] = [100, 10_000].map((critical) => saturated(name, 4, { critical }));
    expect(long.unbounded).toBe(true);
    expect(long.mean).toBeGreaterThan(30 * short.mean);
  });
});

test.each(["hadzilacos", "jpt"])("the thesis's schedule drives %s to order N² in the cache-coherent model", (name) => {
  for (const threads of [4, 8, 16]) {
    const { references, gaveWay } = quadraticSchedule(shipped(name), threads);
    expect(gaveWay).toBe((threads * (threads - 1)) / 2);
    expect(references).toBeGreaterThan(2 * threads ** 2);
  }
});
