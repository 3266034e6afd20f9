import { TURN } from "../../memory/atomics-memory.js";
import { NEVER, now } from "../../platform/time.js";
import { wishOf } from "../../protocols/board.js";
import {
  DEFERRED,
  FIRST_LOOK,
  type Hopeless,
  IN_USE,
  isHopeless,
  type Refusal,
  ROOM,
  type Rows,
  type Standing,
  type Table,
} from "../../protocols/table.js";
import type { Place } from "../calls/line.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import { type Waiter, WaitList } from "./wait-list.js";

interface Pending<Request> {
  readonly request: Request;
  readonly ticket: number;
  dueAt: number;
  rows: Rows | undefined;
}

type TableWaiter<Request> = Waiter<Pending<Request>, Hold>;

export interface QueueOwner<Request> {
  timeoutError(request: Request, timeout: number): Error;
  hopelessError(request: Request, why: Hopeless): Error;
  grant(request: Request, rows: Rows): Hold;
  serve(): void;
}

/**
 * One thread's async requests to a table, in order. The older ones have rows, and stand in a line for each. The others wait
 * for room, and only the first of them asks. The thread's wish in a row is that of the first in the row's line.
 */
export class TableQueue<Request> {
  /** What the latest looks found that no wake-up will end: when a request will be due, and whether one defers. */
  nextDue = NEVER;
  hasDeferred = false;
  private readonly waiters: WaitList<Pending<Request>, Hold>;
  private firstWithoutRows: Place<TableWaiter<Request>> | undefined = undefined;
  /** Rows whose first request may be able to move. */
  private readonly changed = new Set<number>();

  constructor(
    private readonly table: Table<Request>,
    private readonly owner: QueueOwner<Request>,
  ) {
    this.waiters = new WaitList({
      timeoutError: ({ request }, timeout) => owner.timeoutError(request, timeout),
      onFailure: (pending) => this.forget(pending),
      serve: () => owner.serve(),
    });
  }

  get size(): number {
    return this.waiters.all.size;
  }

  get waitsForRoom(): boolean {
    return this.firstWithoutRows !== undefined;
  }

  requests(): Request[] {
    return this.waiters.all.toArray().map((waiter) => waiter.request.request);
  }

  waitsFor(rows: Rows): boolean {
    return rows.some((row) => this.waiters.groups.has(row));
  }

  add(request: Request, options: WaitOptions | undefined): Promise<Hold> {
    const pending = { request, ticket: this.table.board.drawTicket(), dueAt: now() + FIRST_LOOK, rows: undefined };
    const waiter = this.waiters.add(pending, options);
    this.firstWithoutRows ??= waiter.place;
    return waiter.promise;
  }

  failAll(reason: unknown): void {
    this.waiters.failAll(reason);
  }

  forgetLooks(): void {
    this.nextDue = NEVER;
    this.hasDeferred = false;
  }

  noteChange(rows: Iterable<number>): void {
    for (const row of rows) if (this.waiters.groups.has(row)) this.changed.add(row);
  }

  noteChangeEverywhere(): void {
    this.noteChange(this.waiters.groups.keys() as Iterable<number>);
  }

  /** Withdraws the wishes of requests that have failed. That needs no guard. */
  dropStaleWishes(): void {
    for (const row of this.changed) if (this.updateWish(row) === undefined) this.changed.delete(row);
    if (!this.waitsForRoom) this.table.dropWish(ROOM);
  }

  /** Gives up every row and wish, but no ticket, for as long as the thread blocks. */
  stepBack(): void {
    const { all, groups } = this.waiters;
    const rows = [ROOM, ...(groups.keys() as Iterable<number>)];
    for (let place = all.head; place !== undefined && place !== this.firstWithoutRows; place = place.later) {
      place.item.leaveGroups();
      place.item.request.rows = undefined;
    }
    this.firstWithoutRows = all.head;
    for (const row of rows) this.table.dropWish(row);
  }

  /** Under the guard. */
  findRows(): void {
    for (let place = this.firstWithoutRows; place !== undefined; place = this.firstWithoutRows) {
      const waiter = place.item;
      const pending = waiter.request;
      const rows = this.table.findRows(pending.request, this.standingOf(pending));
      if (isHopeless(rows)) {
        waiter.fail(this.owner.hopelessError(pending.request, rows));
      } else if (typeof rows === "string") {
        this.note(rows, pending, [ROOM]);
        return;
      } else {
        this.firstWithoutRows = place.later;
        pending.rows = rows;
        for (const row of rows) waiter.join(row);
        for (const row of rows) if (this.updateWish(row) === waiter) this.changed.add(row);
        // One that wants no key at all stands in no line.
        if (rows.length === 0) waiter.succeed(this.owner.grant(pending.request, rows));
      }
    }
    this.table.dropWish(ROOM);
  }

  /** Under the guard: gives a hold to every request that can have one. */
  admit(): void {
    const { changed, table } = this;
    this.findRows();
    // A row that is added again during the loop is visited again.
    for (const row of changed) {
      changed.delete(row);
      const waiter = this.updateWish(row);
      const rows = waiter?.request.rows;
      if (waiter === undefined || rows === undefined) continue;
      const { request } = waiter.request;
      const isFirst = rows.every((each) => this.waiters.groups.get(each)?.first === waiter);
      const refusal = isFirst ? table.take(request, rows, this.standingOf(waiter.request)) : IN_USE;
      if (refusal !== undefined) {
        this.note(refusal, waiter.request, [row]);
        continue;
      }
      waiter.succeed(this.owner.grant(request, rows));
      for (const taken of rows) changed.add(taken);
    }
  }

  /** Returns the first request in the row's line. */
  private updateWish(row: number): TableWaiter<Request> | undefined {
    const waiter = this.waiters.groups.get(row)?.first;
    if (waiter === undefined) this.table.dropWish(row);
    else this.table.wish(row, waiter.request.request, this.standingOf(waiter.request).wish);
    return waiter;
  }

  private standingOf({ ticket, dueAt }: Pending<Request>): Standing {
    const isDue = now() >= dueAt;
    if (!isDue) this.nextDue = Math.min(this.nextDue, dueAt);
    return { wish: wishOf(ticket, isDue), mayJump: false, defersToAll: false };
  }

  private note(refusal: Refusal, pending: Pending<Request>, rows: Rows): void {
    this.hasDeferred ||= refusal === DEFERRED;
    const turnEnd = now() + TURN;
    if (turnEnd >= pending.dueAt || !this.table.isFirstInSomeLine(rows, pending.ticket)) return;
    pending.dueAt = turnEnd;
    this.nextDue = Math.min(this.nextDue, turnEnd);
  }

  private forget(pending: Pending<Request>): void {
    if (this.firstWithoutRows?.item.request === pending) this.firstWithoutRows = this.firstWithoutRows.later;
    this.noteChange(pending.rows ?? []);
  }
}
