import type { LeaseCells } from "../../algorithms/group/lease/cells.js";
import type { Lease } from "../../algorithms/group/lease/lease.js";
import type { Waiter } from "../../algorithms/group/lease/neighbours.js";
import { NEWCOMER } from "../../algorithms/group/lease/queue.js";
import { HELD, MOST_CHANCES, NO_CHANCES, QUEUED, RESERVED } from "../../algorithms/group/lease/word.js";
import { ALONE, type Name, NO_TAIL } from "../../algorithms/parts/names.js";
import { type Arrival, AsyncMemory } from "../../memory/async-memory.js";
import { type AtomicsMemory, TURN } from "../../memory/atomics-memory.js";
import type { Cell } from "../../memory/memory.js";
import { NEVER, now, stampIn } from "../../platform/time.js";
import { type Cancel, later } from "../../platform/timers.js";
import { encodeSession, readName } from "../calls/encoding.js";
import { EXCLUSIVE, type Session } from "../calls/session.js";
import { Barging } from "./barging.js";
import type { Engine, Named, Occupant } from "./engine.js";
import type { SharedLock } from "./shared-lock.js";

/*
 * A blocking call enters ahead of its thread's async requests, perhaps from their place. The thread then owes them the front.
 *
 *   debt      since                                                   a blocking call                     the requests
 *   none      they entered, or gave up                                uses their place                    wait as any do
 *   fresh     a blocking call entered                                 queues anew, as a newcomer would    go first next
 *   stalled   others had to pass the place that was kept for them     queues anew, and keeps no place     go first next
 *   owed      the event loop has run, and they wait at the front      waits there, but joins no holders   go first
 */
type Debt = "none" | "fresh" | "stalled" | "owed";

/** In a slot's phase cell: its thread is inside only to see the holders out, so its death damages nothing. */
const PASSING_THROUGH = 1;

/** Runs `lease`, and supplies what its protocol may not have: clocks, timers and the event loop. */
export class LeaseEngine implements Engine {
  readonly damage: Cell;
  pending: Session | undefined = undefined;
  readonly lease: Lease;
  private readonly memory: AtomicsMemory;
  private readonly cells: LeaseCells;
  private readonly barging: Barging;
  private suspendable: { readonly memory: AsyncMemory; readonly lease: Lease } | undefined = undefined;
  private stopReserving: Cancel | undefined = undefined;
  private debt: Debt = "none";

  constructor(
    private readonly shared: SharedLock,
    readonly slot: number,
    private readonly named: Named,
  ) {
    this.memory = shared.memory;
    this.cells = shared.cells.own as LeaseCells;
    this.damage = this.cells.damage;
    this.lease = shared.protocol(shared.memory, slot) as Lease;
    this.barging = new Barging(shared, this.lease);
  }

  tryEnter(session: Session, maySpin: boolean): boolean {
    const name = this.publish(session);
    return maySpin ? this.barging.spin(name, NEVER, true) : this.barging.try(name);
  }

  enter(session: Session, deadline: number): boolean {
    if (this.block(this.publish(session), deadline, NO_CHANCES)) return true;
    this.lease.leaveQueue();
    return false;
  }

  enterAhead(session: Session, deadline: number, areFriends: boolean): boolean {
    const { lease } = this;
    // A try would open the way to others each time that it was made.
    if (this.debt !== "none" && deadline <= now() && lease.neighbours.hasAny(HELD | QUEUED)) return false;
    this.stopQuietly();
    // A loop of blocking calls must not enter from the front again and again.
    const isRepeating = this.debt === "fresh" || this.debt === "stalled";
    if (isRepeating && lease.leaveQueue()) this.debt = "stalled";
    const mayJoin = areFriends || session === EXCLUSIVE || this.debt !== "owed" || !lease.hasPlace();
    const entered = (mayJoin || this.outwaitHolders(deadline)) && this.blockFromAnyPlace(session, deadline);
    if (!entered) this.expectSelf(0);
    else if (this.debt !== "stalled") {
      this.debt = "fresh";
      this.takePlace(areFriends);
    }
    return entered;
  }

  startEntering(session: Session, arrive: Arrival): void {
    const name = this.publish(session);
    const conclude: Arrival = (entered, error) => {
      this.debt = "none";
      if (error !== undefined) this.abandonEntry();
      else if (entered) this.startTurn();
      else this.lease.leaveQueue();
      arrive(entered, error);
    };
    if (this.debt !== "none") {
      this.debt = "owed";
      this.takePlace();
    }
    if (this.lease.hasPlace()) {
      this.start(session, (lease) => lease.waitAgain(name), conclude);
    } else if (this.barging.try(name)) {
      arrive(true);
    } else {
      this.start(session, (lease) => lease.wait(name, MOST_CHANCES), conclude);
    }
  }

  withdraw(): void {
    this.suspendable?.memory.giveUp();
  }

  exit(): void {
    const { lease } = this;
    this.stopQuietly();
    this.stopReserveTimer();
    if (lease.hasPlace()) this.expectSelf(0);
    lease.exit();
  }

  readDamage(): number {
    return this.memory.load(this.damage);
  }

  idleLease(): number {
    return this.lease.idleLease();
  }

  mayShare(session: Session): boolean {
    return this.lease.mayShare(encodeSession(session));
  }

  startSharing(session: Session, arrive: Arrival): void {
    const name = encodeSession(session);
    this.start(session, (lease) => lease.waitToShare(name), arrive);
  }

