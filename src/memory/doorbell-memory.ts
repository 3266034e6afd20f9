import { type Layout, NO_HOME } from "./layout.js";
import { type Cell, GAVE_UP, type Memory, type Plain, type Wake } from "./memory.js";
import { ABANDONED, isSettled, MET, PENDING, PollingMemory } from "./polling-memory.js";

/*
 * The doorbell, one word in each thread's block:
 *
 *   AWAKE    the owner will look at its cells again before it sleeps     set by anyone
 *   ASLEEP   the owner sleeps, or is about to                            set by the owner
 *
 * No wake-up is lost: the owner writes ASLEEP and then reads its cells, while a writer writes a cell and then reads
 * the doorbell, so one of them sees the other.
 */
const AWAKE = 0;
export const ASLEEP = 1;

/** Notifying costs time even with nobody asleep, so it is skipped unless a dead ringer may have left it undone. */
export function ring(memory: Memory, bell: Cell, regardless = false): void {
  if (memory.compareAndSwap(bell, ASLEEP, AWAKE) === ASLEEP || regardless) memory.notify(bell);
}

/** Turns local spinning into sleeping. A wait may read only the caller's own block, and writing there wakes it. */
export class DoorbellMemory extends PollingMemory {
  constructor(
    private readonly inner: Memory,
    private readonly layout: Layout,
    private readonly doorbell: (thread: number) => Cell,
    private readonly me: number,
  ) {
    super();
  }

  protected override waitFor(condition: () => boolean, abortable: boolean): boolean {
    const { inner } = this;
    const bell = this.doorbell(this.me);
    const doze = (): number => {
      if (inner.fold(condition)) return MET;
      if (abortable && inner.abortRequested()) return ABANDONED;
      if (inner.spin()) return PENDING;

      inner.store(bell, ASLEEP);
      const met = inner.fold(condition);
      const gaveUp = !met && inner.sleep(bell, ASLEEP, Number.POSITIVE_INFINITY, abortable) === GAVE_UP;
      if (!met && !gaveUp) return PENDING;
      inner.store(bell, AWAKE);
      return met ? MET : ABANDONED;
    };
    return inner.iterate<number>(PENDING, doze, isSettled) === MET;
  }

  private ringHomeOf(written: Cell): void {
    const home = this.layout.homeOf(written);
    if (home !== NO_HOME && home !== this.me) ring(this.inner, this.doorbell(home));
  }

  private afterWrite(cell: Cell, previous: number): number {
    this.ringHomeOf(cell);
    return previous;
  }

  store(cell: Cell, value: number): void {
    this.inner.store(cell, value);
    this.ringHomeOf(cell);
  }
  exchange(cell: Cell, value: number): number {
    return this.afterWrite(cell, this.inner.exchange(cell, value));
  }
  compareAndSwap(cell: Cell, expected: number, replacement: number): number {
    const previous = this.inner.compareAndSwap(cell, expected, replacement);
    return previous === expected ? this.afterWrite(cell, previous) : previous;
  }
  fetchAdd(cell: Cell, delta: number): number {
    return this.afterWrite(cell, this.inner.fetchAdd(cell, delta));
  }
  fetchOr(cell: Cell, bits: number): number {
    return this.afterWrite(cell, this.inner.fetchOr(cell, bits));
  }
  fetchAnd(cell: Cell, bits: number): number {
    return this.afterWrite(cell, this.inner.fetchAnd(cell, bits));
  }

  load(cell: Cell): number {
    return this.inner.load(cell);
  }
  iterate<State extends Plain>(state: State, step: (state: State) => State, isDone: (state: State) => boolean): State {
    return this.inner.iterate(state, step, isDone);
  }
  fold<Result extends Plain>(section: () => Result): Result {
    return this.inner.fold(section);
  }
  backOff(): void {
    this.inner.backOff();
  }
  passDoorway(): void {
    this.inner.passDoorway();
  }
  sleep(cell: Cell, expected: number, limit: number, abortable: boolean): Wake {
    return this.inner.sleep(cell, expected, limit, abortable);
  }
  notify(cell: Cell): void {
    this.inner.notify(cell);
  }
  spin(): boolean {
    return this.inner.spin();
  }
  abortRequested(): boolean {
    return this.inner.abortRequested();
  }
  turnLeft(): number {
    return this.inner.turnLeft();
  }
}
