import { describe, expect, test } from "vitest";
import { check, checkRandomly, checkSchedule, Execution } from "../../dist/model.js";
import { entries, planOf, usualHunts } from "./plan.js";

function hunt(entry, { schedule, ...options }) {
  if (schedule) return checkSchedule(entry, schedule, options);
  return options.runs ? checkRandomly(entry, options) : check(entry, options);
}

describe.each(entries.filter(({ lacks }) => lacks.length > 0))("$name", (entry) => {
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
});
