import { expect } from "vitest";
import { check } from "../../../dist/model.js";
import { mutateModule } from "../../support/mutate.js";

export const source = (name) => `src/algorithms/mutex/${name}.ts`;

async function mutant(name, edits) {
  const exports = await mutateModule(source(name), ...edits);
  return Object.values(exports).find((each) => each?.name === name);
}

/** Every search here ends in a failure, which the plain search finds sooner than the reduced one. */
export async function expectCaught({ name, edits, breaks, ...bounds }) {
  const result = check(await mutant(name, edits), {
    aborts: false,
    reduceAfter: Infinity,
    properties: [breaks],
    ...bounds,
  });
  expect(result.failure?.property).toBe(breaks);
  // A waiter that never looks at its deadline never gets to give up.
  if (bounds.aborts && breaks !== "bounded-abort")
    expect(result.failure.schedule.some((move) => move.choices?.includes("give-up"))).toBe(true);
}
