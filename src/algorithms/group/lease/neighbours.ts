import type { Memory, Plain } from "../../../memory/memory.js";
import { EXCLUSIVE_SESSION, type Self } from "../../algorithm.js";
import type { Name } from "../../parts/names.js";
import { awaits, type LeaseCells, NOBODY, ROUSED } from "./cells.js";
import {
  CALLED,
  chancesOf,
  DUE,
  HELD,
  isWaiting,
  LAPSED,
  LAST_TICKET,
  LEASE,
  placeOf,
  QUEUED,
  RESERVED,
  SOLE,
  ticketOf,
} from "./word.js";

export type Waiter = { readonly thread: number; readonly place: number };

/** What one thread can learn about the others, and do to them, in one pass. Nothing here waits. */
export class Neighbours {
  private readonly me: number;
  private readonly tickets: number;
  /** Tickets wrap. Two that lie further apart than this are not ordered, so waiters can never form a circle. */
  private readonly reach: number;

  constructor(
    private readonly memory: Memory,
    private readonly cells: LeaseCells,
    { me, threads, counterLimit }: Self,
  ) {
    this.me = me;
    this.tickets = Math.min(counterLimit, LAST_TICKET) + 1;
    this.reach = Math.floor((this.tickets - 1) / threads);
  }

  /** How many threads a scan must visit. Counts this one in first, so that of two claims one sees the other. */
  count(): number {
    const inUse = this.memory.load(this.cells.inUse);
    return inUse > this.me ? inUse : this.countIn(inUse);
  }

  /** Whether `other` has named this session. */
  shares(other: number, { key, tail }: Name): boolean {
    const { memory, cells } = this;
    if (key === EXCLUSIVE_SESSION) return false;
    return memory.fold(
      () =>
        memory.load(cells.session(other)) === key &&
        tail.every((part, index) => memory.load(cells.sessionTail(other, index)) === part),
    );
  }

  /** Whether a waiter goes before a request of this thread: called first, then by ticket, then by thread. */
  outranks(other: number, theirs: number, mine: number, me = this.me): boolean {
    if (!isWaiting(theirs)) return false;
    if (!(mine & QUEUED)) return (theirs & DUE) !== 0;
    if ((theirs ^ mine) & CALLED) return (theirs & CALLED) !== 0;
    const lead = this.lead(ticketOf(theirs), ticketOf(mine));
    return lead === 0 ? other < me : lead <= this.reach;
  }

  /** `other`, if it is a conflicting waiter that goes first. `read` gets its word. */
  waiterAhead(other: number, name: Name, mine: number, read = () => this.wordOf(other)): Waiter | undefined {
    const place = this.memory.fold(() => {
      const theirs = read();
      return this.outranks(other, theirs, mine) ? placeOf(theirs) : 0;
    });
    return place !== 0 && (place & RESERVED || !this.shares(other, name)) ? { thread: other, place } : undefined;
  }

  anyWaiterAhead(name: Name, mine: number): Waiter | undefined {
    return this.scan<Waiter | undefined>(undefined, (found, other) => found ?? this.waiterAhead(other, name, mine));
  }

  /** Whether every waiter that goes before this one has been called. */
  isNextToCalled(mine: number): boolean {
    return !this.someWord((theirs, other) => !(theirs & CALLED) && this.outranks(other, theirs, mine));
  }

  /** Whether another thread's word has one of these bits. */
  hasAny(bits: number): boolean {
    return this.someWord((theirs) => (theirs & bits) !== 0);
  }

  nextTicket(): number {
    const last = this.scan<number | undefined>(undefined, (last, other) => {
      const theirs = this.wordOf(other);
      const isLater = isWaiting(theirs) && (last === undefined || this.lead(last, ticketOf(theirs)) <= this.reach);
      return isLater ? ticketOf(theirs) : last;
    });
    return last === undefined ? 0 : (last + 1) % this.tickets;
  }

