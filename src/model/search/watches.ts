import type { Property } from "../../algorithms/algorithm.js";
import { requireInteger } from "../errors.js";
import type { Instance } from "../run/instance.js";
import type { StateOf, Violation } from "../run/safety.js";
import { isEntering, isInLine, Mark } from "../run/thread-state.js";
import { isRival } from "./obligations.js";

/**
 * Follows a run on behalf of one thread in line, to see whether something comes to pass before it enters. Stage 0 is
 * before anything has, and again once it no longer can.
 */
export interface Watch extends Violation {
  readonly thread: number;
  readonly lastStage: number;
  /** Whether the last stage is a failure only if the thread can then be kept waiting. */
  readonly forbidsWaiting: boolean;
  /** Only a step with one of these marks can leave stage 0. */
  readonly trigger: number;
  /** The stage after a step of `mover` that leaves the watched thread in line. */
  advance(stage: number, mover: number, marks: number, after: StateOf): number;
}

export function nextStage(watch: Watch, stage: number, mover: number, marks: number, after: StateOf): number {
  if ((stage === 0 && !(marks & watch.trigger)) || !isInLine(after(watch.thread))) return 0;
  return stage === watch.lastStage ? stage : watch.advance(stage, mover, marks, after);
}

/** `later` starts after `thread` has passed its doorway, and enters first. They conflict for FCFS, and not for FIFE. */
function passedBy(instance: Instance, property: "fcfs" | "fife", thread: number, later: number): Watch {
  const passed = `Thread ${later} started after thread ${thread} had passed its doorway, and entered first`;
  return {
    property,
    message:
      property === "fcfs" ? `${passed}.` : `${passed} in the same session, yet thread ${thread} still has to wait.`,
    thread,
    lastStage: 2,
    forbidsWaiting: property === "fife",
    trigger: Mark.REQUEST,
    advance(stage, mover, marks, after) {
      if (mover !== later) return stage;
      if (instance.conflict(after(thread).session, after(later).session) !== (property === "fcfs")) return 0;
      if (marks & Mark.ENTER) return 2;
      return isEntering(after(later)) ? 1 : 0;
    },
  };
}

/**
 * `thread` passed its doorway before any conflicting thread that is now about had started. Until then, the stage is one
 * more than the set of those that had.
 */
function unopposed(instance: Instance, thread: number): Watch {
  const threads = requireInteger("For strong-concurrent-entering, threads", instance.bounds.threads, 1, 30);
  return {
    property: "strong-concurrent-entering",
    message: `Thread ${thread} passed its doorway before any conflicting thread now about had started, yet it has to wait.`,
    thread,
    lastStage: 1,
    forbidsWaiting: true,
    trigger: Mark.DOORWAY,
    advance(stage, mover, _marks, after) {
      if (stage > 0) return after(mover).phase === "idle" ? 1 + ((stage - 1) & ~(1 << mover)) : stage;
      if (mover !== thread) return 0;
      let rivals = 0;
      for (let other = 0; other < threads; other++) if (isRival(instance, thread, other, after)) rivals |= 1 << other;
      return 1 + rivals;
    },
  };
}

/** Others enter more often than the algorithm allows while `thread` is in line. */
function overtaken(instance: Instance, thread: number): Watch {
  const { threads } = instance.bounds;
  const bound = requireInteger(
    "overtakingBound",
    instance.algorithm.overtakingBound?.(threads) ?? threads - 1,
    0,
    1000,
  );
  return {
    property: "bounded-overtaking",
    message: `Others entered ${bound + 1} times after thread ${thread} had passed its doorway. The bound is ${bound}.`,
    thread,
    lastStage: bound + 1,
    forbidsWaiting: false,
    trigger: Mark.ENTER,
    advance: (stage, _mover, marks) => (marks & Mark.ENTER ? stage + 1 : stage),
  };
}

export function watchesOf(instance: Instance, property: Property, thread: number): Watch[] {
  if (property === "strong-concurrent-entering") return [unopposed(instance, thread)];
  if (property === "bounded-overtaking") return [overtaken(instance, thread)];
  if (property !== "fcfs" && property !== "fife") return [];
  const length = instance.bounds.threads - 1;
  return Array.from({ length }, (_, index) => passedBy(instance, property, thread, index < thread ? index : index + 1));
}
