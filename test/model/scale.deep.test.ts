import { expect, test } from "vitest";
import { catalogue } from "../../dist/internal.js";
import { check, simulate } from "../../dist/model.js";
import { toy } from "./toys.js";

test("ten million states fit in the default two gigabytes, with their edges", () => {
  // Each thread goes round 220 states of its own.
  const apart = toy((memory, { c }) => ({
    enter() {
      for (let count = 0; count < 219; count++) memory.fold(() => void memory.load(c));
    },
    exit: () => memory.load(c),
  }));
  const result = check(apart, {
    threads: 3,
    properties: ["starvation-freedom"],
    reduceAfter: Number.POSITIVE_INFINITY,
  });
  expect(result).toMatchObject({ verdict: "pass", states: 220 ** 3 });
  expect(process.resourceUsage().maxRSS * 1024).toBeLessThan(2 ** 31);
});

test("a tree lock is simulated with 16,384 threads, in steps that do not grow with the waiters", () => {
  const threads = 16_384;
  const tree = catalogue.find(({ name }) => name === "yang-anderson");
  const result = simulate(tree, { threads, warmUp: 0, passages: 2000 });
  expect(result).toMatchObject({ complete: true, unbounded: false });
  expect(result.steps).toBeLessThan(50 * threads + 300 * result.passages);
});
