import { expect, test } from "vitest";
import { measure } from "../../../bench/scenarios/mutex.js";
import { check } from "../../../dist/model.js";
import localSpinBakery from "../../../docs/examples/local-spin-bakery.js";
import { bakery } from "../../../src/algorithms/mutex/bakery.js";
import { em0 } from "../../../src/algorithms/mutex/em0.js";
import { em1 } from "../../../src/algorithms/mutex/em1.js";
import { mutateModule } from "../../support/mutate.js";

const EXAMPLE = "docs/examples/local-spin-bakery.js";

test.each([
  { threads: 2, passages: 3 },
  { threads: 3, passages: 1 },
])("the bakery keeps its guarantees under the recipe, with $threads threads", (bounds) => {
  expect(check(localSpinBakery, bounds)).toMatchObject({ verdict: "pass", properties: localSpinBakery.guarantees });
});

const CLEAR = "memory.store(permitted(me), 0);";
const WAIT = "memory.until(() => memory.load(permitted(me)) === 1);";
const RELEASE = "memory.store(ticket(me), 0);";
const WAKE = "for (const other of others) memory.store(permitted(other), 1);";

test.each([
  [
    "the flag is cleared after looking",
    [
      [CLEAR, ""],
      [WAIT, CLEAR + WAIT],
    ],
  ],
  [
    "the wake-up comes before the release",
    [
      [RELEASE, ""],
      [WAKE, WAKE + RELEASE],
    ],
  ],
  [
    "the wait for a thread that is choosing is made local too",
    [
      [
        "memory.until(() => memory.load(choosing(other)) === 0);",
        `memory.repeat(() => { ${CLEAR} if (memory.load(choosing(other)) === 0) return true; ${WAIT} return false; });`,
      ],
    ],
  ],
])("the recipe deadlocks if %s", async (_, edits) => {
  const { default: mutant } = await mutateModule(EXAMPLE, ...edits);
  expect(check(mutant, { threads: 2, passages: 2 }).failure?.property).toBe("deadlock-freedom");
});

test.each([
  [em0, em1],
  [bakery, localSpinBakery],
])("the recipe makes the cost of $name independent of how long the lock is held", (original, converted) => {
  const growth = (algorithm) => {
    const cost = (critical) => measure(algorithm, { threads: 8, critical, passages: 100 }).mean;
    return cost(10_000) / cost(1000);
  };
  expect(growth(original)).toBeGreaterThan(8);
  expect(growth(converted)).toBeCloseTo(1, 1);
});
