import { describe, expect, test } from "vitest";
import { Execution } from "../../dist/model.js";
import { COUNTER_LIMIT } from "../../src/algorithms/algorithm.js";
import { mutant, SILENT_QUEUE, shipped } from "../algorithms/group/variants.js";
import { boundOf, claimsOf, expectGrowthAsClaimed, testCosts } from "./costs.js";
import { entries, planOf } from "./plan.js";

for (const entry of entries) testCosts(entry, "quick");

const inCaches = (entry) => claimsOf(entry).find(({ model }) => model === "cc");

/** Makes dh-fcfs look at every barricade each time round. */
const REREADING = [
  "outwait(rivals, () => queue.isHead(place))",
  `memory.untilOrAbort(() => queue.isHead(place) ||
     rivals.every((rival) => memory.load(cells.barricadeOf(self.me, rival)) === 0))`,
] as const;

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

describe("over the real queue, while one rival is paused in its exit and another keeps coming back", () => {
  /** What 10 more laps cost the waiter in the cache-coherent model. */
  function costOfLaps(lock) {
    const [lapper, paused, waiter] = [0, 1, 2];
    const execution = new Execution(lock, { threads: 3, counterLimit: COUNTER_LIMIT, aborts: false });
    const runTo = (thread, phase, session) => {
      if (session) execution.step({ thread, session });
      return execution.runUntil(thread, phase, 300);
    };
    const paid = () => execution.passages.find(({ thread }) => thread === waiter).cc;
    const lap = () =>
      expect([runTo(lapper, "critical", 2), runTo(lapper, "idle"), runTo(waiter, "critical")]).toEqual([
        true,
        true,
        false,
      ]);

    runTo(paused, "critical", 1);
    runTo(lapper, "critical", 1);
    runTo(waiter, "waiting", 2);
    runTo(lapper, "idle");
    execution.step(paused);
    lap();
    const before = paid();
    for (let laps = 0; laps < 10; laps++) lap();
    return paid() - before;
  }

  test.each(["dh-fcfs", "dh-high-concurrency"])("a waiter in %s pays nothing for the laps", (name) => {
    expect(costOfLaps(shipped(name))).toBe(0);
  });

  test("a waiter that reads every barricade again pays for each lap", async () => {
    expect(costOfLaps(await mutant("dh-fcfs", REREADING))).toBe(10);
  });
});
