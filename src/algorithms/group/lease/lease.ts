import type { Cell, Memory } from "../../../memory/memory.js";
import { ABORTED, catalogued, type Protocol, type Self } from "../../algorithm.js";
import { reportDeath } from "../../parts/damage.js";
import { type Name, NO_TAIL } from "../../parts/names.js";
import { declareLeaseCells, type LeaseCells, READING_SESSION } from "./cells.js";
import { Claim, ENTERED, type Outcome } from "./claim.js";
import { Neighbours } from "./neighbours.js";
import { Queue } from "./queue.js";
import { CALLED, DUE, HELD, LAPSED, LEASE, QUEUED, queued, RESERVED, SOLE, WATCHED } from "./word.js";

/** The fast path in: holds the published session, if `word` still has the lease `idle`, with SOLE or without. */
export const resumeLease = (memory: Memory, word: Cell, idle: number): boolean =>
  memory.compareAndSwap(word, idle, idle | HELD) === idle;

/** The fast path out. True if somebody sleeps on this hold, and `wakeWatchers` must follow. */
export const releaseLease = (memory: Memory, word: Cell): boolean =>
  (memory.fetchAnd(word, ~(HELD | WATCHED)) & WATCHED) !== 0;

/**
 * The default lock. A thread that has held a session keeps a lease on it, and holds and releases it again with one
 * atomic operation on its own word, until a thread that wants another session takes the lease away. While it has the
 * only lease, it changes session for one store more.
 *
 * Strict order would make every hand-over wait for the operating system to wake a thread. So running threads may
 * overtake the first waiter for one turn. Then it revokes every lease, newcomers queue, and it enters with all the
 * waiters of its session.
 *
 * No thread ever acts for another or owns anything outside its block, so to undo a dead one is to clear its word.
 */
export class Lease implements Protocol<undefined> {
  readonly neighbours: Neighbours;
  private readonly me: number;
  private readonly word: Cell;
  private readonly session: Cell;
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

  /** The steps below in order. A real thread takes them one by one, and remembers its session and lease without a load. */
  enter(key: number, tail: readonly number[] = NO_TAIL, chances = 0): undefined | typeof ABORTED {
    const { memory } = this;
    const name = { key, tail };
    if (memory.fold(() => memory.fold(() => this.resume(name)) || this.barge(name) === ENTERED)) return;
    if (memory.abortRequested()) return ABORTED;
    if (this.wait(name, chances)) return;
    this.leaveQueue();
    return ABORTED;
  }

  exit(): void {
    if (releaseLease(this.memory, this.word)) this.neighbours.wakeWatchers();
  }

  /** Publishes the session, and holds it if a lease allows. */
  resume(name: Name): boolean {
    const { memory } = this;
    const isSame = memory.fold(() => this.isNamed(name));
    const idle = memory.fold(() => this.idleLease());
    if (!isSame) this.publish(name, NO_TAIL);
    return (isSame || idle === (LEASE | SOLE)) && resumeLease(memory, this.word, idle);
  }

  /** What the word will be after this hold, unless the lease is revoked. */
  idleLease(): number {
    return LEASE | (this.memory.load(this.word) & SOLE);
  }

  /** Names the next session. Only a SOLE lease may be resumed after this. `standing` is the tail now in memory. */
  publish({ key, tail }: Name, standing: readonly number[]): void {
    const { memory, cells, me } = this;
    memory.store(this.session, key);
    for (let index = 0; index < tail.length; index++) {
      const part = tail[index] as number;
      if (index >= standing.length || part !== standing[index]) memory.store(cells.sessionTail(me, index), part);
    }
  }

  /** One try for the published session, without a place in the queue. */
  barge(name: Name): Outcome {
    this.memory.store(this.word, LEASE | SOLE);
    return this.claim.settle(name, LEASE | SOLE);
  }

  /**
   * After a failed `barge`, queues. `chances` is how often the waiter may be passed over for not coming. False if the
   * caller gave up, and then it must leave the queue or wait again.
   */
  wait(name: Name, chances: number): boolean {
    const { memory } = this;
    memory.fold(() => void memory.store(this.word, queued(this.neighbours.nextTicket(), chances)));
    memory.passDoorway();
    return this.queue.wait(name);
  }

