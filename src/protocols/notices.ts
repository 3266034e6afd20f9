import type { Declare } from "../memory/layout.js";
import { type Cell, GAVE_UP, type Memory } from "../memory/memory.js";

/*
 * A condition variable. Each thread has three counters, which only rise, and wrap: closed <= notified <= opened.
 *
 *   counter    counts the waits that have                    raised by
 *   opened     begun                                         the owner, while it still holds the mutex
 *   notified   been given a notice, or been withdrawn        anyone, by compare-and-swap
 *   closed     used their notice, or been withdrawn          the owner, once it holds the mutex again
 *
 * A waiter withdraws by the same compare-and-swap that would notify it, so exactly one of the two happens. A notice that
 * a dead thread has not used shows as the gap between `notified` and `closed`, and is passed on.
 */
export interface NoticeCells {
  readonly opened: (slot: number) => Cell;
  readonly notified: (slot: number) => Cell;
  readonly closed: (slot: number) => Cell;
  /** That of the thread's oldest wait. It decides only who is notified first. */
  readonly ticket: (slot: number) => Cell;
  readonly nextTicket: Cell;
}

export function declareNotices(declare: Declare): NoticeCells {
  return {
    opened: declare.perThread("opened"),
    notified: declare.perThread("notified"),
    closed: declare.perThread("closed"),
    ticket: declare.perThread("ticket"),
    nextTicket: declare.global("nextTicket"),
  };
}

type Candidate = { readonly slot: number; readonly notified: number; readonly ticket: number };

export class Notices {
  /** `count` says how many slots a scan must visit. */
  constructor(
    private readonly memory: Memory,
    private readonly cells: NoticeCells,
    private readonly count: () => number,
  ) {}

  drawTicket(): number {
    return this.memory.fetchAdd(this.cells.nextTicket, 1);
  }

  setTicket(me: number, ticket: number): void {
    this.memory.store(this.cells.ticket(me), ticket);
  }

  open(me: number): void {
    this.memory.fold(() => void this.memory.fetchAdd(this.cells.opened(me), 1));
  }

  close(me: number, waits = 1): void {
    this.memory.fold(() => void this.memory.fetchAdd(this.cells.closed(me), waits));
  }

  notified(me: number): number {
    return this.memory.load(this.cells.notified(me));
  }

  /** Sleeps until the count of notices has passed `seen`. False if the caller gave up first. */
  sleep(me: number, seen: number): boolean {
    const { memory } = this;
    const cell = this.cells.notified(me);
    const round = (): boolean | undefined => {
      if (memory.sleep(cell, seen, Number.POSITIVE_INFINITY, true) === GAVE_UP) return false;
      return memory.load(cell) !== seen || undefined;
    };
    return memory.iterate<boolean | undefined>(undefined, round, (isNotified) => isNotified !== undefined) === true;
  }

  /** Ends one wait without a notice, unless one has come since `seen`. Either way the count is now past `seen`. */
  withdraw(me: number, seen: number): boolean {
    if (this.memory.compareAndSwap(this.cells.notified(me), seen, seen + 1) !== seen) return false;
    this.close(me);
    return true;
  }

  /** For a notice that its waiter cannot use. */
  passOn(me: number): void {
    this.notifyOne();
    this.close(me);
  }

  notifyOne(): void {
    this.memory.repeat(() => {
      const oldest = this.memory.fold(() => this.findOldest());
      return oldest === undefined || this.raise(oldest.slot, oldest.notified, oldest.notified + 1);
    });
  }

  notifyAll(): void {
    for (let slot = 0, count = this.count(); slot < count; slot++) this.memory.fold(() => void this.notifyThread(slot));
  }

  /** Safe to cut short and run again, which at worst wakes a waiter too many. */
  recover(dead: number): void {
    const { memory, cells } = this;
    this.close(dead, this.notifyThread(dead));
    memory.repeat(() => {
      if (memory.fold(() => memory.load(cells.closed(dead)) === this.notified(dead))) return true;
      this.passOn(dead);
      return false;
    });
  }

  /** Notifies all of a thread's waits, and returns how many that was. */
  private notifyThread(slot: number): number {
    const { memory } = this;
    const attempt = (): number | undefined => {
      const notified = this.notified(slot);
      const opened = memory.load(this.cells.opened(slot));
      return opened === notified || this.raise(slot, notified, opened) ? (opened - notified) | 0 : undefined;
    };
    return memory.iterate<number | undefined>(undefined, attempt, (waits) => waits !== undefined) as number;
  }

  private findOldest(): Candidate | undefined {
    const { memory, cells } = this;
    let oldest: Candidate | undefined;
    for (let slot = 0, count = this.count(); slot < count; slot++) {
      const notified = this.notified(slot);
      if (memory.load(cells.opened(slot)) === notified) continue;
      const ticket = memory.load(cells.ticket(slot));
      if (oldest === undefined || ((ticket - oldest.ticket) | 0) < 0) oldest = { slot, notified, ticket };
    }
    return oldest;
  }

  private raise(slot: number, from: number, to: number): boolean {
    const cell = this.cells.notified(slot);
    if (this.memory.compareAndSwap(cell, from, to) !== from) return false;
    this.memory.notify(cell);
    return true;
  }
}
