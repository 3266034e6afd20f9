import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { catalogue } from "../../dist/internal.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { PROPERTIES } from "../../src/model/search/properties.js";
import { mutate } from "../support/mutate.js";
import { compare, randomLocks } from "./reductions.js";

describe("the reduced search agrees with the plain one", () => {
  const cases = PROPERTIES.flatMap((property) => ["sc", "tso"].map((memory) => [property, memory]));

  test.each(cases)("on %s of random locks under %s", (property, memory) => {
    const verdicts = new Set();
    fc.assert(
      fc.property(randomLocks, fc.constantFrom(1, 2, undefined), fc.nat(1), ({ lock, programs }, limit, crashes) => {
        const threads = programs.length;
        const bounds = { threads, passages: threads === 2 ? limit : 1, crashes, memory, buffer: 2 };
        verdicts.add(compare(lock, { ...bounds, properties: [property] }).plain.verdict);
      }),
      { seed: 2, numRuns: memory === "sc" ? 150 : 80, endOnFailure: true },
    );
    expect(verdicts).toEqual(new Set(["pass", "fail"]));
  });

  test.each(catalogue)("on what $name claims and lacks", (entry) => {
    const bounds = { passages: entry.checkedPassages ? 1 : 2 };
    compare(entry, bounds);
    for (const property of entry.lacks)
      compare(entry, { ...bounds, aborts: property === "bounded-abort", properties: [property] });
  });

  test.each(catalogue)("on $name under tso", (entry) => {
    compare(entry, { passages: 1, aborts: false, memory: "tso", buffer: 2 });
  });

  test.each(faults.filter(({ schedule }) => !schedule))("on $id", ({ printed, bounds, violates }) => {
    const properties = violates === "invariant" ? [] : [violates];
    expect(compare(printed, { ...bounds, aborts: false, properties }).plain.verdict).toBe("fail");
  });

  test.each([
    ["never notifies", "neighbours.ts", "memory.notify(cell);", ";"],
    ["takes every session for its own", "neighbours.ts", /memory\.load\(cells\.session\(other\)\) === key/, "true"],
  ])("on a lease that %s", async (_fault, file, find, replacement) => {
    const mutant = await mutate("lease", `src/algorithms/group/lease/${file}`, [find, replacement]);
    expect(compare(mutant, { passages: 2 }).plain.verdict).toBe("fail");
  });
});
