import { expect, test } from "vitest";
import { handOverTime, runTreeSkip, underLoad } from "../../../bench/scenarios/mutex.js";
import { catalogue } from "../../../dist/internal.js";
import { check, simulate } from "../../../dist/model.js";
import { findAlgorithm } from "../../../src/algorithms/catalogue.js";
import { expectAgreement, expectWithin, independentFigures } from "./reference.js";

test.each(independentFigures)(
  "$name with $threads threads costs $mean remote references, as in an independent simulator",
  expectAgreement,
);

test.each(["em0", "em1", "em2"])("%s can overtake a waiter N - 1 times, and no more", (name) => {
  const overtakes = (bound) => {
    const algorithm = { ...findAlgorithm(name), overtakingBound: () => bound };
    return check(algorithm, { threads: 3, aborts: false, properties: ["bounded-overtaking"] }).verdict;
  };
  expect([overtakes(1), overtakes(2)]).toEqual(["fail", "pass"]);
});

/** On the built simulator and algorithms, which are faster than the test runner's form of the source. */
function saturatedCost(name, threads) {
  const algorithm = catalogue.find((entry) => entry.name === name);
  const { mean, complete } = simulate(algorithm, { threads, passages: threads });
  expect(complete).toBe(true);
  return mean;
}

test("with 16,384 threads, tree-skip costs what it does with 4 and visits 2 nodes", () => {
  const { references, visited } = runTreeSkip({ threads: 16_384, passages: 16_384 });
  expectWithin(0.02, references, 29);
  expectWithin(0.02, visited, 2);
});

test("with 4,096 threads, fast-tree-skip is flat too", () => {
  expectWithin(0.05, saturatedCost("fast-tree-skip", 4096), 39.5);
});

test("with 16,384 threads, yang-anderson still pays 9 references for each level", () => {
  expectWithin(0.02, saturatedCost("yang-anderson", 16_384), 86.4 + 4 * 9);
});

test("the hand-over does not grow with the tree", () => {
  expectWithin(0.05, handOverTime(findAlgorithm("tree-skip"), { threads: 1024 }), 20);
  expectWithin(0.05, handOverTime(findAlgorithm("fast-tree-skip"), { threads: 1024 }), 4);
});

test("with 256 threads, the two locks cross once as the load falls, and the queueing model follows", () => {
  const points = [0, 1e6, 2e6, 4e6, 8e6, 1e8].map((idle) => underLoad({ threads: 256, idle, passages: 2000 }));
  const cheaper = points.map(({ treeSkip, yangAnderson }) => (treeSkip < yangAnderson ? "T" : "Y"));
  expect(cheaper.join("")).toMatch(/^T+Y+$/);
  for (const { modelled, visited } of points) expectWithin(0.15, modelled, visited);
});

test("tree-skip hands over sooner than yang-anderson only if bandwidth is scarce, and fast-tree-skip keeps up", () => {
  // Short holds do for a small tree what 14 levels do in the paper: the traffic of a passage outlasts the hold.
  const times = (options) =>
    ["yang-anderson", "tree-skip", "fast-tree-skip"].map((name) =>
      handOverTime(findAlgorithm(name), { threads: 128, warmUp: 128, passages: 64, ...options }),
    );
  const [narrowTree, narrowSkip] = times({ bandwidth: 1, critical: 5000 });
  expect(narrowSkip).toBeLessThan(0.7 * narrowTree);
  const [wideTree, wideSkip, wideFast] = times({ bandwidth: 8 });
  expect(wideSkip).toBeGreaterThan(4 * wideTree);
  expectWithin(0.1, wideFast, wideTree);
});

test.each([
  ["shorter idle sections", [1e7, 5e5, 1e5].map((idle) => ({ idle }))],
  ["longer critical sections", [5e3, 2e5, 2e6].map((critical) => ({ idle: 1e7, critical }))],
])("with %s tree-skip overtakes yang-anderson, and the queueing model follows it", (_, loads) => {
  const points = loads.map((load) => underLoad({ threads: 32, passages: 200, ...load }));
  const [light, middle, heavy] = points;
  expect(light.treeSkip).toBeGreaterThan(1.4 * light.yangAnderson);
  expect(heavy.treeSkip).toBeLessThan(0.8 * heavy.yangAnderson);
  expect(middle.visited).toBeLessThan(light.visited);
  expect(middle.visited).toBeGreaterThan(heavy.visited);
  for (const { modelled, visited } of points) expectWithin(0.15, modelled, visited);
});
