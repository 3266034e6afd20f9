import { expect, test } from "vitest";
import { check, checkRandomly } from "../../dist/model.js";
import { OVER_THE_QUEUE } from "../algorithms/group/variants.js";

/** What happens to each entry under `--memory tso`. The tests check it, and docs/algorithms.md prints it. */
export function fateOf({ name }) {
  if (["bakery-gme-faa", "rooms", "ttas", "ticket", "anderson", "mcs", "clh"].includes(name)) return "survives";
  if (["abortable-fcfs", "dh-fcfs", "dh-high-concurrency"].includes(name)) return "deadlock-freedom";
  // Nothing is found, but the queue lock inside them is known to fail.
  return OVER_THE_QUEUE.includes(name) ? "doubtful" : "exclusion";
}

const TSO = { memory: "tso", properties: ["exclusion", "deadlock-freedom"] };

const SURVIVED = { quick: [{ threads: 2, passages: 1 }], deep: [{ threads: 2 }, { threads: 3, passages: 1 }] };

/** Where two threads are not enough to show the failure. */
const hunts = {
  "dh-fcfs": { threads: 4, steps: 500, runs: 1500 },
  "dh-high-concurrency": { threads: 3, runs: 500 },
};

export function testUnderTso(entry, depth: "quick" | "deep") {
  const fate = fateOf(entry);
  const isLarge = OVER_THE_QUEUE.includes(entry.name);
  const passes = (bounds) =>
    test(`${entry.name} passes under tso with ${JSON.stringify(bounds)}`, () => {
      expect(check(entry, { ...TSO, ...bounds }).verdict).toBe("pass");
    });

  if (fate === "survives") for (const bounds of SURVIVED[depth]) passes(bounds);
  else if (isLarge !== (depth === "deep")) return;
  else if (fate === "doubtful") passes({ threads: 2, passages: 1, aborts: false });
  else {
    test(`${entry.name} loses ${fate} under tso`, () => {
      const hunt = hunts[entry.name];
      const options = { ...TSO, aborts: false, ...(hunt ?? { passages: entry.name === "lease" ? 2 : 1 }) };
      expect((hunt ? checkRandomly : check)(entry, options).failure?.property).toBe(fate);
    });
  }
}
