import { expect, test } from "vitest";
import { worstCase } from "../../dist/internal.js";
import { mutant, OVER_THE_QUEUE, SILENT_QUEUE } from "../algorithms/group/variants.js";
import { planOf } from "./plan.js";

/** The end of a cost claim whose bound is the paper's, in which nobody gives up. */
const UNLESS_ABORTS = "; unbounded if others keep giving up";

/** Each model, without and with aborts, and whether the entry's text claims a bound there. */
export function claimsOf({ remoteReferences, abortable }) {
  return ["dsm", "cc"].flatMap((model) =>
    (abortable ? [false, true] : [false]).map((aborts) => {
      const text = remoteReferences[model];
      const isBounded = !text.startsWith("unbounded") && !(aborts && text.endsWith(UNLESS_ABORTS));
      return { model, aborts, text, isBounded };
    }),
  );
}

function worstOf(entry, { model, aborts }, instance) {
  return worstCase(entry, { model, aborts, maxMegabytes: 4096, ...instance }).worst;
}

/** The dearest passage in every schedule of an instance, which must be a number. */
export function boundOf(entry, claim, instance) {
  const worst = worstOf(entry, claim, instance);
  expect(worst, `${entry.name} claims ${claim.text}, and its worst passage is ${worst}`).toBeTypeOf("number");
  return worst;
}

/** From two threads to three, both the rivals and the levels of a tree double. */
export function expectGrowthAsClaimed(entry, claim, instance) {
  const factor = claim.text.includes("N³") ? 8 : claim.text.includes("N²") ? 4 : claim.text.includes("N") ? 2 : 1;
  const withTwo = boundOf(entry, claim, planOf(entry).costOfTwo);
  expect(boundOf(entry, claim, instance), `${claim.text} with three threads`).toBeLessThanOrEqual(factor * withTwo);
}

/** The search stops at once, and goes on to seeded runs in which a rival laps a waiter. They can only refute a bound. */
export function expectNoLaps(entry, claim) {
  const worst = worstOf(entry, claim, { threads: 3, maxStates: 100 });
  expect(worst, `${entry.name} claims ${claim.text}, and its worst passage is ${worst}`).not.toBe("unbounded");
}

/** Three threads in the queue lock are too many to search, so there the queue is left out. It has its own entry. */
const searchable = (entry) => (OVER_THE_QUEUE.includes(entry.name) ? mutant(entry.name, SILENT_QUEUE) : entry);

/** Declares the tests that hold an entry's cost claims against the search behind `rmr --worst`. */
export function testCosts(entry, depth: "quick" | "deep") {
  const { costOfTwo, costOfThree, costsAt } = planOf(entry);
  for (const claim of claimsOf(entry)) {
    const at = (suite, title, body) => {
      if (suite === depth)
        test(`${entry.name} under ${claim.model}${claim.aborts ? " with aborts" : ""} ${title}`, body);
    };
    if (!claim.isBounded) {
      at(costsAt, "has a loop that costs without end", async () => {
        const lock = await searchable(entry);
        expect([{ threads: 2 }, costOfThree].some((each) => worstOf(lock, claim, each) === "unbounded")).toBe(true);
      });
      continue;
    }
    at(costsAt, `has a bound in ${JSON.stringify(costOfTwo)}`, () => void boundOf(entry, claim, costOfTwo));
    at("deep", "pays nothing for a rival's laps in random runs", () => expectNoLaps(entry, claim));
    if (!costOfThree) continue;
    at("deep", `grows no faster than claimed in ${JSON.stringify(costOfThree)}`, async () => {
      expectGrowthAsClaimed(await searchable(entry), claim, costOfThree);
    });
  }
}

export const inCaches = (entry) => claimsOf(entry).find(({ model }) => model === "cc");

/** Makes dh-fcfs look at every barricade each time round. */
export const REREADING = [
  "outwait(rivals, () => queue.isHead(place))",
  `memory.untilOrAbort(() => queue.isHead(place) ||
     rivals.every((rival) => memory.load(cells.barricadeOf(self.me, rival)) === 0))`,
] as const;
