import { describe, expect, test } from "vitest";
import { mutant, SILENT_QUEUE, shipped } from "../algorithms/group/variants.js";
import { boundOf, claimsOf, expectGrowthAsClaimed, inCaches, REREADING, testCosts } from "./costs.js";
import { entries, planOf } from "./plan.js";

for (const entry of entries) testCosts(entry, "quick");

describe("a false claim is caught:", () => {
  test("dh-fcfs, if its wait reads again the barricades that it has passed", async () => {
    const entry = shipped("dh-fcfs");
    const [sound, rereading] = [
      await mutant(entry.name, SILENT_QUEUE),
      await mutant(entry.name, SILENT_QUEUE, REREADING),
    ];
    const hold = (lock) => () => expectGrowthAsClaimed(lock, inCaches(entry), planOf(entry).costOfThree);
    expect(hold(sound)).not.toThrow();
    expect(hold(rereading)).toThrow("claims O(N), and its worst passage is unbounded");
  });

  test("bakery, if it does not own up to what aborts cost", () => {
    const boastful = { ...shipped("bakery"), remoteReferences: { dsm: "unbounded", cc: "O(N)" } };
    const claim = claimsOf(boastful).find(({ aborts, isBounded }) => aborts && isBounded);
    expect(() => boundOf(boastful, claim, { threads: 2 })).toThrow("its worst passage is unbounded");
  });

  test("ticket, if it says O(1)", () => {
    const claim = { ...inCaches(shipped("ticket")), text: "O(1)" };
    expect(() => expectGrowthAsClaimed(shipped("ticket"), claim, { threads: 3 })).toThrow("with three threads");
  });
});
