import { expect, test } from "vitest";
import { mutant, shipped } from "../algorithms/group/variants.js";
import { expectNoLaps, inCaches, REREADING, testCosts } from "./costs.js";
import { entries } from "./plan.js";

for (const entry of entries) testCosts(entry, "deep");

test("the random runs catch dh-fcfs over its real queue, if its wait reads again what it has passed", async () => {
  const entry = shipped("dh-fcfs");
  const rereading = await mutant(entry.name, REREADING);
  expect(() => expectNoLaps(rereading, inCaches(entry))).toThrow("its worst passage is unbounded");
});
