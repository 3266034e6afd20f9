import { describe, expect, test } from "vitest";
import { admissionOrder, CHU_SESSIONS, groupBehindOneRival, lowerBound } from "../../../bench/scenarios/group.js";
import jptWithoutFcfs from "../../../bench/scenarios/jpt-without-fcfs.js";
import { check, checkRandomly } from "../../../dist/model.js";
import { shipped } from "./variants.js";

const FIGURES_2_AND_3 = ["dh-fcfs", "dh-fair", "dh-high-concurrency"];

describe("Danek and Hadzilacos", () => {
  test.each(FIGURES_2_AND_3)("the lower bound's scenario takes N - 1 references or more from %s", (name) => {
    for (const threads of [3, 6]) {
      const { exit, admitted } = lowerBound(shipped(name), threads);
      expect(admitted).toBe(threads - 1);
      expect(exit).toBeGreaterThanOrEqual(threads - 1);
    }
  });

  test("in the scenario of section 2.2, dh-high-concurrency lets in together the group that dh-fair serialises", () => {
    expect(groupBehindOneRival(shipped("dh-fair"), 5)).toEqual([1, 1, 1, 1, 1]);
    expect(groupBehindOneRival(shipped("dh-high-concurrency"), 5)).toEqual([5]);
  });
});

test("takamura-igarashi has the concurrent occupancy that He credits it with only if nobody comes back", () => {
  const options = { threads: 3, sessions: 1, aborts: false, properties: ["concurrent-occupancy"] };
  const verdict = (passages) => check(shipped("takamura-igarashi"), { ...options, passages }).verdict;
  expect([verdict(1), verdict([1, 0, Infinity])]).toEqual(["pass", "fail"]);
});

describe("Chu", () => {
  const inHerNames = (batches) => batches.map((batch) => batch.map((thread) => "ijklmn"[thread]).join("")).join(" ");

  test.each([
    ["keane-moir", "ij kln m", shipped("keane-moir")],
    ["jpt", "ij kl m n", shipped("jpt")],
    ["jpt without its first part", "ijm kln", jptWithoutFcfs],
  ])("%s lets her six processes in as %s, and excludes them in random runs", (_, order, algorithm) => {
    expect(inHerNames(admissionOrder(algorithm, CHU_SESSIONS))).toBe(order);
    const sessionsOf = CHU_SESSIONS.map((session) => [session]);
    const { failure, steps } = checkRandomly(algorithm, { threads: 6, sessionsOf, runs: 3, properties: ["exclusion"] });
    expect(failure).toBeUndefined();
    expect(steps).toBeGreaterThan(0);
  });

  test("without its first part, jpt still excludes and shares, and can starve a thread", () => {
    expect(check(jptWithoutFcfs, { threads: 3 }).verdict).toBe("pass");
    expect(check(jptWithoutFcfs, { properties: ["starvation-freedom"] }).verdict).toBe("fail");
  });
});
