import { reportDeath } from "../algorithms/parts/damage.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { Board, type BoardCells, type Company, declareBoard } from "./board.js";
import { type Refusal, type Rows, SELF_BLOCKED, type Standing, Table } from "./table.js";

export const PERMITS = 1;
export const ROWS: Rows = [PERMITS];

/*
 * A thread's lease lets it take and return permits without the guard. It is one word:
 *
 *   field     meaning                                   raised by                                 lowered by
 *   leased    this many are set aside for the thread    that thread, under the guard              a request that does not fit, to 0
 *   busy      its holds have this many of them          that thread, to no more than `leased`     that thread
 *
 * The larger of the two counts against the limit. No wake-up is lost: a request that does not fit revokes every lease,
 * none is given while anybody waits, and a thread that returns permits and finds its lease gone wakes the waiters.
 */
const LEASED_SHIFT = 16;
const MOST_LEASED = 2 ** 15 - 1;
const leasedIn = (lease: number): number => lease >> LEASED_SHIFT;
const busyIn = (lease: number): number => lease & MOST_LEASED;

export interface PermitCells {
  readonly board: BoardCells;
  /** How many permits a thread's wish is for. */
  readonly wanted: (slot: number) => Cell;
  readonly lease: (slot: number) => Cell;
}

export function declarePermits(declare: Declare, threads: number): PermitCells {
  return {
    board: declareBoard(declare, PERMITS + 1, threads),
    wanted: declare.perThread("wanted"),
    lease: declare.perThread("lease"),
  };
}

/**
 * A semaphore: one row, in which the threads' counts and leases add up to at most `limit`. A request is a number of permits,
 * and is negated when they are held on a lease.
 */
export class Permits extends Table<number> {
  private readonly lease: Cell;

  constructor(
    memory: Memory,
    private readonly cells: PermitCells,
    company: Company,
    private readonly limit: number,
  ) {
    super(memory, new Board(memory, cells.board, company));
    this.lease = cells.lease(company.me);
  }

  /** Holds permits on the thread's lease. Only under the guard can it take a lease, or a larger one. */
  takeLeased(permits: number, isGuarded: boolean): boolean {
    const { memory, lease } = this;
    const mine = memory.load(lease);
    const busy = busyIn(mine) + permits;
    if (busy <= leasedIn(mine)) return memory.compareAndSwap(lease, mine, mine + permits) === mine;
    if (!isGuarded || busy > MOST_LEASED || this.board.mayBeWished(PERMITS) || !this.fits(PERMITS, permits))
      return false;
    memory.store(lease, (busy << LEASED_SHIFT) | busy);
    return true;
  }

  override release(permits: number, rows: Rows): void {
    if (permits > 0) super.release(permits, rows);
    else if (leasedIn(this.memory.fetchAdd(this.lease, permits)) === 0) this.makeWay(PERMITS);
  }

  /** How many permits a slot's holds have. */
  heldBy(slot: number): number {
    const { memory, cells } = this;
    return memory.load(cells.board.held(PERMITS, slot)) + busyIn(memory.load(cells.lease(slot)));
  }

  findRows(permits: number, { mayJump }: Standing): Rows | Refusal {
    return mayJump && this.isBlockedByMe(permits) ? SELF_BLOCKED : ROWS;
  }

  override wish(row: number, permits: number, wish: number): void {
    if (row !== PERMITS) return;
    this.memory.store(this.cells.wanted(this.board.company.me), permits);
    super.wish(row, permits, wish);
  }

  /** Counts and leases can only fall while the guard is held, so their sum is never too low. */
  protected fits(row: number, permits: number): boolean {
    const { memory } = this;
    const hasRoom = (): boolean => this.board.heldByAll(row) + this.onLeases() + permits <= this.limit;
    return memory.fold(hasRoom) || (memory.fold(() => this.revokeLeases()) && memory.fold(hasRoom));
  }

  protected amountOf(permits: number): number {
    return permits;
  }

  protected isAwaitedByOthers(): boolean {
    return this.board.someWish(PERMITS, (slot) => this.isBlockedByMe(this.memory.load(this.cells.wanted(slot))));
  }

  protected override afterDeath(): void {
    const { memory, lease } = this;
    if (busyIn(memory.load(lease)) > 0) reportDeath(memory, this.cells.board.damage(PERMITS));
    memory.store(lease, 0);
  }

  private onLeases(): number {
    let total = 0;
    for (let slot = 0, count = this.board.company.count(); slot < count; slot++) {
      const lease = this.memory.load(this.cells.lease(slot));
      total += leasedIn(lease) || busyIn(lease);
    }
    return total;
  }

  /** True if there was one. */
  private revokeLeases(): boolean {
    const { memory, cells } = this;
    let isAny = false;
    for (let slot = 0, count = this.board.company.count(); slot < count; slot++) {
      if (memory.fold(() => leasedIn(memory.load(cells.lease(slot))) === 0)) continue;
      memory.fold(() => void memory.fetchAnd(cells.lease(slot), MOST_LEASED));
      isAny = true;
    }
    return isAny;
  }

  private isBlockedByMe(permits: number): boolean {
    return this.heldBy(this.board.company.me) + permits > this.limit;
  }
}
