import { expect, test } from "vitest";
import { findAlgorithm } from "../../src/algorithms/catalogue.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { checkFault } from "../../src/model/check-fault.js";
import { misprints } from "../../src/playground/misprints.js";
import { mutate } from "../support/mutate.js";

test.each(faults)("the printed side of the diff of $id has that fault", async (fault) => {
  const { file, edits } = misprints[fault.id];
  const result = checkFault({ ...fault, printed: await mutate(fault.algorithm, file, ...edits) });
  if (fault.violates !== "invariant") return expect(result.failure?.property).toBe(fault.violates);
  // Where the printed form asserts its bound, the shipped one refuses a number above it.
  expect([result.exhausted, checkFault({ ...fault, printed: findAlgorithm(fault.algorithm) }).exhausted]).toEqual([
    true,
    false,
  ]);
});
