import { expect } from "vitest";
import { worstCase } from "../../dist/internal.js";
import { Execution } from "../../dist/model.js";

/** What the passage under way, or the latest, of the result's thread has paid after `rounds` of the loop. */
function paid(lock, { bounds, model, thread, schedule, loop = [] }, rounds = 0) {
  const execution = new Execution(lock, bounds);
  execution.run([...schedule, ...Array(rounds).fill(loop).flat()]);
  return execution.passages.findLast((passage) => passage.thread === thread)?.[model] ?? 0;
}

/** The worst case, once its schedule is seen to cost just that, or its loop more each time. */
export function worst(lock, options) {
  const result = worstCase(lock, options);
  if (result.loop) expect(paid(lock, result, 20)).toBeGreaterThanOrEqual(paid(lock, result) + 20);
  else expect(paid(lock, result)).toBe(result.worst);
  return result.worst;
}
