import type { Property } from "../../algorithms/algorithm.js";
import type { Instance } from "../run/instance.js";
import type { StateOf, Violation } from "../run/safety.js";
import { isEntering, type Phase, type ThreadState } from "../run/thread-state.js";

/** A part of its code that one thread has to get through in a bounded number of its own steps. */
export interface Obligation extends Violation {
  readonly thread: number;
  applies(state: ThreadState): boolean;
  /** Whether what the other threads are doing allows it to wait after all. */
  isExcused?(stateOf: StateOf): boolean;
  /** Set if the bound holds only while the other threads stand still. */
  readonly onlyAlone?: boolean;
  /** Set if the bound holds only for a thread that gives up as soon as it is asked. */
  readonly givesUp?: boolean;
}

export function obligationsOf(instance: Instance, property: Property, thread: number): Obligation[] {
  const oblige = (where: string, applies: Obligation["applies"], more?: Partial<Obligation>): Obligation[] => [
    { property, message: `Thread ${thread} can be kept waiting ${where}.`, thread, applies, ...more },
  ];
  const isIn = (phase: Phase) => (state: ThreadState) => state.phase === phase;
  switch (property) {
    case "deadlock-freedom":
      // Whoever runs the recovery may be the very thread that it would wait for.
      return instance.bounds.crashes > 0 ? oblige("in its recovery", isIn("recovering"), { onlyAlone: true }) : [];
    case "bounded-exit":
      return oblige("in its exit", isIn("exiting"));
    case "bounded-abort":
      return [
        ...oblige("after it has given up", (state) => isEntering(state) && state.gaveUp),
        ...oblige(
          "without a chance to give up",
          (state) => isEntering(state) && !state.gaveUp && state.pending?.operation !== "abortableSleep",
          { givesUp: true },
        ),
      ];
    case "concurrent-entering":
      return oblige("while no thread wants a conflicting session", isEntering, {
        isExcused: (stateOf) => hasRival(instance, thread, stateOf),
      });
    case "fcfs":
      // Otherwise any lock could claim the property, by calling all of `enter` its doorway.
      return oblige("in its doorway, which has to be bounded and to end at passDoorway()", isIn("doorway"));
    default:
      return [];
  }
}

/** Whether `other` is in a passage that conflicts with that of `thread`. One that has died is taken to be. */
export function isRival(instance: Instance, thread: number, other: number, stateOf: StateOf): boolean {
  const theirs = stateOf(other);
  return other !== thread && theirs.phase !== "idle" && instance.conflict(stateOf(thread).session, theirs.session);
}

export function hasRival(instance: Instance, thread: number, stateOf: StateOf): boolean {
  for (let other = 0; other < instance.bounds.threads; other++)
    if (isRival(instance, thread, other, stateOf)) return true;
  return false;
}
