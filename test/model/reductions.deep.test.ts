import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { catalogue } from "../../dist/internal.js";
import { faults } from "../../src/algorithms/printed/index.js";
import { PROPERTIES } from "../../src/model/search/properties.js";
import { mutate } from "../support/mutate.js";
import { compare, randomLocks } from "./reductions.js";

describe("the reduced search agrees with the plain one", () => {
  test.each(PROPERTIES)("on %s of random locks", (property) => {
    const verdicts = new Set();
    fc.assert(
      fc.property(randomLocks, fc.constantFrom(1, 2, undefined), fc.nat(1), ({ lock, programs }, limit, crashes) => {
        const threads = programs.length;
        const bounds = { threads, passages: threads === 2 ? limit : 1, crashes };
        verdicts.add(compare(lock, { ...bounds, properties: [property] }).plain.verdict);
      }),
      { seed: 2, numRuns: 150, endOnFailure: true },
    );
    expect(verdicts).toEqual(new Set(["pass", "fail"]));
  });

  test.each(catalogue)("on what $name claims and lacks", (entry) => {
    const bounds = { passages: entry.checkedPassages ? 1 : 2 };
    compare(entry, bounds);
    for (const property of entry.lacks) compare(entry, { ...bounds, aborts: false, properties: [property] });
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
