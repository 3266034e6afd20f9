import type { Cell, Memory } from "../../../memory/memory.js";
import { ABORTED, catalogued, type Protocol, type Self } from "../../algorithm.js";
import { declareLeaseCells, type LeaseCells, NO_TAIL, READING_SESSION, type SessionName } from "./cells.js";
import { Claim, ENTERED, type Rival } from "./claim.js";
import { Neighbours } from "./neighbours.js";
import { Queue } from "./queue.js";
import { CALLED, DUE, HELD, LEASE, queued, RESERVED, WATCHED } from "./word.js";

/** The fast path in: holds the session of the last hold again, if the lease in `word` still stands. */
export const resumeLease = (memory: Memory, word: Cell): boolean =>
  memory.compareAndSwap(word, LEASE, LEASE | HELD) === LEASE;

/** The fast path out. True if somebody sleeps on this hold, and `wakeWatchers` must follow. */
export const releaseLease = (memory: Memory, word: Cell): boolean =>
  (memory.fetchAnd(word, ~(HELD | WATCHED | CALLED)) & WATCHED) !== 0;

/**
 * The default lock. A thread that has held a session keeps a lease on it, and holds and releases it again with one
 * atomic operation on its own word, until a thread that wants another session takes the lease away.
 *
 * Strict order would make every hand-over wait for the operating system to wake a thread. So running threads may
 * overtake the first waiter for one turn. Then it revokes every lease, newcomers queue, and it enters with all the
 * waiters of its session.
 *
 * No thread ever acts for another or owns anything outside its block, so to undo a dead one is to clear its word.
 */
export class Lease implements Protocol<undefined> {
  private readonly me: number;
  readonly word: Cell;
  private readonly session: Cell;
  private readonly neighbours: Neighbours;
  private readonly claim: Claim;
  private readonly queue: Queue;

  constructor(
    private readonly memory: Memory,
    private readonly cells: LeaseCells,
    self: Self,
  ) {
    this.me = self.me;
    this.word = cells.word(self.me);
    this.session = cells.session(self.me);
    this.neighbours = new Neighbours(memory, cells, self);
    this.claim = new Claim(memory, cells, this.neighbours, self.me);
    this.queue = new Queue(memory, cells, this.neighbours, this.claim, self.me);
  }

  /** The steps below in order. A real thread takes them one by one, and remembers its session without a load. */
  enter(key: number, tail: readonly number[] = NO_TAIL, chances = 0): undefined | typeof ABORTED {
    const { memory } = this;
    const name = { key, tail };
    const isResumed = (): boolean => {
      if (memory.fold(() => this.isNamed(name))) return this.resume();
      this.publish(name, NO_TAIL);
      return false;
    };
    if (memory.fold(() => memory.fold(isResumed) || this.barge(name) === ENTERED)) return;
    if (memory.abortRequested() || !this.wait(name, chances)) return ABORTED;
  }

  resume(): boolean {
    return resumeLease(this.memory, this.word);
  }

  exit(): void {
    if (releaseLease(this.memory, this.word)) this.wakeWatchers();
  }

  wakeWatchers(): void {
    this.neighbours.wakeWatchers();
  }

  /** Names the next session. An idle lease must not be resumed after this. `standing` is the tail now in memory. */
  publish({ key, tail }: SessionName, standing: readonly number[]): void {
    const { memory, cells, me } = this;
    memory.store(this.session, key);
    for (let index = 0; index < tail.length; index++) {
      const part = tail[index] as number;
      if (index >= standing.length || part !== standing[index]) memory.store(cells.sessionTail(me, index), part);
    }
  }

  /** One try for the published session, without a place in the queue. Returns how the claim ended. */
  barge(name: SessionName): Rival {
    this.memory.store(this.word, LEASE);
    return this.claim.settle(name, LEASE);
  }

  /** After a failed `barge`, queues. `chances` is how often the waiter may be passed over for not coming. */
  wait(name: SessionName, chances: number): boolean {
    const { memory } = this;
    memory.fold(() => void memory.store(this.word, queued(this.neighbours.nextTicket(), chances)));
    memory.passDoorway();
    return this.queue.wait(name);
  }

  /** Whether a holder's thread may start another hold of the same session without overtaking anybody who is due. */
  mayShare(name: SessionName): boolean {
    return (this.memory.load(this.word) & LEASE) !== 0 || this.queue.isOpenToNewcomers(name);
  }

  waitToShare(name: SessionName): boolean {
    return this.queue.waitUntilOpen(name);
  }

  /** Queues a holder's thread for another session, which it cannot name until its hold has ended. */
  reserve(chances: number): void {
    const { memory, word, neighbours } = this;
    // The lease stays, here and in `unreserve`: it is how a revoking waiter tells a new hold from the one that it met.
    memory.fetchAnd(word, LEASE | HELD | WATCHED);
    memory.fetchOr(word, queued(neighbours.nextTicket(), chances) | RESERVED | DUE);
    neighbours.revokeAll();
  }

  /** After `exit` and `publish`, waits in the reserved place. */
  waitReserved(name: SessionName): boolean {
    if (this.memory.fetchAnd(this.word, ~(RESERVED | WATCHED)) & WATCHED) this.neighbours.wakeWatchers();
    return this.queue.wait(name);
  }

  unreserve(): void {
    this.queue.leave(LEASE | HELD);
  }

  /** Gives up an idle lease. */
  vacate(): void {
    this.queue.leave(0);
  }

  /** Ask after every hold that `resume` did not give: a death revokes all leases. */
  isAbandoned(): boolean {
    return this.memory.load(this.cells.abandoned) !== 0;
  }

  markConsistent(): void {
    this.memory.store(this.cells.abandoned, 0);
  }

  /** Safe to cut short and run again. */
  recover(): void {
    const { memory, cells, word, neighbours } = this;
    const wasWriting = memory.fold(
      () => (memory.load(word) & HELD) !== 0 && memory.load(this.session) !== READING_SESSION,
    );
    if (wasWriting) {
      memory.store(cells.abandoned, 1);
      neighbours.revokeAll();
    }
    memory.store(word, 0);
    memory.store(cells.asleepOn(this.me), 0);
    neighbours.wakeAll();
  }

  private isNamed(name: SessionName): boolean {
    return name.tail.length === 0 ? this.memory.load(this.session) === name.key : this.neighbours.shares(this.me, name);
  }
}

export const lease = catalogued({
  name: "lease",
  kind: "group",
  summary: "The default: threads keep revocable leases on their session, and may overtake a waiter for one turn.",
  source: "This project, from Danek and Hadzilacos's capture and parking_lot's timed fairness",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add", "fetch-and-or/and"],
  space: "O(N)",
  remoteReferences: {
    dsm: "0 within a session; O(N) for each wake-up",
    cc: "O(1) within a session; O(N) for each wake-up",
  },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "concurrent-entering"],
  lacks: ["fcfs", "bounded-overtaking"],
  abortable: true,
  recoverable: true,
  supportsExclusive: true,
  symmetricSessions: true,
  // Enough to order every pair of tickets when each thread queues once or twice, and to wrap with two threads.
  checkedCounterLimit: (threads) => (threads <= 2 ? 2 : 2 * threads * threads),
  checkedPassages: (threads) => (threads <= 2 ? 2 : 1),
  cells: declareLeaseCells,
  protocol: (memory, cells, self) => new Lease(memory, cells, self),
});
