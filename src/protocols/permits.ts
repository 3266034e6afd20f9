import type { Declare } from "../memory/layout.js";
import type { Cell, Memory } from "../memory/memory.js";
import { Board, type BoardCells, type Company, declareBoard } from "./board.js";
import { type Refusal, type Rows, SELF_BLOCKED, type Standing, Table } from "./table.js";

export const PERMITS = 1;
const ROWS: Rows = [PERMITS];

export interface PermitCells {
  readonly board: BoardCells;
  /** How many permits a thread's wish is for. */
  readonly wanted: (slot: number) => Cell;
}

export function declarePermits(declare: Declare, threads: number): PermitCells {
  return { board: declareBoard(declare, PERMITS + 1, threads), wanted: declare.perThread("wanted") };
}

/** A semaphore: one row, in which the threads' counts add up to at most `limit`. A request is a number of permits. */
export class Permits extends Table<number> {
  constructor(
    memory: Memory,
    private readonly cells: PermitCells,
    company: Company,
    private readonly limit: number,
  ) {
    super(memory, new Board(memory, cells.board, company));
  }

  findRows(permits: number, { mayJump }: Standing): Rows | Refusal {
    return mayJump && this.isBlockedByMe(permits) ? SELF_BLOCKED : ROWS;
  }

  override wish(row: number, permits: number, wish: number): void {
    if (row !== PERMITS) return;
    this.memory.store(this.cells.wanted(this.board.company.me), permits);
    super.wish(row, permits, wish);
  }

  /** Counts can only fall while the guard is held, so the sum is never too low. */
  protected fits(row: number, permits: number): boolean {
    return this.board.heldByAll(row) + permits <= this.limit;
  }

  protected amountOf(permits: number): number {
    return permits;
  }

  protected isAwaitedByOthers(): boolean {
    return this.board.someWish(PERMITS, (slot) => this.isBlockedByMe(this.memory.load(this.cells.wanted(slot))));
  }

  private isBlockedByMe(permits: number): boolean {
    return this.board.heldByMe(PERMITS) + permits > this.limit;
  }
}
