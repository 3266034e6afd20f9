import { ABORTED, EXHAUSTED, type Protocol } from "../algorithms/algorithm.js";
import { AsyncMemory } from "../memory/async-memory.js";
import { AtomicsMemory, NO_DEADLINE } from "../memory/atomics-memory.js";
import { ring } from "../memory/doorbell-memory.js";
import type { Cell } from "../memory/memory.js";
import type { Arrival, Engine, Occupant, Seat } from "./engine.js";
import { LockError } from "./errors.js";
import { EXCLUSIVE, READ, READ_LABEL, type Session, showSession } from "./session.js";
import type { SharedLock } from "./shared-lock.js";

/** A thread's phase word, which only it writes. It leaves OUTSIDE before its first access and returns after its last. */
const OUTSIDE = 0;
const WAITING = 1;
const INSIDE = 2;

type Entry = ReturnType<Protocol["enter"]>;
type Passage = Parameters<Protocol["exit"]>[0];

/** Runs any algorithm that has only `enter` and `exit`. A death inside one breaks the lock. */
export class PublishedEngine implements Engine {
  private readonly brokenBy: Cell;

  constructor(readonly shared: SharedLock) {
    this.brokenBy = shared.layout.cells.brokenBy;
  }

  checkSession(session: Session): void {
    const { shape } = this.shared;
    const isInRange = typeof session === "number" && session >= 1 && session <= shape.sessions;
    if (!isInRange && shape.kind === "GroupMutex") throw this.outOfRange(session);
  }

  private outOfRange(session: Session): RangeError {
    const { algorithm, sessions } = this.shared.shape;
    return new RangeError(
      `session must be an integer from 1 to ${sessions} for algorithm "${algorithm.name}", not ${showSession(session)}.`,
    );
  }

  checkIntact(): void {
    const brokenBy = this.shared.memory.load(this.brokenBy);
    if (brokenBy !== 0) throw this.broken(brokenBy);
  }

  private broken(brokenBy: number): LockError {
    const { shape } = this.shared;
    return new LockError(
      "ERR_LOCK_BROKEN",
      `Thread ${brokenBy - 1} died inside "${shape.algorithm.name}", which cannot recover. ` +
        'Create a new lock, or use the default algorithm, "lease", which can.',
    );
  }

  seat(slot: number): Seat {
    return new PublishedSeat(this, slot);
  }

  occupantOf(slot: number): Occupant | undefined {
    const { memory, layout, shape } = this.shared;
    const phase = memory.load(layout.cells.phaseOf(slot));
    if (phase === OUTSIDE) return undefined;
    const number = memory.load(layout.cells.sessionOf(slot));
    const isReader = shape.kind === "RwLock" && number === READ;
    return {
      holds: phase === INSIDE,
      session: shape.kind === "GroupMutex" ? number : isReader ? READ_LABEL : EXCLUSIVE,
    };
  }

  recover(slot: number, threadId: number): void {
    const { memory, layout, shape } = this.shared;
    const { phaseOf, brokenBy, doorbell } = layout.cells;
    if (memory.load(phaseOf(slot)) === OUTSIDE) return;
    memory.compareAndSwap(brokenBy, 0, threadId + 1);
    // Polling waiters will notice by themselves.
    if (doorbell) for (let other = 0; other < shape.threads; other++) ring(memory, doorbell(other), true);
  }
}

class PublishedSeat implements Seat {
  private readonly memory: AtomicsMemory;
  private readonly protocol: Protocol;
  private readonly phase: Cell;
  private readonly sessionCell: Cell;
  /** What `EXCLUSIVE` means to a group lock: the highest sessions go to the threads, one each. */
  private readonly ownSession: number;
  private suspendable: { readonly memory: AsyncMemory; readonly protocol: Protocol } | undefined = undefined;
  private announced = 0;
  private passage: Passage = undefined;

  constructor(
    private readonly engine: PublishedEngine,
    private readonly slot: number,
  ) {
    const { shared } = engine;
    this.memory = new AtomicsMemory(shared.words, () => engine.checkIntact());
    this.protocol = shared.protocol(this.memory, slot);
    this.phase = shared.layout.cells.phaseOf(slot);
    this.sessionCell = shared.layout.cells.sessionOf(slot);
    this.ownSession = shared.shape.sessions - shared.shape.threads + slot + 1;
  }

  tryEnter(session: Session): boolean {
    return this.enter(session, 0);
  }

  enter(session: Session, deadline: number): boolean {
    const number = this.announce(session);
    this.memory.begin(deadline);
    return this.conclude(this.protocol.enter(number));
  }

  startEntering(session: Session, arrive: Arrival): void {
    if (this.suspendable === undefined) {
      const memory = new AsyncMemory(this.memory);
      this.suspendable = { memory, protocol: this.engine.shared.protocol(memory, this.slot) };
    }
    const { memory, protocol } = this.suspendable;
    const number = this.announce(session);
    this.memory.begin(NO_DEADLINE);
    memory.start(
      () => this.conclude(protocol.enter(number)),
      (entered, error) => arrive(entered === true, error),
    );
  }

  giveUp(blocking: boolean): void {
    this.suspendable?.memory.giveUp(blocking);
  }

  /** An exit that must wait does so by blocking: left to the event loop, it would stall everyone if that were blocked. */
  exit(): void {
    this.memory.begin(NO_DEADLINE);
    try {
      this.protocol.exit(this.passage);
    } catch (error) {
      if (error instanceof LockError && error.code === "ERR_LOCK_BROKEN") return;
      throw error;
    }
    this.memory.store(this.phase, OUTSIDE);
  }

  mayShare(): boolean {
    const { memory, engine, announced } = this;
    const { phaseOf, sessionOf } = engine.shared.layout.cells;
    for (let other = 0; other < engine.shared.shape.threads; other++) {
      if (memory.load(phaseOf(other)) === WAITING && memory.load(sessionOf(other)) !== announced) return false;
    }
    return true;
  }

  private announce(session: Session): number {
    const number = typeof session === "number" ? session : this.ownSession;
    if (number !== this.announced) this.memory.store(this.sessionCell, number);
    this.announced = number;
    this.memory.store(this.phase, WAITING);
    return number;
  }

  private conclude(entry: Entry): boolean {
    const entered = entry !== ABORTED && entry !== EXHAUSTED;
    this.memory.store(this.phase, entered ? INSIDE : OUTSIDE);
    if (entered) this.passage = entry;
    if (entry !== EXHAUSTED) return entered;
    throw new LockError(
      "ERR_LOCK_UNSUPPORTED",
      `The counter of "${this.engine.shared.shape.algorithm.name}" is at its limit, and going on would risk exclusion. ` +
        "Try again when the lock has been idle, or choose an algorithm with bounded tickets.",
    );
  }
}