  /** After `publish`, waits in a place that was reserved or kept, whatever session it was taken for. */
  waitAgain(name: Name): boolean {
    const { memory } = this;
    if (memory.fold(() => memory.fetchAnd(this.word, ~(RESERVED | WATCHED)) & WATCHED)) this.neighbours.wakeWatchers();
    return this.queue.wait(name);
  }

  hasPlace(): boolean {
    return (this.memory.load(this.word) & QUEUED) !== 0;
  }

  /** Queues a holder's thread for another session, which it cannot name until its hold has ended, or else for the same. */
  reserve(chances: number, isForSame = false): void {
    const { memory, word, neighbours } = this;
    // The lease stays, here and in `leaveQueue`: it is how a revoking waiter tells a new hold from the one that it met.
    memory.fetchAnd(word, LEASE | HELD | WATCHED);
    memory.fetchOr(word, queued(neighbours.nextTicket(), chances) | DUE | (isForSame ? 0 : RESERVED));
    neighbours.revokeAll();
  }

  /** Moves this thread's place to the front, for a request that has already waited for its turn once. */
  goFirst(): void {
    this.memory.fold(() => void this.memory.fetchOr(this.word, CALLED | DUE));
  }

  /** True if the place had been passed over. */
  leaveQueue(): boolean {
    const { memory } = this;
    const was = memory.fold(() => memory.fetchAnd(this.word, LEASE | HELD) & (WATCHED | LAPSED));
    if (was & WATCHED) this.neighbours.wakeWatchers();
    return (was & LAPSED) !== 0;
  }

  /** Whether a holder's thread may start another hold of the same session without overtaking anybody who is due. */
  mayShare(name: Name): boolean {
    return (this.memory.load(this.word) & LEASE) !== 0 || this.queue.isOpenToNewcomers(name);
  }

  waitToShare(name: Name): boolean {
    return this.queue.waitUntilOpen(name);
  }

  /** Safe to cut short and run again. */
  recover(): void {
    const { memory, cells, word, neighbours } = this;
    const wasWriting = memory.fold(
      () => (memory.load(word) & HELD) !== 0 && memory.load(this.session) !== READING_SESSION,
    );
    if (wasWriting) {
      reportDeath(memory, cells.damage);
      // A resumed hold does not look for damage.
      neighbours.revokeAll();
    }
    this.clear();
  }

  /** Undoes whatever this thread was doing, wherever it stopped. */
  clear(): void {
    const { memory } = this;
    memory.store(this.word, 0);
    memory.store(this.cells.asleepOn(this.me), 0);
    this.neighbours.wakeAll();
  }

  private isNamed(name: Name): boolean {
    return name.tail.length === 0 ? this.memory.load(this.session) === name.key : this.neighbours.shares(this.me, name);
  }
}

export const newLease = (memory: Memory, cells: LeaseCells, self: Self): Lease => new Lease(memory, cells, self);

export const lease = /* @__PURE__ */ catalogued({
  name: "lease",
  kind: "group",
  summary: "The default: threads keep revocable leases on their session, and may overtake a waiter for one turn.",
  source: "This project, from Danek and Hadzilacos's capture and parking_lot's timed fairness",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add", "fetch-and-or/and"],
  space: "O(N)",
  remoteReferences: {
    dsm: "unbounded; 0 within a session, O(N) for each wake-up",
    cc: "unbounded; O(1) within a session, O(N) for each wake-up",
  },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-entering",
    "concurrent-occupancy",
  ],
  lacks: ["fcfs", "bounded-overtaking"],
  abortable: true,
  recoverable: true,
  supportsExclusive: true,
  symmetricSessions: true,
  // Enough to order every pair of tickets when each thread queues once or twice, and to wrap with two threads.
  checkedCounterLimit: (threads) => (threads <= 2 ? 2 : 2 * threads * threads),
  checkedPassages: (threads) => (threads <= 2 ? 2 : 1),
  cells: declareLeaseCells,
  protocol: newLease,
});