  /** A request behind its own thread's hold is overtaken for one turn, as any other is. */
  reserve(isWanted: boolean): void {
    if (isWanted) {
      this.stopReserving ??= later(Math.ceil(TURN), () => {
        // A place that is there already may be for the session that is held.
        if (this.lease.hasPlace()) this.lease.leaveQueue();
        this.takePlace();
      });
      return;
    }
    this.stopReserveTimer();
    this.debt = "none";
    if (this.lease.hasPlace()) this.lease.leaveQueue();
  }

  abandonEntry(): void {
    this.stopQuietly();
    this.lease.clear();
  }

  occupant(): Occupant | undefined {
    const { memory, cells, slot } = this;
    const word = memory.load(cells.word(slot));
    const holds = (word & HELD) !== 0;
    if (!holds && (word & (QUEUED | RESERVED)) !== QUEUED) return undefined;
    const session = readName(memory.load(cells.session(slot)), (index) => memory.load(cells.sessionTail(slot, index)));
    // A session that changed while it was being read belongs to a request that is over.
    return session === undefined ? undefined : { holds, session };
  }

  recover(): void {
    const phase = this.shared.cells.phaseOf(this.slot);
    if (this.memory.load(phase) === PASSING_THROUGH) this.lease.clear();
    else this.lease.recover();
    this.memory.store(phase, 0);
  }

  /** Names the session in shared memory. */
  publish(session: Session): Name {
    const { named } = this;
    const name = encodeSession(session);
    if (session === named.session) return name;
    const standing = named.tail;
    // An error half-way must not leave a false belief about what the cells hold.
    named.session = undefined;
    named.tail = NO_TAIL;
    this.lease.publish(name, standing);
    named.tail = name.tail === NO_TAIL ? standing : name.tail;
    named.session = session;
    return name;
  }

  private block(name: Name, deadline: number, chances: number): boolean {
    if (this.barging.spin(name, deadline, false)) return true;
    if (this.memory.abortRequested()) return false;
    this.beginWait(deadline);
    return this.lease.wait(name, chances) && this.startTurn();
  }

  private blockFromAnyPlace(session: Session, deadline: number): boolean {
    const name = this.publish(session);
    if (!this.lease.hasPlace()) return this.block(name, deadline, MOST_CHANCES);
    // Each such call starts the wait in this place afresh, so with many of them no grace would ever run out.
    const ahead = this.anyWaiterAhead(this.memory.load(this.cells.word(this.slot)));
    if (ahead !== undefined) this.barging.passIfLate(ahead);
    this.beginWait(deadline);
    // If calls from the front began turns, a quick run of them would keep the next waiter from ever being due.
    return this.lease.waitAgain(name) && (this.debt === "owed" || this.startTurn());
  }

  /**
   * Blocking calls that joined the holders from the front, one after another, would keep a due waiter out for ever. To give
   * the front away would do that to the async requests. So the call first waits there until it could enter alone.
   */
  private outwaitHolders(deadline: number): boolean {
    const { lease, memory } = this;
    if (this.anyWaiterAhead(NEWCOMER) === undefined) return true;
    const phase = this.shared.cells.phaseOf(this.slot);
    try {
      memory.store(phase, PASSING_THROUGH);
      if (!this.blockFromAnyPlace(EXCLUSIVE, deadline)) return false;
      this.takePlace();
      lease.exit();
      return true;
    } finally {
      memory.store(phase, 0);
    }
  }

  /** Whatever its session. */
  private anyWaiterAhead(mine: number): Waiter | undefined {
    return this.lease.neighbours.anyWaiterAhead(ALONE, mine);
  }

  private beginWait(deadline: number): void {
    this.expectSelf(NEVER);
    this.memory.begin(deadline, this.shared.cells.turnStart);
  }

  /**
   * The turn runs from the latest entry out of the queue into an empty lock. So it leaves out the time for which the lock lay
   * idle while a session's waiters woke, and no more: a longer turn would let a few long holds go round again by themselves.
   */
  private startTurn(): true {
    if (!this.lease.neighbours.hasAny(HELD)) this.memory.store(this.shared.cells.turnStart, stampIn(0));
    return true;
  }

  private takePlace(isForSame = false): void {
    const { lease } = this;
    this.expectSelf(NEVER);
    if (!lease.hasPlace()) lease.reserve(MOST_CHANCES, isForSame);
    if (this.debt !== "none") lease.goFirst();
  }

  private stopReserveTimer(): void {
    this.stopReserving?.();
    this.stopReserving = undefined;
  }

  private expectSelf(ms: number): void {
    this.shared.expect(this.cells.asleepOn(this.slot), ms);
  }

  private start(session: Session, wait: (lease: Lease) => boolean, arrive: Arrival): void {
    if (this.suspendable === undefined) {
      const memory = new AsyncMemory(this.memory);
      this.suspendable = { memory, lease: this.shared.protocol(memory, this.slot) as Lease };
    }
    const { memory, lease } = this.suspendable;
    this.beginWait(NEVER);
    this.pending = session;
    memory.start(
      () => wait(lease),
      (isMet, error) => {
        if (this.pending === undefined) return;
        this.pending = undefined;
        arrive(isMet, error);
      },
    );
  }

  /** Ends the async wait at once, and tells nobody. A place in the queue is kept. */
  private stopQuietly(): void {
    if (this.pending === undefined) return;
    this.pending = undefined;
    this.withdraw();
  }
}
