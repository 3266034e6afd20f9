import { ABORTED, EXHAUSTED, type Protocol } from "../../algorithms/algorithm.js";
import { reportDeath } from "../../algorithms/parts/damage.js";
import { type Arrival, AsyncMemory } from "../../memory/async-memory.js";
import type { AtomicsMemory } from "../../memory/atomics-memory.js";
import { ring } from "../../memory/doorbell-memory.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { NEVER, now } from "../../platform/time.js";
import { LockError, show } from "../calls/errors.js";
import { EXCLUSIVE, READ, READ_LABEL, type Session, showSession } from "../calls/session.js";
import type { WaitOptions } from "../calls/types.js";
import { thisThread } from "../workers/this-thread.js";
import { type Engine, type Named, NO_LEASE, type Occupant } from "./engine.js";
import type { Shape } from "./shape.js";
import type { SharedLock } from "./shared-lock.js";

/** A thread's phase word, which only it writes. It leaves OUTSIDE before its first access and returns after its last. */
const OUTSIDE = 0;
const WAITING = 1;
const INSIDE = 2;

/** The session number of an `RwLock`'s readers. */
const READERS = 1;

type Entry = ReturnType<Protocol["enter"]>;
type Passage = Parameters<Protocol["exit"]>[0];

/** Throws if the algorithm cannot serve a request that is otherwise valid. */
export function checkServable(shape: Shape, session: Session, options: WaitOptions | undefined): void {
  const { kind, size, algorithm } = shape;
  if (kind === "GroupMutex" && !(typeof session === "number" && session >= 1 && session <= size)) {
    throw new RangeError(
      `session must be an integer from 1 to ${size} for algorithm ${show(algorithm.name)}, not ${showSession(session)}.`,
    );
  }
  if (options === undefined || algorithm.abortable) return;
  if (options.signal === undefined && (options.timeout ?? NEVER) === NEVER) return;
  throw new LockError(
    "ERR_LOCK_UNSUPPORTED",
    `Algorithm ${show(algorithm.name)} cannot back out of a wait, which a timeout, a signal and tryAcquire need. ` +
      "Choose one that is abortable.",
  );
}

export function checkIntact({ memory, cells, shape }: SharedLock): void {
  const brokenBy = memory.load(cells.brokenBy);
  if (brokenBy === 0) return;
  throw new LockError(
    "ERR_LOCK_BROKEN",
    `Thread ${brokenBy - 1} died or threw inside ${show(shape.algorithm.name)}, which cannot recover. ` +
      'Create a new lock, or use the default algorithm, "lease", which can.',
  );
}

/** Runs any algorithm through its `enter` and `exit`. A death inside one that has no `recover` breaks the lock. */
export class PublishedEngine implements Engine {
  readonly damage: Cell;
  pending: Session | undefined = undefined;
  private readonly memory: AtomicsMemory;
  private readonly protocol: Protocol;
  private readonly phase: Cell;
  private readonly sessionCell: Cell;
  private suspendable: { readonly memory: AsyncMemory; readonly protocol: Protocol } | undefined = undefined;
  private arrive: Arrival | undefined = undefined;
  private passage: Passage = undefined;

  constructor(
    private readonly shared: SharedLock,
    readonly slot: number,
    private readonly named: Named,
  ) {
    this.memory = shared.memory;
    this.protocol = shared.protocol(this.memory, slot);
    this.damage = shared.cells.damage;
    this.phase = shared.cells.phaseOf(slot);
    this.sessionCell = shared.cells.sessionOf(slot);
  }

  tryEnter(session: Session): boolean {
    return this.enter(session, 0);
  }

  enter(session: Session, deadline: number): boolean {
    const number = this.announce(session);
    this.memory.begin(deadline);
    return this.conclude(this.protocol.enter(number));
  }

  /** A place in these queues is for one session. So the blocking call finishes the async request, or has it back out. */
  enterAhead(session: Session, deadline: number): boolean {
    const { pending, arrive } = this;
    if (pending === undefined) return this.enter(session, deadline);
    if (deadline <= now()) return false;

    let outcome: Parameters<Arrival> | undefined;
    this.arrive = (...given) => {
      outcome = given;
    };
    if (pending !== session) this.withdraw();
    this.suspendable?.memory.block(deadline);
    this.arrive = arrive;
    if (outcome === undefined) return false;

    const [entered, error] = outcome;
    if (error !== undefined) throw error;
    if (entered && pending === session) return true;
    if (entered) this.exit();
    return this.enter(session, deadline);
  }

  startEntering(session: Session, arrive: Arrival): void {
    const number = this.announce(session);
    this.start(
      session,
      (_, protocol) => this.conclude(protocol.enter(number)),
      (entered, error) => {
        if (error !== undefined) this.abandonEntry();
        arrive(entered, error);
      },
    );
  }

