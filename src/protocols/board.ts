import { ASLEEP, ring } from "../memory/doorbell-memory.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory, Wake } from "../memory/memory.js";

/*
 * A row stands for something that can be held: a key, the permits of a semaphore, or room for more keys. Each thread
 * has two cells in it, which only that thread writes, so to undo a dead one is to clear its cells.
 *
 *   cell   value              meaning                                       leaves 0           any other change
 *   held   a count            its holds of the key, or its permits          under the guard    at any time
 *   wish   ticket + WISHED    it waits, and running threads may overtake    under the guard    at any time
 *          that + DUE         its turn has come: later requests defer
 *
 * A row's `isWished` is set before any wish leaves 0, and cleared by a scan under the guard that finds none. So a row
 * that nobody waits for is never scanned for wishes.
 *
 * No wake-up is lost: a waiter says that it is asleep, writes its wish and then looks at the row, while a thread that
 * makes way changes the row and then looks for wishes. One of them sees the other. Only the oldest waiter and those that
 * are due are woken, and the end of any wish makes way for the next.
 */
export const NO_WISH = 0;
const WISHED = 1;
const DUE = 2;
const TICKET_SHIFT = 2;

export const wishOf = (ticket: number, isDue: boolean): number => (ticket << TICKET_SHIFT) | WISHED | (isDue ? DUE : 0);
/** Tickets wrap, so this holds until a waiter has been outlasted by 500 million others. */
const isEarlier = (wish: number, other: number): boolean => (((wish | DUE) - (other | DUE)) | 0) < 0;

export const always = (): boolean => true;

export interface BoardCells {
  readonly rows: number;
  readonly held: (row: number, slot: number) => Cell;
  readonly wish: (row: number, slot: number) => Cell;
  readonly isWished: (row: number) => Cell;
  readonly damage: (row: number) => Cell;
  readonly nextTicket: Cell;
  readonly doorbell: (slot: number) => Cell;
}

export function declareBoard(declare: Declare, rows: number, threads: number): BoardCells {
  // A row's cells lie together, those of the lowest slots first, so that few cache lines hold all that is in use.
  const width = 2 + 2 * threads;
  const first = declare.globalArray("board", rows * width)(0);
  return {
    rows,
    isWished: (row) => first + row * width,
    damage: (row) => first + row * width + 1,
    held: (row, slot) => first + row * width + 2 + 2 * slot,
    wish: (row, slot) => first + row * width + 3 + 2 * slot,
    nextTicket: declare.global("nextTicket"),
    doorbell: declare.perThread("boardDoorbell"),
  };
}

/** What the protocol may not find out for itself. */
export interface Company {
  readonly me: number;
  /** How many slots a scan must visit. */
  count(): number;
  /** Whether a thread's event loop has kept its waiters from coming for so long that they may be passed. */
  isStalled(slot: number): boolean;
}

/** Who holds and who waits for each row. */
export class Board {
  constructor(
    private readonly memory: Memory,
    readonly cells: BoardCells,
    readonly company: Company,
  ) {}

  drawTicket(): number {
    return this.memory.fetchAdd(this.cells.nextTicket, 1);
  }

  heldByMe(row: number): number {
    return this.memory.load(this.cells.held(row, this.company.me));
  }

  heldByAll(row: number): number {
    const { memory, cells } = this;
    let total = 0;
    for (let slot = 0, count = this.company.count(); slot < count; slot++) total += memory.load(cells.held(row, slot));
    return total;
  }

  addHeld(row: number, amount: number): void {
    this.memory.fetchAdd(this.cells.held(row, this.company.me), amount);
  }

  /** Returns the wish that stood before. */
  replaceWish(row: number, wish: number): number {
    const { memory } = this;
    const cell = this.cells.wish(row, this.company.me);
    const old = memory.load(cell);
    if (old === wish) return old;
    if (old === NO_WISH) memory.store(this.cells.isWished(row), 1);
    memory.store(cell, wish);
    if (old !== NO_WISH && wish !== (old | DUE)) this.wakeWishers(row);
    return old;
  }

