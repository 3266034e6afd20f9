import type { Algorithm } from "../../algorithms/algorithm.js";
import { isIndex } from "../guard/slip.js";
import { Execution, type ExecutionOptions } from "./execution.js";
import { type Move, type Schedule, toMove } from "./moves.js";

/**
 * How many steps of a recorded schedule can be taken as they were, on an algorithm that may have changed since. A
 * recorded move names a session just when it begins a request, so a call that has got longer or shorter shows too.
 */
export function fittingSteps(algorithm: Algorithm, schedule: Schedule, options: ExecutionOptions): number {
  const execution = new Execution(algorithm, options);
  for (const [index, wanted] of schedule.entries()) {
    const { thread, session, choices = [] } = toMove(wanted) ?? {};
    const isSame = (move: Move): boolean =>
      (move.session === session || typeof wanted === "number") && String(move.choices ?? []) === String(choices);
    const move = isIndex(thread, execution.bounds.threads) && execution.moves(thread).find(isSame);
    if (!move) return index;
    execution.step(move);
  }
  return schedule.length;
}
