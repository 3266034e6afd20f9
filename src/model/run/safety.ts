import type { Property } from "../../algorithms/algorithm.js";
import type { Cell } from "../../memory/memory.js";
import { ModelError, messageOf } from "../errors.js";
import type { Instance } from "./instance.js";
import type { Phase, ThreadState } from "./thread-state.js";

/** A property that does not hold. `invariant` is an error that the algorithm threw, or the caller's own invariant. */
export interface Violation {
  readonly property: Property | "invariant";
  readonly message: string;
}

/** One state, as an invariant sees it. Valid only during the call. */
export interface View<Cells = unknown> {
  readonly threads: number;
  /** What the algorithm's `cells` returned. */
  readonly cells: Cells;
  /** Takes a cell, or its name in a trace. */
  read(cell: Cell | string): number;
  phase(thread: number): Phase;
  /** 0 outside a passage. */
  session(thread: number): number;
  isAsleep(thread: number): boolean;
}

/** Fails by returning false or a message, or by throwing. */
export type Invariant<Cells = unknown> = (view: View<Cells>) => boolean | string | undefined;

export type StateOf = (thread: number) => ThreadState;

export function viewOf(instance: Instance, stateOf: StateOf, read: (cell: Cell) => number): View {
  return {
    threads: instance.bounds.threads,
    cells: instance.layout.cells.own,
    read: (cell) => read(instance.locate(cell)),
    phase: (thread) => stateOf(thread).phase,
    session: (thread) => stateOf(thread).session,
    isAsleep: (thread) => stateOf(thread).rest === "asleep",
  };
}

export function brokenInvariant(invariant: Invariant, view: View): Violation | undefined {
  try {
    const verdict = invariant(view);
    if (verdict === true || verdict === undefined) return undefined;
    return { property: "invariant", message: verdict || "The invariant does not hold." };
  } catch (thrown) {
    if (thrown instanceof ModelError) throw thrown;
    return { property: "invariant", message: messageOf(thrown) };
  }
}

export function thrownBy(thread: number, { error }: ThreadState): Violation | undefined {
  return error === undefined ? undefined : { property: "invariant", message: `Thread ${thread} threw: ${error}` };
}

/** Whether `thread`, which has just entered, conflicts with one of `others` that is inside. */
export function brokenExclusion(
  instance: Instance,
  stateOf: StateOf,
  thread: number,
  others: Iterable<number>,
): Violation | undefined {
  const { session } = stateOf(thread);
  for (const other of others) {
    const theirs = stateOf(other);
    if (other === thread || theirs.phase !== "critical" || !instance.conflict(session, theirs.session)) continue;
    const sessions = instance.algorithm.kind === "group" ? `, in sessions ${theirs.session} and ${session}` : "";
    const message = `Threads ${other} and ${thread} are in the critical section together${sessions}.`;
    return { property: "exclusion", message };
  }
  return undefined;
}
