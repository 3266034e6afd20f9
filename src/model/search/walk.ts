import type { Property } from "../../algorithms/algorithm.js";
import type { Move } from "../run/moves.js";
import type { StateOf, Violation } from "../run/safety.js";
import { isBusy, isEntering, isInLine, Mark } from "../run/thread-state.js";
import type { Branch } from "./automaton.js";
import type { Failure } from "./graph.js";
import { hasRival, type Obligation, obligationsOf } from "./obligations.js";
import { describeDeadlock, owesStep, owesStepOutside, shutOut } from "./progress.js";
import { moveFrom, type Start, type StateSpace, type Visit } from "./state-space.js";
import { nextStage, type Watch, watchesOf } from "./watches.js";

/** After this many rounds without coming back to a state, a run is given up as undecided. */
const MAX_ROUNDS = 100_000;

/** Sees each possible step in turn. The last one that it accepts is taken. */
export type Prefer = (marks: number, opening: Start, closing?: Branch) => boolean;

const UNUSUAL = Mark.NOT_YET | Mark.CRASH | Mark.STALL | Mark.FLUSH;
const isPlain: Prefer = (marks, opening, closing) =>
  !(marks & UNUSUAL) && !opening.choices.includes("give-up") && !closing?.choices.includes("give-up");
const isImpatient: Prefer = (marks) => !(marks & (UNUSUAL | Mark.STAYS));
const isFlush: Prefer = (marks) => marks === Mark.FLUSH;

interface Taken {
  readonly thread: number;
  readonly marks: number;
  readonly opening: Start;
  readonly closing: Branch | undefined;
}

/** One path through a state space, on which every property but starvation freedom is watched. */
export class Walk {
  failure: Failure | undefined;
  exhausted = false;
  private readonly threads: number[];
  private readonly row: Int32Array;
  private readonly chosen: Int32Array;
  private readonly obligations: Obligation[];
  private readonly watches: Watch[];
  private readonly stages: Int32Array;
  private readonly taken: Taken[] = [];
  private candidate: Taken | undefined;
  private prefer = isPlain;

  constructor(
    private readonly space: StateSpace,
    private readonly properties: readonly Property[],
  ) {
    const { instance, width } = space;
    this.threads = Array.from({ length: space.threads }, (_, thread) => thread);
    this.row = new Int32Array(width);
    this.chosen = new Int32Array(width);
    const each = <Item>(make: (property: Property, thread: number) => Item[]): Item[] =>
      properties.flatMap((property) => this.threads.flatMap((thread) => make(property, thread)));
    this.obligations = each((property, thread) => obligationsOf(instance, property, thread));
    this.watches = each((property, thread) => watchesOf(instance, property, thread));
    this.stages = new Int32Array(this.watches.length);
    this.fail(space.violation(this.row, 0, 0));
  }

  get length(): number {
    return this.taken.length;
  }

  private readonly stateOf: StateOf = (thread) => this.space.node(thread, this.row[thread] as number).state;

  /** False if the thread has no step that `prefer` accepts. */
  step(thread: number, prefer: Prefer): boolean {
    const step = this.choose(thread, prefer);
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
      if (this.stages[index] === watch.lastStage && !watch.forbidsWaiting) this.fail(watch);
    });
    return true;
  }

  /** If `thread` must not be kept waiting now, runs it alone to see that it is not, and then takes those steps back. */
  probe(thread: number): void {
    for (const obligation of this.obligations) {
      if (obligation.thread !== thread) continue;
      const binds = (): boolean => obligation.applies(this.stateOf(thread)) && !obligation.isExcused?.(this.stateOf);
      if (binds()) this.runAlone(thread, obligation, binds, obligation.givesUp ? isImpatient : isPlain);
    }
    const watch = this.watches.find((each, index) => each.thread === thread && this.stages[index] === each.lastStage);
    if (watch) this.runAlone(thread, watch, () => isInLine(this.stateOf(thread)));
  }

  /** Runs the busy threads in turn, with no new request, until all are idle. A state that comes back is a deadlock. */
  finish(): void {
    const { threads, stateOf } = this;
    for (const thread of threads) this.probe(thread);
    if (this.properties.includes("concurrent-occupancy")) for (const thread of threads) this.runBesideHolders(thread);
    if (!this.properties.includes("deadlock-freedom")) return;
    const lasso = this.findLasso(threads, () => threads.some((thread) => isBusy(stateOf(thread))));
    if (!lasso) return;
    const message = describeDeadlock(threads.length, stateOf, lasso.loop);
    this.failure = { property: "deadlock-freedom", message, ...lasso };
  }

  /** Lets one thread run until it is idle or stuck. A wait that remembers its rounds ends here, in a `ModelError`. */
  runOut(thread: number): void {
    this.findLasso([thread], () => isBusy(this.stateOf(thread)));
  }

  private runAlone(thread: number, { property, message }: Violation, isBound: () => boolean, prefer = isPlain): void {
    this.tentatively(() => {
      const isAsleep = (): boolean => this.stateOf(thread).rest === "asleep";
      const lasso = this.findLasso([thread], () => isBound() && !isAsleep(), prefer);
      if (lasso) this.failure = { property, message, ...lasso };
      else if (isBound() && isAsleep()) this.failure ??= { property, message, schedule: this.moves(), loop: [] };
    });
  }

  /** If `thread` has no rival, sees that it enters while every holder stays inside. */
  private runBesideHolders(thread: number): void {
    const { threads, stateOf, space } = this;
    this.tentatively(() => {
      const isUnopposed = (): boolean => isEntering(stateOf(thread)) && !hasRival(space.instance, thread, stateOf);
      const lasso = this.findLasso(threads, isUnopposed, isPlain, owesStepOutside);
      if (lasso) this.failure = { ...shutOut(thread), ...lasso };
    });
  }

  /** Takes back whatever steps `run` takes. */
  private tentatively(run: () => void): void {
    const { length, exhausted } = this;
    const row = this.row.slice();
    const stages = this.stages.slice();
    run();
    this.taken.length = length;
    this.exhausted = exhausted;
    this.row.set(row);
    this.stages.set(stages);
  }

  /** Gives each of `movers` a step in turn while `goesOn`, and stops if that comes back to a state. Stores are flushed after each round. */
  private findLasso(
    movers: readonly number[],
    goesOn: () => boolean,
    prefer = isPlain,
    owes = owesStep,
  ): { schedule: Move[]; loop: Move[] } | undefined {
    const { space, row } = this;
    const lengthAt = new Map<string, number>();
    while (!this.failure && lengthAt.size < MAX_ROUNDS && goesOn()) {
      const key = row.join();
      const start = lengthAt.get(key);
      if (start !== undefined) {
        const schedule = this.moves();
        return { schedule, loop: schedule.splice(start) };
      }
      lengthAt.set(key, this.length);
      for (const thread of movers) {
        if (owes(space.node(thread, row[thread] as number)) && !this.failure) this.step(thread, prefer);
      }
      for (const thread of this.threads) {
        while (space.bufferOf(row[space.threads] as number, thread) !== 0) this.step(thread, isFlush);
      }
    }
    return undefined;
  }

  private choose(thread: number, prefer: Prefer): Taken | undefined {
    this.prefer = prefer;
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
