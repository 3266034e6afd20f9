import { describe, expect, test } from "vitest";
import { em2Cost, handOverTime, measure, runTreeSkip } from "../../../bench/scenarios/mutex.js";
import { CASE_STUDY, expectedVisits } from "../../../bench/scenarios/queueing-model.js";
import { findAlgorithm } from "../../../src/algorithms/catalogue.js";
import { expectWithin } from "./reference.js";

describe("Huang and Chien", () => {
  test.each([4, 64])("em2 costs m + k + 4 under heavy load with %i threads", (threads) => {
    const { references, m, k } = em2Cost(findAlgorithm("em2"), { threads, passages: 200 });
    expectWithin(0.02, references, m + k + 4);
    expect(m + k).toBeLessThan(2.5);
  });
});

describe("Suzuki, Inoue and Fujiwara", () => {
  test.each([4, 16, 100])("saturated, tree-skip visits about 2 nodes with %i threads", (threads) => {
    expectWithin(0.05, runTreeSkip({ threads, passages: 200 }).visited, 2);
  });

  test.each([1, 4, 14])("alone in a tree of %i levels, tree-skip is the dearer", (levels) => {
    const cost = (name) => measure(findAlgorithm(name), { threads: 2 ** levels, load: "alone", passages: 5 }).max;
    expect([cost("yang-anderson"), cost("tree-skip")]).toEqual([5 * levels, 6 * levels + 10]);
  });

  test.each([
    ["tree-skip", 20],
    ["fast-tree-skip", 4],
    ["yang-anderson", 4],
  ])("%s hands over in about %i remote accesses", (name, accesses) => {
    expectWithin(0.05, handOverTime(findAlgorithm(name), { threads: 16, passages: 100 }), accesses);
  });
});

describe("the queueing model", () => {
  test("gives what can be worked out by hand", () => {
    // Every side is busy half the time: 2 nodes with probability 1/2, 3 with 1/4, and otherwise 4.
    expect(expectedVisits({ levels: 3, interarrival: 1, service: 1, perLevel: 0 })).toBeCloseTo(2.75);
    // Level 1 is busy 3/4 of the time. Level 2 has half the arrivals and a service of 2, so it is busy half the time.
    expect(expectedVisits({ levels: 3, interarrival: 1, service: 3, perLevel: 1 })).toBeCloseTo(1.5 + 3 / 8 + 4 / 8);
  });

  test("at the case study's defaults gives 3 nodes, and fewer as the service grows", () => {
    const visits = [10, 100, 1000, 10_000].map((service) => expectedVisits({ ...CASE_STUDY, service }));
    expect(visits[2]).toBeCloseTo(3, 3);
    expect(visits).toEqual(visits.toSorted((first, second) => second - first));
  });

  test("as printed, loses the threads that are stopped at the root", () => {
    // Half of the threads reach the root of this tree, half of those are stopped there, and they visit 3 nodes.
    const tree = { levels: 2, interarrival: 1, service: 1, perLevel: 0 };
    expect(expectedVisits(tree) - expectedVisits(tree, true)).toBeCloseTo(3 / 4);
  });

  test.each([10, 16])("runs from 2 to log N + 1 as the load falls, with %i levels", (levels) => {
    const visits = (interarrival) => expectedVisits({ levels, interarrival, service: 1000, perLevel: 0.001 });
    expect(visits(1)).toBeCloseTo(2, 1);
    expect(visits(1000)).toBeCloseTo(3, 1);
    expect(visits(1e12)).toBeCloseTo(levels + 1, 1);
  });
});