  /** Sends every thread down the slow path next time. Returns one that holds the lock now, or `NOBODY`. */
  revokeAll(): number {
    const { memory, cells } = this;
    return this.scan<number>(NOBODY, (holder, other) => {
      const flags = memory.fold(() => this.wordOf(other) & (LEASE | QUEUED | HELD));
      // A waiter's LEASE is its claim, and is spared. A holder's is a lease, even while it keeps a place in the queue.
      const hasLease = flags & LEASE && flags !== (LEASE | QUEUED);
      return (hasLease ? memory.fetchAnd(cells.word(other), ~(LEASE | SOLE)) : flags) & HELD ? other : holder;
    });
  }

  /** If nobody holds the lock, has everyone ignore a waiter until it comes. One with no chance left cannot be passed. */
  passOver(waiter: number): boolean {
    const { memory } = this;
    const lapse = (): boolean => {
      const theirs = this.wordOf(waiter);
      return (
        chancesOf(theirs) > 0 && memory.compareAndSwap(this.cells.word(waiter), theirs, theirs | LAPSED) === theirs
      );
    };
    if (this.revokeAll() !== NOBODY || !memory.fold(lapse)) return false;
    this.wakeWatchers(waiter);
    return true;
  }

  /**
   * Moves every waiter of this session to the front. They are due only if the caller was, which is at most once a turn:
   * otherwise running threads would queue behind sleepers at every passage.
   */
  call(name: Name, due: number): void {
    const { memory, cells } = this;
    this.visit((other) => {
      const isUncalled = memory.fold(() => (this.wordOf(other) & (QUEUED | LAPSED | CALLED | RESERVED)) === QUEUED);
      if (!isUncalled || !this.shares(other, name)) return;
      // If `other` has stopped waiting the bits mean nothing, and its next request clears them.
      memory.fold(() => void memory.fetchOr(cells.word(other), CALLED | due));
      this.wake(other);
    });
  }

  /** Wakes those asleep on a thread. */
  wakeWatchers(watched = this.me): void {
    const { memory, cells } = this;
    this.visit((other) => {
      const pair = memory.load(cells.asleepOn(other));
      if (awaits(pair, watched)) this.rouse(other, pair);
    });
  }

  /** Also those already told to wake, since a dead thread may have stopped just short of notifying. */
  wakeAll(): void {
    this.visit((other) => this.wake(other));
  }

  private countIn(seen: number): number {
    const { memory, cells, me } = this;
    return memory.fold(() => {
      let inUse = seen;
      while (inUse <= me) {
        const found = memory.compareAndSwap(cells.inUse, inUse, me + 1);
        inUse = found === inUse ? me + 1 : found;
      }
      return inUse;
    });
  }

  private wake(other: number): void {
    const pair = this.memory.load(this.cells.asleepOn(other));
    if (pair !== 0) this.rouse(other, pair);
  }

  /** If the cell has changed, its owner has been awake since. It keeps the names, in case this thread stalls half-way. */
  private rouse(other: number, pair: number): void {
    const { memory } = this;
    const cell = this.cells.asleepOn(other);
    if (memory.fold(() => (memory.compareAndSwap(cell, pair, pair | ROUSED) | ROUSED) === (pair | ROUSED)))
      memory.notify(cell);
  }

  private wordOf(other: number): number {
    return this.memory.load(this.cells.word(other));
  }

  private someWord(test: (theirs: number, other: number) => boolean): boolean {
    return this.scan<boolean>(false, (found, other) => found || test(this.wordOf(other), other));
  }

  private visit(act: (other: number) => void): void {
    this.scan(undefined, (_, other) => void act(other));
  }

  private scan<Found extends Plain>(nothing: Found, look: (found: Found, other: number) => Found): Found {
    const { memory, me } = this;
    return memory.fold(() => {
      let found = nothing;
      for (let other = 0, count = this.count(); other < count; other++) {
        if (other !== me) found = memory.fold(() => look(found, other));
      }
      return found;
    });
  }

  private lead(earlier: number, later: number): number {
    return (later - earlier + this.tickets) % this.tickets;
  }
}
