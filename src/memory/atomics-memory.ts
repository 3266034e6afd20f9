import { pauseInRound } from "../platform/pause.js";
import { ageOf, canBlock, deadlineAfter, NEVER, nap, now } from "../platform/time.js";
import { type Bells, napLength } from "./bells.js";
import { type Cell, GAVE_UP, type Plain, TIMED_OUT, type Wake, WOKEN } from "./memory.js";
import { PollingMemory } from "./polling-memory.js";

/** How long running threads may overtake a waiter, in ms. The waiter's timer and waking make it about 1. */
export const TURN = 0.75;

const SPINS = 6;

/** What a sleeper needs of its lock, beyond the words. */
export interface Surroundings {
  readonly bells: Bells;
  /** A sleeper looks around at least this often, in ms. */
  readonly longestSleep: number;
  bellFor(cell: Cell): number;
  /** Before every sleep: cleans up after dead threads, and throws if the wait can never be met. */
  lookAround(): void;
  /** Tells other threads when the one that sleeps on `cell` should next run: in `ms`, or `NEVER` unless it is woken. */
  expect(cell: Cell, ms: number): void;
}

/** Real shared memory. A wait blocks the thread. */
export class AtomicsMemory extends PollingMemory {
  private deadline = NEVER;
  private turnEnd = 0;
  private turnStart: Cell | undefined = undefined;
  private spins = 0;
  private naps = 0;

  constructor(
    readonly words: Int32Array,
    readonly surroundings: Surroundings,
  ) {
    super();
  }

  /**
   * Starts a request, whose caller gives up at `deadline`. `turnStart` is stamped whenever a turn begins. Without it the
   * turn begins when the request first asks.
   */
  begin(deadline: number, turnStart?: Cell): void {
    this.deadline = deadline;
    this.turnStart = turnStart;
    this.turnEnd = 0;
    this.spins = 0;
    this.naps = 0;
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
    const { surroundings } = this;
    surroundings.expect(cell, 0);
    surroundings.bells.ring(surroundings.bellFor(cell));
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
    return this.sleepUntil(cell, expected, limit, abortable ? this.deadline : NEVER);
  }

  /** Woken with the cell unchanged, it sleeps on. To the algorithm that is a thread which was slow to fall asleep. */
  sleepUntil(cell: Cell, expected: number, limit: number, deadline: number): Wake {
    const { surroundings } = this;
    const { bells } = surroundings;
    const bell = surroundings.bellFor(cell);
    const end = deadlineAfter(limit);
    for (;;) {
      const rings = bells.rings(bell);
      surroundings.lookAround();
      surroundings.expect(cell, NEVER);
      const time = now();
      if (time >= deadline) return GAVE_UP;
      // A thread that may not block comes here only for the brief waits inside a release or a try, and spins instead.
      if (this.load(cell) !== expected || !canBlock) return WOKEN;
      if (time >= end) return TIMED_OUT;
      bells.wait(bell, rings, Math.min(end - time, deadline - time, surroundings.longestSleep));
    }
  }

  spin(): boolean {
    if (this.spins >= SPINS) return false;
    pauseInRound(this.spins++);
    return true;
  }

  backOff(): void {
    if (this.spin()) return;
    this.surroundings.lookAround();
    nap(napLength(this.naps++));
  }

  abortRequested(): boolean {
    return this.deadline !== NEVER && now() >= this.deadline;
  }

  turnLeft(): number {
    // A stamp that seems to lie ahead has wrapped, or comes from a clock that differs. It must not prolong the turn.
    if (this.turnStart !== undefined) return Math.max(TURN - Math.abs(ageOf(this.load(this.turnStart))), 0);
    const time = now();
    if (this.turnEnd === 0) this.turnEnd = time + TURN;
    return Math.max(this.turnEnd - time, 0);
  }
}
