import { reportDeath } from "../algorithms/parts/damage.js";
import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { Board, type BoardCells, type Company, declareBoard } from "./board.js";
import { BUSY, LEASED, pickUp, putDown, revoke } from "./spare-word.js";
import { type Refusal, type Rows, SELF_BLOCKED, type Standing, Table } from "./table.js";

export const PERMITS = 1;
export const ROWS: Rows = [PERMITS];
/** The request of a hold whose permit is its thread's spare, and so is not counted in the row. */
export const ON_SPARE = 0;

export interface PermitCells {
  readonly board: BoardCells;
  /** How many permits a thread's wish is for. */
  readonly wanted: (slot: number) => Cell;
  /** One permit that the thread keeps between holds. */
  readonly spare: (slot: number) => Cell;
}

export function declarePermits(declare: Declare, threads: number): PermitCells {
  return {
    board: declareBoard(declare, PERMITS + 1, threads),
    wanted: declare.perThread("wanted"),
    spare: declare.perThread("spare"),
  };
}

const isKept = (memory: Memory, spare: Cell): boolean => memory.load(spare) !== 0;

/**
 * A semaphore: one row, in which the threads' counts and their spares add up to at most `limit`. A request is a number of
 * permits. One that does not fit revokes every spare, and none is leased while anybody waits.
 */
export class Permits extends Table<number> {
  private readonly spare: Cell;

  constructor(
    memory: Memory,
    private readonly cells: PermitCells,
    company: Company,
    private readonly limit: number,
  ) {
    super(memory, new Board(memory, cells.board, company));
    this.spare = cells.spare(company.me);
  }

  /** Holds one permit as `ON_SPARE`. Only under the guard can it lease a spare. */
  takeSpare(isGuarded: boolean): boolean {
    const { memory, spare } = this;
    if (!isGuarded) return pickUp(memory, spare, LEASED);
    if (this.board.mayBeWished(PERMITS) || memory.load(spare) !== 0 || !this.fits(PERMITS, 1)) return false;
    memory.store(spare, LEASED | BUSY);
    return true;
  }

  override release(permits: number, rows: Rows): void {
    if (permits !== ON_SPARE) super.release(permits, rows);
    else if (!putDown(this.memory, this.spare)) this.makeWay(PERMITS);
  }

  /** How many permits a slot's holds have. */
  heldBy(slot: number): number {
    const { memory, cells } = this;
    return memory.load(cells.board.held(PERMITS, slot)) + (memory.load(cells.spare(slot)) & BUSY ? 1 : 0);
  }

  findRows(permits: number, { mayJump }: Standing): Rows | Refusal {
    return mayJump && this.isBlockedByMe(permits) ? SELF_BLOCKED : ROWS;
  }

  override wish(row: number, permits: number, wish: number): void {
    if (row !== PERMITS) return;
    this.memory.store(this.cells.wanted(this.board.company.me), permits);
    super.wish(row, permits, wish);
  }

  /** Counts and spares can only dwindle while the guard is held, so the sum is never too low. */
  protected fits(row: number, permits: number): boolean {
    const { memory } = this;
    const hasRoom = (): boolean => this.board.heldByAll(row) + this.countSpares(isKept) + permits <= this.limit;
    return memory.fold(hasRoom) || (memory.fold(() => this.countSpares(revoke) > 0) && memory.fold(hasRoom));
  }

  protected amountOf(permits: number): number {
    return permits;
  }

  protected isAwaitedByOthers(): boolean {
    return this.board.someWish(PERMITS, (slot) => this.isBlockedByMe(this.memory.load(this.cells.wanted(slot))));
  }

  protected override afterDeath(): void {
    const { memory, spare } = this;
    if (memory.load(spare) & BUSY) reportDeath(memory, this.cells.board.damage(PERMITS));
    memory.store(spare, 0);
  }

  private countSpares(counts: (memory: Memory, spare: Cell) => boolean): number {
    let found = 0;
    for (let slot = 0, count = this.board.company.count(); slot < count; slot++) {
      if (counts(this.memory, this.cells.spare(slot))) found++;
    }
    return found;
  }

  private isBlockedByMe(permits: number): boolean {
    return this.heldBy(this.board.company.me) + permits > this.limit;
  }
}
