import { type LeaseCells, NO_TAIL, READING_SESSION, type SessionName } from "../algorithms/group/lease/cells.js";
import { DISTURBED, ENTERED } from "../algorithms/group/lease/claim.js";
import type { Lease } from "../algorithms/group/lease/lease.js";
import { HELD, MOST_CHANCES, QUEUED, RESERVED } from "../algorithms/group/lease/word.js";
import { AsyncMemory } from "../memory/async-memory.js";
import { type AtomicsMemory, NO_DEADLINE, TURN } from "../memory/atomics-memory.js";
import type { Arrival, Engine, Occupant, Seat } from "./engine.js";
import { decodeSession, encodeSession, isOwnKey, type Session } from "./session.js";
import type { SharedLock } from "./shared-lock.js";

/** Two claims can knock each other down. A try goes again, since neither has met a holder, but not for ever. */
const TRIES = 1000;

/** A blocking waiter always comes when it is woken, so it is never passed over. */
const NO_CHANCES = 0;

/** Microseconds, wrapping at 32 bits, and about the same in every thread. */
const sharedClock = (): number => ((performance.timeOrigin + performance.now()) * 1000) | 0;

export class LeaseEngine implements Engine {
  constructor(private readonly shared: SharedLock) {}

  checkSession(): void {}
  checkIntact(): void {}

  seat(slot: number): Seat {
    return new LeaseSeat(this.shared, slot);
  }

  occupantOf(slot: number): Occupant | undefined {
    const { memory, layout } = this.shared;
    const cells = layout.cells.own as LeaseCells;
    const word = memory.load(cells.word(slot));
    const holds = (word & HELD) !== 0;
    if (!holds && (word & (QUEUED | RESERVED)) !== QUEUED) return undefined;
    const key = memory.load(cells.session(slot));
    const session = decodeSession(key, (index) => memory.load(cells.sessionTail(slot, index)));
    // A session that changed while it was being read belongs to a request that is over.
    const isTorn = key < READING_SESSION && encodeSession(session).key !== key;
    return isTorn ? undefined : { holds, session };
  }

  recover(slot: number): void {
    (this.shared.protocol(this.shared.memory, slot) as Lease).recover();
  }
}

class LeaseSeat implements Seat {
  private readonly memory: AtomicsMemory;
  readonly lease: Lease;
  private readonly hasReaders: boolean;
  private suspendable: { readonly memory: AsyncMemory; readonly lease: Lease } | undefined = undefined;
  /** The session that this slot's cells name, if that is known, and the form in which they do. */
  private session: Session | undefined = undefined;
  /** Reused, since a new object would be a good part of the cost of changing session. */
  private readonly shortName = { key: 0, tail: NO_TAIL };
  private name: SessionName = this.shortName;
  private isReserved = false;

  constructor(
    private readonly shared: SharedLock,
    private readonly slot: number,
  ) {
    this.memory = shared.memory;
    this.lease = shared.protocol(shared.memory, slot) as Lease;
    this.hasReaders = shared.shape.kind === "RwLock";
  }

  exit(): void {
    this.lease.exit();
  }

  tryEnter(session: Session): boolean {
    const name = this.rename(session);
    let outcome = this.lease.barge(name);
    for (let tries = 1; outcome === DISTURBED && tries < TRIES; tries++) outcome = this.lease.barge(name);
    return outcome === ENTERED;
  }

  enter(session: Session, deadline: number): boolean {
    const { lease, memory } = this;
    const name = this.rename(session);
    if (lease.barge(name) === ENTERED) return true;
    memory.begin(deadline);
    while (memory.spin()) if (lease.barge(name) === ENTERED) return true;
    this.joinTurn();
    return this.afterWait(lease.wait(name, NO_CHANCES));
  }

  startEntering(session: Session, arrive: Arrival): void {
    if (this.isReserved) {
      this.isReserved = false;
      const name = this.rename(session);
      this.start((lease) => lease.waitReserved(name), arrive);
    } else if (this.tryEnter(session)) {
      arrive(true);
    } else {
      const { name } = this;
      this.start((lease) => lease.wait(name, MOST_CHANCES), arrive);
    }
  }

  giveUp(blocking: boolean): void {
    this.suspendable?.memory.giveUp(blocking);
  }

  mayShare(): boolean {
    return this.lease.mayShare(this.name);
  }

  startWaitingToShare(arrive: Arrival): void {
    const { name } = this;
    this.start((lease) => lease.waitToShare(name), arrive);
  }

  reserve(): void {
    if (this.isReserved) return;
    this.isReserved = true;
    this.lease.reserve(MOST_CHANCES);
  }

  unreserve(): void {
    if (!this.isReserved) return;
    this.isReserved = false;
    this.lease.unreserve();
  }

  isAbandoned(): boolean {
    return this.lease.isAbandoned();
  }

  markConsistent(): void {
    this.lease.markConsistent();
  }

  vacate(): void {
    this.lease.vacate();
  }

  /** A session that has had its turn already gets no new one for being interrupted. */
  private joinTurn(): void {
    const age = ((sharedClock() - this.memory.load(this.shared.layout.cells.turnStart)) >>> 0) / 1000;
    this.memory.joinTurn(Math.max(TURN - age, 0));
  }

  private afterWait(entered: boolean): boolean {
    if (entered) this.memory.store(this.shared.layout.cells.turnStart, sharedClock());
    return entered;
  }

  private rename(session: Session): SessionName {
    const previous = this.session;
    if (session === previous) return this.name;
    const standing = previous === undefined ? NO_TAIL : this.name.tail;
    const name = this.nameOf(session);
    this.session = undefined;
    this.lease.publish(name, standing);
    this.name = name;
    this.session = session;
    return name;
  }

  private nameOf(session: Session): SessionName {
    if (typeof session !== "number" || !isOwnKey(session)) return encodeSession(session);
    this.shortName.key = this.hasReaders ? READING_SESSION : session | 0;
    return this.shortName;
  }

  private start(call: (lease: Lease) => boolean, arrive: Arrival): void {
    if (this.suspendable === undefined) {
      const memory = new AsyncMemory(this.memory);
      this.suspendable = { memory, lease: this.shared.protocol(memory, this.slot) as Lease };
    }
    const { memory, lease } = this.suspendable;
    this.memory.begin(NO_DEADLINE);
    this.joinTurn();
    memory.start(
      () => call(lease),
      (entered, error) => arrive(this.afterWait(entered === true), error),
    );
  }
}
