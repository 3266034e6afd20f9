import { expect, test } from "vitest";
import { lowerBound, quadraticSchedule } from "../../../bench/scenarios/group.js";
import { simulate } from "../../../dist/model.js";
import { shipped } from "./variants.js";

test("the bound is the price of letting a group in: the queue alone exits for less, and admits one", () => {
  const queue = { ...shipped("abortable-fcfs"), kind: "group" };
  const { exit, admitted } = lowerBound(queue, 64);
  expect(admitted).toBe(1);
  expect(exit).toBeLessThan(63);
});

test.each(["dh-fcfs", "dh-fair", "dh-high-concurrency"])("the lower bound holds for %s at 128 threads", (name) => {
  const { exit, admitted } = lowerBound(shipped(name), 128);
  expect(admitted).toBe(127);
  expect(exit).toBeGreaterThanOrEqual(127);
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