  withdraw(): void {
    this.suspendable?.memory.giveUp();
  }

  /** An exit that must wait does so by blocking: left to the event loop, it would stall everyone if that were blocked. */
  exit(): void {
    this.arrive = undefined;
    this.withdraw();
    this.memory.begin(NEVER);
    try {
      this.protocol.exit(this.passage);
    } catch (error) {
      if (error instanceof LockError && error.code === "ERR_LOCK_BROKEN") return;
      this.breakLock(thisThread.id);
      throw error;
    }
    this.memory.store(this.phase, OUTSIDE);
  }

  readDamage(): number {
    return this.protocol.recover === undefined ? 0 : this.memory.load(this.damage);
  }

  idleLease(): number {
    return NO_LEASE;
  }

  mayShare(session: Session): boolean {
    return this.isUnopposed(this.memory, session);
  }

  startSharing(session: Session, arrive: Arrival): void {
    this.start(session, (memory) => memory.untilOrAbort(() => this.isUnopposed(memory, session)), arrive);
  }

  /** No published queue has a place for a thread that is inside. */
  reserve(): void {}

  abandonEntry(): void {
    if (this.pending === undefined) this.recover(thisThread.id);
  }

  occupant(): Occupant | undefined {
    const phase = this.memory.load(this.phase);
    if (phase === OUTSIDE) return undefined;
    const { kind } = this.shared.shape;
    const number = this.memory.load(this.sessionCell);
    const isReader = kind === "RwLock" && number === READERS;
    return { holds: phase === INSIDE, session: kind === "GroupMutex" ? number : isReader ? READ_LABEL : EXCLUSIVE };
  }

  recover(threadId: number): void {
    const { memory, protocol } = this;
    const occupant = this.occupant();
    if (occupant === undefined) return;
    if (protocol.recover === undefined) {
      this.breakLock(threadId);
      return;
    }
    if (occupant.holds && occupant.session !== READ_LABEL) reportDeath(memory, this.damage);
    protocol.recover();
    memory.store(this.phase, OUTSIDE);
  }

  private breakLock(threadId: number): void {
    const { memory, shared } = this;
    const { brokenBy, doorbell } = shared.cells;
    memory.compareAndSwap(brokenBy, 0, threadId + 1);
    // Polling waiters will notice by themselves.
    if (doorbell) for (let other = 0; other < shared.slots.used; other++) ring(memory, doorbell(other), true);
  }

  private isUnopposed(memory: Memory, session: Session): boolean {
    const { phaseOf, sessionOf, slots } = this.shared.cells;
    const number = this.numberOf(session);
    for (let other = 0, used = memory.load(slots.used); other < used; other++) {
      if (memory.load(phaseOf(other)) === WAITING && memory.load(sessionOf(other)) !== number) return false;
    }
    return true;
  }

  /** To a group lock, `EXCLUSIVE` is a session of the thread's own: the highest ones go to the threads, one each. */
  private numberOf(session: Session): number {
    if (typeof session === "number") return session;
    const { size, threads } = this.shared.shape;
    return session === READ ? READERS : size - threads + this.slot + 1;
  }

  private announce(session: Session): number {
    const { memory, named } = this;
    const number = this.numberOf(session);
    if (session !== named.session) memory.store(this.sessionCell, number);
    named.session = session;
    memory.store(this.phase, WAITING);
    return number;
  }

  private conclude(entry: Entry): boolean {
    const entered = entry !== ABORTED && entry !== EXHAUSTED;
    this.memory.store(this.phase, entered ? INSIDE : OUTSIDE);
    if (entered) this.passage = entry;
    if (entry !== EXHAUSTED) return entered;
    throw new LockError(
      "ERR_LOCK_UNSUPPORTED",
      `The counter of ${show(this.shared.shape.algorithm.name)} is at its limit, and going on would risk exclusion. ` +
        "Try again when the lock has been idle, or choose an algorithm with bounded tickets.",
    );
  }

  private start(session: Session, wait: (memory: Memory, protocol: Protocol) => boolean, arrive: Arrival): void {
    if (this.suspendable === undefined) {
      const memory = new AsyncMemory(this.memory);
      this.suspendable = { memory, protocol: this.shared.protocol(memory, this.slot) };
    }
    const { memory, protocol } = this.suspendable;
    this.memory.begin(NEVER);
    this.pending = session;
    this.arrive = arrive;
    memory.start(
      () => wait(memory, protocol),
      (isMet, error) => {
        this.pending = undefined;
        this.arrive?.(isMet, error);
      },
    );
  }
}
