import { expect, test } from "vitest";
import { check } from "../../../dist/model.js";
import localSpinBakery from "../../../docs/examples/local-spin-bakery.js";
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
