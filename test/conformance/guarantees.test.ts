import { describe, expect, test } from "vitest";
import { entries, overrides } from "./plan.js";
import { testGuarantees } from "./suite.js";

describe.each(entries)("$name", (entry) => {
  test("claims exclusion and deadlock freedom, and nothing that it lacks", () => {
    expect(entry.guarantees).toEqual(expect.arrayContaining(["exclusion", "deadlock-freedom"]));
    expect(entry.lacks.filter((property) => entry.guarantees.includes(property))).toEqual([]);
  });

  testGuarantees(entry, "quick", { maxStates: 1_000_000 });
});

test("every override is for an entry of the catalogue", () => {
  expect(entries.map(({ name }) => name)).toEqual(expect.arrayContaining(Object.keys(overrides)));
});
