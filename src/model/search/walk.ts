import type { Property } from "../../algorithms/algorithm.js";
import type { Move } from "../run/moves.js";
import type { StateOf, Violation } from "../run/safety.js";
import { isBusy, Mark } from "../run/thread-state.js";
import type { Branch } from "./automaton.js";
import type { Failure } from "./graph.js";
import { describeDeadlock } from "./progress.js";
import { moveFrom, type StateSpace, type Visit } from "./state-space.js";
import { nextStage, overtaken, passedByAnyone, type Watch } from "./watches.js";

/** The properties whose failure can be seen in one finite run. */
export const VISIBLE_IN_A_RUN: readonly Property[] = ["exclusion", "deadlock-freedom", "fcfs", "bounded-overtaking"];

const MAX_ROUNDS_TO_FINISH = 100_000;

/** Sees each possible step in turn. The last one that it accepts is taken. */
export type Prefer = (marks: number, opening: Branch, closing?: Branch) => boolean;

const isPlain: Prefer = (marks, opening, closing) =>
  !(marks & (Mark.NOT_YET | Mark.CRASH | Mark.STALL)) &&
  !opening.choices.includes("give-up") &&
  !closing?.choices.includes("give-up");

/** One path through a state space, on which the properties are watched. */
export class Walk {
  failure: Failure | undefined;
  exhausted = false;
  private readonly row: Int32Array;
  private readonly chosen: Int32Array;
  private readonly watches: Watch[] = [];
  private readonly stages: Int32Array;
  private readonly taken: { thread: number; marks: number; opening: Branch; closing?: Branch }[] = [];
  private candidate: Walk["taken"][number] | undefined;
  private prefer = isPlain;

  constructor(
    private readonly space: StateSpace,
    private readonly properties: readonly Property[],
  ) {
    this.row = new Int32Array(space.width);
    this.chosen = new Int32Array(space.width);
    for (let thread = 0; thread < space.threads; thread++) {
      if (properties.includes("fcfs")) this.watches.push(...passedByAnyone(space.instance, "fcfs", thread));
      if (properties.includes("bounded-overtaking")) this.watches.push(overtaken(space.instance, thread));
    }
    this.stages = new Int32Array(this.watches.length);
    this.fail(space.violation(this.row, 0, 0));
  }

  get length(): number {
    return this.taken.length;
  }

  readonly stateOf: StateOf = (thread) => this.space.node(thread, this.row[thread] as number).state;

  /** False if the thread has no step that `prefer` accepts. */
  step(thread: number, prefer: Prefer): boolean {
    this.prefer = prefer;
    const step = this.choose(thread);
    if (!step) return false;
    const { marks } = step;
    this.taken.push(step);
    this.row.set(this.chosen);
    if (marks & Mark.EXHAUST) this.exhausted = true;
    this.fail(this.space.violation(this.row, thread, marks));
    // A watch moves only on a step with a mark, except to be dropped, which the next such step also sees to.
    if (marks === 0) return true;
    this.watches.forEach((watch, index) => {
      this.stages[index] = nextStage(watch, this.stages[index] as number, thread, marks, this.stateOf);
      if (this.stages[index] === watch.lastStage) this.fail(watch);
    });
    return true;
  }

  /** Runs the busy threads in turn, with no new request, until all are idle. A state that comes back is a deadlock. */
  finish(): void {
    const { space, row } = this;
    if (!this.properties.includes("deadlock-freedom")) return;
    const threads = Array.from({ length: space.threads }, (_, thread) => thread);
    const lengthAt = new Map<string, number>();
    while (
      !this.failure &&
      lengthAt.size < MAX_ROUNDS_TO_FINISH &&
      threads.some((each) => isBusy(this.stateOf(each)))
    ) {
      const key = row.join();
      const start = lengthAt.get(key);
      if (start !== undefined) {
        const schedule = this.moves();
        const loop = schedule.splice(start);
        const message = describeDeadlock(space.threads, this.stateOf, loop);
        this.failure = { property: "deadlock-freedom", message, schedule, loop };
        return;
      }
      lengthAt.set(key, this.length);
      for (const thread of threads) {
        if (space.node(thread, row[thread] as number).mustMove && !this.failure) this.step(thread, isPlain);
      }
    }
  }

  private choose(thread: number): Walk["candidate"] {
    this.candidate = undefined;
    this.space.successors(this.row, thread, this.consider);
    return this.candidate;
  }

  private readonly consider: Visit = (row, thread, marks, opening, closing) => {
    if (!this.prefer(marks, opening, closing)) return;
    this.candidate = { thread, marks, opening, closing };
    this.chosen.set(row);
  };

  private moves(): Move[] {
    return this.taken.map(({ thread, opening, closing }) => moveFrom(thread, opening, closing));
  }

  private fail(violation: Violation | undefined): void {
    if (violation)
      this.failure ??= { property: violation.property, message: violation.message, schedule: this.moves() };
  }
}
