import { expect, test } from "vitest";
// The built checker is the one that ships, and is much faster than the test runner's form of the source.
import { check, checkRandomly, checkSchedule, Execution } from "../../dist/model.js";
import type { Catalogued } from "../../src/algorithms/algorithm.js";
import { planOf, usualHunts } from "./plan.js";

/** A sleeper waits for its ring, so the bounds on its own steps are claimed only for the spinning form. */
const HOLD_ASLEEP = ["exclusion", "deadlock-freedom", "starvation-freedom"];

/** Declares the tests that an entry's guarantees hold at one depth. */
export function testGuarantees(entry: Catalogued, depth: "quick" | "deep", limits: object) {
  const plan = planOf(entry);
  const asleep = (options, among = HOLD_ASLEEP) => ({
    sleeps: true,
    properties: entry.guarantees.filter((property) => among.includes(property)),
    ...options,
  });
  const searches = [...plan[depth], ...(entry.spinsLocally ? plan[`${depth}Asleep`].map((each) => asleep(each)) : [])];
  const spinning = plan[`${depth}Random`];
  const runs = [
    ...spinning,
    ...(entry.spinsLocally ? spinning.map((each) => asleep(each, HOLD_ASLEEP.slice(0, 2))) : []),
  ];
  const title = ({ properties, ...options }) => JSON.stringify(options);

  for (const options of searches) {
    test(`keeps its guarantees in every run of ${title(options)}`, () => {
      const { failure, verdict, states } = check(entry, { ...limits, ...options });
      expect(failure?.message).toBeUndefined();
      expect(verdict, `after ${states} states`).toBe("pass");
    });
  }
  for (const options of runs) {
    test(`keeps its guarantees in random runs of ${title(options)}`, () => {
      const { failure, steps } = checkRandomly(entry, options);
      expect(failure?.message).toBeUndefined();
      expect(steps).toBeGreaterThan(0);
    });
  }
}

function hunt(entry, { schedule, ...options }) {
  if (schedule) return checkSchedule(entry, schedule, options);
  return options.runs ? checkRandomly(entry, options) : check(entry, options);
}

/** Declares the tests that an entry fails each property that it says it lacks. */
export function testLacks(entry: Catalogued) {
  for (const property of entry.lacks) {
    const planned = planOf(entry).lacks[property];
    if (typeof planned === "string") {
      test.skip(`lacks ${property}, with no small counterexample: ${planned}`);
      continue;
    }

    test(`lacks ${property}`, () => {
      let result: ReturnType<typeof hunt>;
      for (const options of planned ? [planned] : usualHunts(entry, property)) {
        result = hunt(entry, { ...options, properties: [property] });
        if (result.failure) break;
      }
      expect(result.failure?.property).toBe(property);
      const { schedule, loop = [] } = result.failure;
      expect(() => new Execution(entry, result.bounds).run([...schedule, ...loop, ...loop])).not.toThrow();
    });
  }
}
