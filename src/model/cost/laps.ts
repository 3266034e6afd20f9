import type { Algorithm } from "../../algorithms/algorithm.js";
import type { Bounds } from "../run/bounds.js";
import { Execution } from "../run/execution.js";
import { takeIfFits } from "../run/fit.js";
import type { Move } from "../run/moves.js";
import type { CostModel } from "../run/remote-references.js";
import type { Dearest } from "./dearest.js";

/** How often a loop has to repeat, and cost more each time, to be believed. */
export const LAPS = 200;

/**
 * A loop that comes back to no state, because a counter goes up in it: a rival laps a waiter, and draws a ticket each
 * time. If there is one, the dearest passage is likely to have a lap of it. This finds that, and sees it repeat.
 */
export function findLap(algorithm: Algorithm, bounds: Bounds, model: CostModel, dearest: Dearest): Dearest | undefined {
  if (dearest.loop) return dearest;
  const { thread, schedule } = dearest;
  const repeats = (start: readonly Move[], loop: readonly Move[]): boolean => {
    const execution = new Execution(algorithm, bounds);
    execution.run(start);
    const passage = execution.passages.findLast((each) => each.thread === thread);
    for (let lap = 0; passage && lap < LAPS; lap++) {
      const paid = passage[model];
      if (!loop.every((move) => takeIfFits(execution, move)) || passage[model] === paid) return false;
    }
    return passage !== undefined;
  };

  // A lap leaves every thread about to do what it was about to do before.
  const execution = new Execution(algorithm, bounds);
  const lengthsAt = new Map<string, number[]>();
  for (const move of schedule) {
    execution.step(move);
    const { length } = execution.schedule;
    const key = JSON.stringify(Array.from({ length: bounds.threads }, (_, each) => execution.thread(each)));
    const earlier = lengthsAt.get(key) ?? [];
    for (const from of earlier) {
      const [start, loop] = [schedule.slice(0, from), schedule.slice(from, length)];
      if (repeats(start, loop)) return { cost: Number.POSITIVE_INFINITY, thread, schedule: start, loop };
    }
    lengthsAt.set(key, [length, ...earlier]);
  }
  return undefined;
}
