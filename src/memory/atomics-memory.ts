import { type Cell, GAVE_UP, type Plain, TIMED_OUT, type Wake, WOKEN } from "./memory.js";
import { PollingMemory } from "./polling-memory.js";

/** How long running threads may overtake a waiter, in ms. The waiter's timer and waking make it about 1. */
export const TURN = 0.75;
export const NO_DEADLINE = Number.POSITIVE_INFINITY;

const SPINS = 6;
const FIRST_NAP = 0.02;
const LONGEST_NAP = 4;

const scratch = new Int32Array(1);
const pause: () => void = (Atomics as { pause?: () => void }).pause ?? (() => Atomics.load(scratch, 0));

/** How long the `count`th nap of a polling wait lasts, in ms: a small share of the time already waited. */
export function napLength(count: number): number {
  return Math.min(FIRST_NAP * 1.15 ** count, LONGEST_NAP);
}

/** Real shared memory. A wait blocks the thread. */
export class AtomicsMemory extends PollingMemory {
  private deadline = NO_DEADLINE;
  private turnEnd = 0;
  private firstTurn = TURN;
  private spins = 0;
  private naps = 0;

  constructor(
    readonly words: Int32Array,
    private readonly checkIntact: () => void = () => {},
  ) {
    super();
  }

  /** Starts a request, whose caller gives up at `deadline` on the `performance.now()` clock. */
  begin(deadline: number): void {
    this.deadline = deadline;
    this.turnEnd = 0;
    this.firstTurn = TURN;
    this.spins = 0;
    this.naps = 0;
  }

  /** If the request finds itself first in line before it has slept, only `left` ms of the turn remain. */
  joinTurn(left: number): void {
    this.firstTurn = left;
  }

  /** Call before every sleep. It throws if the wait can never be met. */
  beforeSleep(): void {
    this.firstTurn = TURN;
    this.checkIntact();
  }

  load(cell: Cell): number {
    return Atomics.load(this.words, cell);
  }
  store(cell: Cell, value: number): void {
    Atomics.store(this.words, cell, value);
  }
  exchange(cell: Cell, value: number): number {
    return Atomics.exchange(this.words, cell, value);
  }
  compareAndSwap(cell: Cell, expected: number, replacement: number): number {
    return Atomics.compareExchange(this.words, cell, expected, replacement);
  }
  fetchAdd(cell: Cell, delta: number): number {
    return Atomics.add(this.words, cell, delta);
  }
  fetchOr(cell: Cell, bits: number): number {
    return Atomics.or(this.words, cell, bits);
  }
  fetchAnd(cell: Cell, bits: number): number {
    return Atomics.and(this.words, cell, bits);
  }
  notify(cell: Cell): void {
    Atomics.notify(this.words, cell);
  }

  override until(condition: () => boolean): void {
    if (!condition()) super.until(condition);
  }

  override untilOrAbort(condition: () => boolean): boolean {
    return condition() || super.untilOrAbort(condition);
  }

  iterate<State extends Plain>(state: State, step: (state: State) => State, isDone: (state: State) => boolean): State {
    let current = step(state);
    while (!isDone(current)) current = step(current);
    return current;
  }

  fold<Result extends Plain>(section: () => Result): Result {
    return section();
  }

  passDoorway(): void {}

  sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake {
    this.beforeSleep();
    const patience = abortable && this.deadline !== NO_DEADLINE ? this.deadline - performance.now() : NO_DEADLINE;
    if (patience <= 0) return GAVE_UP;
    // Only the brief waits inside a release or a try come here on such a thread, and they spin instead.
    if (!canBlock) return WOKEN;
    if (Atomics.wait(this.words, cell, expected, Math.min(limit, patience)) !== "timed-out") return WOKEN;
    // Running out of patience counts only by the clock, on the next call, so that a timeout is never early.
    return limit <= patience ? TIMED_OUT : WOKEN;
  }

  spin(): boolean {
    if (this.spins >= SPINS) return false;
    for (let left = 4 << this.spins++; left > 0; left--) pause();
    return true;
  }

  backOff(): void {
    if (this.spin()) return;
    this.beforeSleep();
    if (canBlock) Atomics.wait(this.words, 0, this.load(0), napLength(this.naps++));
  }

  abortRequested(): boolean {
    return this.deadline !== NO_DEADLINE && performance.now() >= this.deadline;
  }

  turnLeft(): number {
    const now = performance.now();
    if (this.turnEnd === 0) this.turnEnd = now + this.firstTurn;
    return Math.max(this.turnEnd - now, 0);
  }
}

/** False on a browser's main thread. */
export const canBlock: boolean = (() => {
  try {
    return Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 1, 0) === "not-equal";
  } catch {
    return false;
  }
})();
