import { reportDeath } from "../algorithms/parts/damage.js";
import { GAVE_UP, type Memory, TIMED_OUT } from "../memory/memory.js";
import { type Board, NO_WISH, wishOf } from "./board.js";

/** The row that a request waits in until it has rows of its own. */
export const ROOM = 0;

export type Rows = readonly number[];

/** Holders are in the way, or there is no room. Whoever ends that wakes the waiter. */
export const IN_USE = "in use";
/** An older request goes first. Its thread may stall and wake nobody, so the waiter looks again now and then. */
export const DEFERRED = "deferred";
/** Only a repair of other keys could make room. */
export const NEVER_FITS = "never fits";
/** Only a release by the very thread that is blocking could let it in. */
export const SELF_BLOCKED = "self-blocked";
export type Hopeless = typeof NEVER_FITS | typeof SELF_BLOCKED;
export type Refusal = typeof IN_USE | typeof DEFERRED | Hopeless;

export const isHopeless = (outcome: unknown): outcome is Hopeless => outcome === NEVER_FITS || outcome === SELF_BLOCKED;

/**
 * The gaps between the looks of a deferring waiter, in ms. The first is also how long a waiter trusts an older one to wake
 * it. Then it becomes due, whatever its place.
 */
export const FIRST_LOOK = 50;
export const nextLook = (look: number): number => Math.min(2 * look, 1000);

/** A mutex that is held for a few accesses at a time. False if the caller gave up. */
export interface Guard {
  enter(): boolean;
  exit(): void;
}

/**
 * What sets a blocking call apart. It `mayJump` if its thread has holds. It `defersToAll` if it goes ahead of its thread's
 * async requests, since those behind them rely on them to keep newcomers out.
 */
export type Manners = { readonly mayJump: boolean; readonly defersToAll?: boolean };
export type Standing = Manners & { readonly wish: number };

export type Ending = Rows | Hopeless | "gave up";
type Progress = { readonly rows?: Rows; readonly isDue: boolean; readonly look: number; readonly ending?: Ending };

/**
 * Taking and giving back rows of a board: what a `KeyedLock` and a `Semaphore` have in common.
 *
 * A request takes all its rows at once, under a guard, and has one ticket for them all. So waiters cannot form a circle,
 * and the oldest that is due has every row that it needs kept for it. Releasing and giving up need no guard, and never
 * wait. Every write under the guard leaves the table whole, so a thread that dies there needs no undoing but its cells.
 */
export abstract class Table<Request> {
  constructor(
    protected readonly memory: Memory,
    readonly board: Board,
  ) {}

  /** Under the guard. The rows stay the request's only while the guard is held, or its thread holds or wishes for them. */
  abstract findRows(request: Request, standing: Standing): Rows | Refusal;
  protected abstract fits(row: number, request: Request): boolean;
  protected abstract amountOf(request: Request): number;
  /** Whether another thread's request cannot be met until this thread releases something. */
  protected abstract isAwaitedByOthers(): boolean;
  /** Under the guard, just before the row is held. */
  protected beforeTaking(_row: number, _request: Request): void {}
  /** This thread has stopped holding the row, or wishing for it. */
  protected afterLeaving(_row: number): void {}

  /** Under the guard. Undefined if the request now holds its rows. */
  take(request: Request, rows: Rows, standing: Standing): Refusal | undefined {
    for (const row of rows) if (!this.fits(row, request)) return IN_USE;
    for (const row of rows) if (this.mustDefer(row, standing)) return DEFERRED;
    for (const row of rows) {
      this.beforeTaking(row, request);
      this.board.addHeld(row, this.amountOf(request));
    }
    return undefined;
  }

  release(request: Request, rows: Rows): void {
    for (const row of rows) {
      this.board.addHeld(row, -this.amountOf(request));
      this.makeWay(row);
    }
  }

