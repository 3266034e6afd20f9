import type { Memory } from "../../../memory/memory.js";
import { EXCLUSIVE_SESSION, type Self } from "../../algorithm.js";
import { awaitedHolder, awaitedWaiter, type LeaseCells, NOBODY, type SessionName } from "./cells.js";
import { CALLED, HELD, isWaiting, LAST_TICKET, LEASE, QUEUED, RESERVED, ticketOf, URGENT } from "./word.js";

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
    const { memory, cells, me } = this;
    let inUse = memory.load(cells.inUse);
    while (inUse <= me) {
      const found = memory.compareAndSwap(cells.inUse, inUse, me + 1);
      inUse = found === inUse ? me + 1 : found;
    }
    return inUse;
  }

  /** A reading torn by a change of session is harmless: `other` has yet to claim, and will then see this thread. */
  shares(other: number, { key, tail }: SessionName): boolean {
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
    if (!(mine & QUEUED)) return (theirs & URGENT) !== 0;
    if ((theirs ^ mine) & CALLED) return (theirs & CALLED) !== 0;
    const lead = this.lead(ticketOf(theirs), ticketOf(mine));
    return lead === 0 ? other < me : lead <= this.reach;
  }

  standsAhead(other: number, theirs: number, name: SessionName, mine: number): boolean {
    return this.outranks(other, theirs, mine) && ((theirs & RESERVED) !== 0 || !this.shares(other, name));
  }

  /** The last of the conflicting waiters that go first. Sleeping behind that one wakes one thread at a time. */
  nearestAhead(name: SessionName, mine: number): number {
    return this.memory.fold(() => {
      let nearest = NOBODY;
      let nearestWord = 0;
      this.visit((other, theirs) => {
        if (!this.standsAhead(other, theirs, name, mine)) return;
        if (nearest !== NOBODY && !this.outranks(nearest, nearestWord, theirs, other)) return;
        nearest = other;
        nearestWord = theirs;
      });
      return nearest;
    });
  }

  nextTicket(): number {
    return this.memory.fold(() => {
      let last: number | undefined;
      this.visit((_, theirs) => {
        if (!isWaiting(theirs)) return;
        if (last === undefined || this.lead(last, ticketOf(theirs)) <= this.reach) last = ticketOf(theirs);
      });
      return last === undefined ? 0 : (last + 1) % this.tickets;
    });
  }

  /** Sends every thread down the slow path next time. Returns one that holds the lock now, or `NOBODY`. */
  revokeAll(): number {
    const { memory, cells } = this;
    return memory.fold(() => {
      let holder = NOBODY;
      this.visit((other, theirs) => {
        const hasLease = (theirs & (LEASE | QUEUED)) === LEASE;
        if ((hasLease ? memory.fetchAnd(cells.word(other), ~LEASE) : theirs) & HELD) holder = other;
      });
      return holder;
    });
  }

  /** Moves every waiter of this session to the front. */
  call(name: SessionName): void {
    const { memory, cells } = this;
    memory.fold(() =>
      this.visit((other, theirs) => {
        if (!isWaiting(theirs) || theirs & (CALLED | RESERVED) || !this.shares(other, name)) return;
        // If `other` has stopped waiting the bit means nothing, and its next request clears it.
        memory.fetchOr(cells.word(other), CALLED);
        this.wake(other);
      }),
    );
  }

  /** Wakes those asleep on this thread. */
  wakeWatchers(): void {
    const { memory, cells, me } = this;
    memory.fold(() => {
      for (let other = 0, count = this.count(); other < count; other++) {
        const pair = other === me ? 0 : memory.load(cells.asleepOn(other));
        if (awaitedWaiter(pair) === me || awaitedHolder(pair) === me) this.wake(other);
      }
      return undefined;
    });
  }

  /** Also those already told to wake, since a dead thread may have stopped just short of notifying. */
  wakeAll(): void {
    for (let other = 0, count = this.count(); other < count; other++) this.wake(other);
  }

  private wake(other: number): void {
    this.memory.store(this.cells.asleepOn(other), 0);
    this.memory.notify(this.cells.asleepOn(other));
  }

  private visit(look: (other: number, theirs: number) => void): undefined {
    for (let other = 0, count = this.count(); other < count; other++) {
      if (other !== this.me) look(other, this.memory.load(this.cells.word(other)));
    }
  }

  private lead(earlier: number, later: number): number {
    return (later - earlier + this.tickets) % this.tickets;
  }
}
