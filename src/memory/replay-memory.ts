import type { Cell, Plain, Wake } from "./memory.js";
import { PollingMemory } from "./polling-memory.js";

/** Everything that an algorithm does whose answer, or whose having happened, must be remembered. */
export type Operation =
  | "load"
  | "store"
  | "exchange"
  | "compareAndSwap"
  | "fetchAdd"
  | "fetchOr"
  | "fetchAnd"
  | "notify"
  | "sleep"
  | "abortableSleep"
  | "abortRequested"
  | "turnLeft";

/** A `fold` or `iterate`: its result if `done`, or else its latest state, followed in the log by the round under way. */
export interface Section {
  readonly done: boolean;
  readonly value: Plain;
}

/** A paused call. Entries are never changed, so a shallow copy is a snapshot. */
export type Log = (number | Section)[];

/** Thrown through an algorithm to pause it. Not an `Error`, because a stack trace would cost more than the replay. */
export const SUSPENDED = Symbol("suspended");

const OPEN_FOLD: Section = { done: false, value: undefined };

/** Pauses plain code: answers it from a log until that runs out, and from then on asks `perform`, which may suspend. */
export abstract class ReplayMemory extends PollingMemory {
  private log: Log = [];
  private position = 0;

  /** Carries out a new operation and returns its answer, or throws `SUSPENDED`. Booleans are 0 and 1. */
  protected abstract perform(operation: Operation, cell: Cell, first: number, second: number): number;

  /** Runs `call` from its start against `log`, which is extended and folded in place. */
  run<Result>(log: Log, call: () => Result): Result | typeof SUSPENDED {
    this.log = log;
    this.position = 0;
    try {
      return call();
    } catch (thrown) {
      if (thrown === SUSPENDED) return SUSPENDED;
      throw thrown;
    }
  }

  /** False while the log is still being read back. */
  protected get isLive(): boolean {
    return this.position === this.log.length;
  }

  private ask(operation: Operation, cell = 0, first = 0, second = 0): number {
    if (this.isLive) this.log.push(this.perform(operation, cell, first, second));
    const answer = this.log[this.position++];
    if (typeof answer !== "number") throw notDeterministic();
    return answer;
  }

  private open(fresh: Section): Section {
    if (this.isLive) this.log.push(fresh);
    const section = this.log[this.position++];
    if (typeof section !== "object") throw notDeterministic();
    return section;
  }

  private collapse(start: number, section: Section): void {
    if (!this.isLive) throw notDeterministic();
    this.log.length = start;
    this.position = this.log.push(section);
  }

  fold<Result extends Plain>(section: () => Result): Result {
    const start = this.position;
    const logged = this.open(OPEN_FOLD);
    if (logged.done) return logged.value as Result;
    const value = section();
    this.collapse(start, { done: true, value });
    return value;
  }

  iterate<State extends Plain>(state: State, step: (state: State) => State, isDone: (state: State) => boolean): State {
    const start = this.position;
    let section = this.open({ done: false, value: state });
    while (!section.done) {
      const value = step(section.value as State);
      section = { done: isDone(value), value };
      this.collapse(start, section);
    }
    return section.value as State;
  }

  load(cell: Cell): number {
    return this.ask("load", cell);
  }
  store(cell: Cell, value: number): void {
    this.ask("store", cell, value);
  }
  exchange(cell: Cell, value: number): number {
    return this.ask("exchange", cell, value);
  }
  compareAndSwap(cell: Cell, expected: number, replacement: number): number {
    return this.ask("compareAndSwap", cell, expected, replacement);
  }
  fetchAdd(cell: Cell, delta: number): number {
    return this.ask("fetchAdd", cell, delta);
  }
  fetchOr(cell: Cell, bits: number): number {
    return this.ask("fetchOr", cell, bits);
  }
  fetchAnd(cell: Cell, bits: number): number {
    return this.ask("fetchAnd", cell, bits);
  }
  notify(cell: Cell): void {
    this.ask("notify", cell);
  }
  sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake {
    return this.ask(abortable ? "abortableSleep" : "sleep", cell, expected, limit) as Wake;
  }
  abortRequested(): boolean {
    return this.ask("abortRequested") === 1;
  }
  turnLeft(): number {
    return this.ask("turnLeft");
  }
  spin(): boolean {
    return false;
  }
}

function notDeterministic(): Error {
  return new Error("The algorithm is not deterministic: given the same values again, it did something else.");
}
