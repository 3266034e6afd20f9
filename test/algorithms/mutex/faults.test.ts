import { describe, expect, test } from "vitest";
import { check } from "../../../dist/model.js";
import { findAlgorithm } from "../../../src/algorithms/catalogue.js";
import { treeSkip } from "../../../src/algorithms/mutex/tree-skip.js";
import { mutexFaults } from "../../../src/algorithms/printed/mutex-faults.js";
import { printedTreeSkip } from "../../../src/algorithms/printed/tree-skip.js";
import { checkFault } from "../../../src/model/check-fault.js";
import { PAUSE_AT_TOP, play } from "./scripts.js";

test.each(mutexFaults)("$id shows in the printed form", (fault) => {
  expect(checkFault(fault, { reduceAfter: Infinity }).failure?.property).toBe(fault.violates);
});

test.each([
  ["em1", 2],
  ["em2", 3],
  ["black-white-bakery", 2],
])("the repaired %s passes with %i threads, where the printed one fails", (name, threads) => {
  expect(check(findAlgorithm(name), { threads, properties: ["exclusion", "deadlock-freedom"] }).verdict).toBe("pass");
});

describe("a called thread that pauses on its way out of Tree-Skip's top node", () => {
  function runStory(algorithm) {
    const execution = play(algorithm, { threads: 8 }, [...PAUSE_AT_TOP, [4, "idle"], [6, "critical"]]);
    expect(execution.runUntil(5, "critical", 50)).toBe(false);
    expect(execution.runUntil(0, "idle")).toBe(true);
    execution.runUntil(5, "critical", 50);
    return execution;
  }

  test("lets two threads in as printed", () => {
    expect(runStory(printedTreeSkip).holders()).toEqual([6, 5]);
  });

  test("keeps the second out once repaired, until the first has left", () => {
    const execution = runStory(treeSkip);
    expect(execution.holders()).toEqual([6]);
    expect(execution.runUntil(6, "idle") && execution.runUntil(5, "critical")).toBe(true);
    expect(execution.violation).toBeUndefined();
  });
});