  wish(row: number, _request: Request, wish: number): void {
    this.memory.fold(() => void this.board.replaceWish(row, wish));
  }

  dropWish(row: number): void {
    this.memory.fold(() => {
      if (this.board.replaceWish(row, NO_WISH) !== NO_WISH && row !== ROOM) this.afterLeaving(row);
      return undefined;
    });
  }

  /** Queues, and sleeps until the request holds its rows. The thread must have no other wishes. */
  wait(request: Request, ticket: number, manners: Manners, guard: Guard): Ending {
    const { memory, board } = this;
    const round = (before: Progress): Progress => {
      const { isDue } = before;
      board.listen();
      if (!memory.fold(() => guard.enter())) return { ...before, ending: "gave up" };
      const { rows, refusal } = memory.fold(() =>
        this.advance(request, before.rows, { ...manners, wish: wishOf(ticket, isDue) }),
      );
      memory.fold(() => void guard.exit());
      if (refusal === undefined || isHopeless(refusal)) return { ...before, rows, ending: refusal ?? rows };

      const whileDue = refusal === DEFERRED ? before.look : Number.POSITIVE_INFINITY;
      const limit = isDue ? whileDue : memory.fold(() => this.timeUntilDue(rows ?? [ROOM], ticket));
      const wake = limit === 0 ? TIMED_OUT : board.sleep(limit);
      const look = isDue && wake === TIMED_OUT ? nextLook(before.look) : FIRST_LOOK;
      return { rows, isDue: isDue || wake === TIMED_OUT, look, ending: wake === GAVE_UP ? "gave up" : undefined };
    };
    const last = memory.iterate<Progress>(
      { isDue: false, look: FIRST_LOOK },
      round,
      ({ ending }) => ending !== undefined,
    );
    for (const row of last.rows ?? [ROOM]) this.dropWish(row);
    return last.ending as Ending;
  }

  /** Only the first in a line times the turn. If all did, all would soon be due, and every passage would wait for a wake-up. */
  isFirstInSomeLine(rows: Rows, ticket: number): boolean {
    return rows.some((row) => this.board.isOldest(row, wishOf(ticket, false)));
  }

  /** Needs no guard. Safe to cut short and run again. */
  recover(): void {
    const { memory, board } = this;
    const { cells, company } = board;
    for (let row = 0; row < cells.rows; row++) {
      memory.fold(() => {
        if (board.heldByMe(row) !== 0) {
          reportDeath(memory, cells.damage(row));
          memory.store(cells.held(row, company.me), 0);
        }
        // Loads alone leave the pages of a large table untouched.
        if (memory.load(cells.wish(row, company.me)) !== NO_WISH) memory.store(cells.wish(row, company.me), NO_WISH);
        return undefined;
      });
    }
    this.afterDeath();
    board.wakeAll();
  }

  protected afterDeath(): void {}

  /** After the end of a hold on the row. */
  protected makeWay(row: number): void {
    this.board.wakeWishers(row);
    this.afterLeaving(row);
  }

  /** A blocking call that deferred to a request which is waiting for its own thread would hang. */
  protected mustDefer(row: number, { wish, mayJump, defersToAll }: Standing): boolean {
    return this.board.isOutranked(row, wish, defersToAll) && !(mayJump && this.isAwaitedByOthers());
  }

  private timeUntilDue(rows: Rows, ticket: number): number {
    return this.isFirstInSomeLine(rows, ticket) ? this.memory.turnLeft() : FIRST_LOOK;
  }

  private advance(request: Request, known: Rows | undefined, standing: Standing): { rows?: Rows; refusal?: Refusal } {
    const rows = known ?? this.memory.fold(() => this.findRows(request, standing));
    if (typeof rows === "string") return { refusal: rows };
    for (const row of rows) this.wish(row, request, standing.wish);
    if (known === undefined) this.dropWish(ROOM);
    return { rows, refusal: this.take(request, rows, standing) };
  }
}