  mayBeWished(row: number): boolean {
    return this.memory.load(this.cells.isWished(row)) !== 0;
  }

  isIdle(row: number): boolean {
    return (!this.mayBeWished(row) || !this.someWish(row, always, true)) && this.heldByAll(row) === 0;
  }

  /** Under the guard: whether another thread's wish is older, and due unless `countsAll`. A newcomer has `NO_WISH`, and is the youngest. */
  isOutranked(row: number, mine: number, countsAll = false): boolean {
    if (!this.mayBeWished(row)) return false;
    const { memory, company } = this;
    let isWished = false;
    for (let slot = 0, count = company.count(); slot < count; slot++) {
      const theirs = memory.load(this.cells.wish(row, slot));
      const goesFirst =
        slot !== company.me && theirs & (countsAll ? WISHED : DUE) && (mine === NO_WISH || isEarlier(theirs, mine));
      if (goesFirst && !company.isStalled(slot)) return true;
      isWished ||= theirs !== NO_WISH;
    }
    if (!isWished) memory.store(this.cells.isWished(row), 0);
    return false;
  }

  /** Whether some other thread has a wish that passes `test`, or with `countsMine` any thread. */
  someWish(row: number, test: (slot: number) => boolean, countsMine = false): boolean {
    const { memory, cells, company } = this;
    return this.some(
      (slot) => (countsMine || slot !== company.me) && memory.load(cells.wish(row, slot)) !== NO_WISH && test(slot),
    );
  }

  /** Whether no older wish is in the row, but those of stalled threads. */
  isOldest(row: number, mine: number): boolean {
    const { memory, cells, company } = this;
    return !this.some((slot) => {
      const theirs = slot === company.me ? NO_WISH : memory.load(cells.wish(row, slot));
      return theirs !== NO_WISH && isEarlier(theirs, mine) && !company.isStalled(slot);
    });
  }

  wakeWishers(row: number): void {
    if (!this.mayBeWished(row)) return;
    const oldest = this.memory.fold(() => this.wakeDue(row));
    if (oldest === undefined) return;
    this.wake(oldest);
    if (this.company.isStalled(oldest)) this.someWish(row, (slot) => this.wake(slot) ?? false);
  }

  /** Also those already told to wake, since a dead thread may have stopped just short of notifying. */
  wakeAll(): void {
    this.some((slot) => ring(this.memory, this.cells.doorbell(slot), true) ?? false);
  }

  /** Call before the look that may end in `sleep`. True if the thread has been woken since the last time. */
  listen(): boolean {
    const { memory } = this;
    return memory.fold(() => memory.exchange(this.cells.doorbell(this.company.me), ASLEEP) !== ASLEEP);
  }

  sleep(limit: number): Wake {
    return this.memory.sleep(this.cells.doorbell(this.company.me), ASLEEP, limit, true);
  }

  /** Returns the other thread whose wish is the oldest. */
  private wakeDue(row: number): number | undefined {
    const { memory, cells, company } = this;
    let oldest: number | undefined;
    let oldestWish = NO_WISH;
    for (let slot = 0, count = company.count(); slot < count; slot++) {
      const theirs = slot === company.me ? NO_WISH : memory.load(cells.wish(row, slot));
      if (theirs & DUE) this.wake(slot);
      if (theirs === NO_WISH || (oldest !== undefined && !isEarlier(theirs, oldestWish))) continue;
      oldest = slot;
      oldestWish = theirs;
    }
    return oldest;
  }

  private wake(slot: number): undefined {
    return this.memory.fold(() => void ring(this.memory, this.cells.doorbell(slot)));
  }

  private some(test: (slot: number) => boolean): boolean {
    const { memory } = this;
    return memory.fold(() => {
      for (let slot = 0, count = this.company.count(); slot < count; slot++)
        if (memory.fold(() => test(slot))) return true;
      return false;
    });
  }
}
