import { describe, expect, test } from "vitest";
import { groupFaults } from "../../../src/algorithms/printed/group-faults.js";
import { checkFault } from "../../../src/model/check-fault.js";
import { shipped } from "./variants.js";

describe.each(groupFaults)("$id", (fault) => {
  const repaired = { ...fault, printed: shipped(fault.algorithm) };

  test("shows as printed", () => {
    expect(checkFault(fault).failure?.property).toBe(fault.violates);
  });

  // The tournament's repaired form has two queues in play, and is in search.deep.test.ts.
  test.runIf(fault.algorithm !== "dh-tournament")("is gone once repaired", () => {
    expect(checkFault(repaired).verdict).toBe("pass");
  });

  test.runIf(fault.violates === "starvation-freedom")("costs concurrent entering too", () => {
    const options = { properties: ["concurrent-entering"] } as const;
    expect(checkFault(fault, options).failure?.property).toBe("concurrent-entering");
    expect(checkFault(repaired, options).verdict).toBe("pass");
  });
});
