import { NO_TAIL } from "../../algorithms/parts/names.js";
import { nap, now } from "../../platform/time.js";
import { NO_SLOT } from "../../protocols/slots.js";
import { closedError, LockError } from "../calls/errors.js";
import { listed } from "../calls/failures.js";
import { NO_LEASE } from "../engines/engine.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { type DeclareMore, SharedLock } from "../engines/shared-lock.js";
import { canProveDeath, thisThread } from "../workers/this-thread.js";
import { SideState, states } from "./state.js";

/** How long a call waits for another thread to finish cleaning up after a death, in ms. That takes microseconds. */
const PATIENCE_WITH_CLEANER = 100;

const DEATH_ADVICE = canProveDeath
  ? "If a worker has died unseen, call lock.watch(worker) or lock.watch(pool) in the thread that started it."
  : "This runtime cannot prove that a worker has stopped, so what a dead one held is never recovered.";

/** One thread's side of a lock of any class: its slot, its closing, and its share in cleaning up after the dead. */
export abstract class Side<More = unknown> {
  readonly shared: SharedLock<More>;
  state: SideState;
  protected closings: number;
  private ownHandle: HandleData | undefined;
  private readonly deaths: Int32Array;
  private readonly deathsKnownHere: Int32Array;
  private isServingSoon = false;

  /** Without a handle, makes a new lock. That is not remembered until its handle is taken. */
  constructor(shape: Shape, handle: HandleData | undefined, declareMore: DeclareMore<More>) {
    this.shared = new SharedLock(shape, declareMore, handle, () => this.lookAround());
    this.deaths = this.shared.deaths.count;
    this.deathsKnownHere = thisThread.deaths.count;
    this.ownHandle = handle;
    this.state = handle === undefined ? new SideState() : states.of(handle.id);
    this.state.isLeaving = false;
    this.closings = this.state.closings;
  }

  /** Undoes all that the slot's thread was doing. Never waits, and is safe to cut short and run again. */
  protected abstract recover(slot: number, threadId: number): void;
  /** Drops whatever was built for the slot and the state. */
  protected abstract forgetSlot(): void;
  protected abstract failWaiters(reason: unknown): void;
  /** Does whatever comes next for the async requests, and calls `rest` once there are none. */
  protected abstract step(): void;
  /** After an error in `step`: undoes what failing the requests will not. */
  protected abandonStep(): void {}

  serve(): void {
    if (this.state.slot === NO_SLOT) return;
    try {
      this.step();
    } catch (error) {
      this.abandonStep();
      this.failWaiters(error);
      this.step();
    }
  }

  get handle(): HandleData {
    if (this.ownHandle === undefined) {
      this.ownHandle = this.shared.newHandle();
      states.remember(this.ownHandle.id, this.state);
    }
    return this.ownHandle;
  }

  get isOpen(): boolean {
    return this.closings === this.state.closings;
  }

  /** Starts a call that is not on the fast path. Returns the side that must handle it. */
  open(): this {
    if (this.isOpen && this.state.isForgotten) this.findState();
    if (!this.isOpen) throw closedError();
    return this.inCharge;
  }

  close(): void {
    if (this.isOpen && this.state.isForgotten) this.findState();
    if (!this.isOpen) return;
    const { state, inCharge } = this;
    state.closings++;
    state.isLeaving = true;
    state.idleLease = NO_LEASE;
    if (state.slot === NO_SLOT) state.slot = this.shared.slots.find(thisThread.id, thisThread.token);
    inCharge.failWaiters(closedError());
    inCharge.serve();
  }

  protected get inCharge(): this {
    return (this.state.busySide ?? this) as this;
  }

  /**
   * The one read of shared memory that is not atomic, since the fast path cannot afford another. It decides nothing but
   * whether to look, and it cannot miss a death that happened before the call.
   */
  protected hasMissedDeath(): boolean {
    return (this.deaths[0] as number) + (this.deathsKnownHere[0] as number) !== this.state.deathsSeen;
  }

  /** Whether a dead thread may still be in the lock, because the one that is cleaning up after it has stalled. */
  protected get isUnsure(): boolean {
    return this.state.deathsAwaited !== this.state.deathsSeen;
  }

  /** Cleans up after the threads that have died since this one last looked. */
  lookAround(): void {
    if (this.hasMissedDeath()) this.reclaim();
  }

  protected takeSlot(): number {
    const { state } = this;
    if (state.slot !== NO_SLOT) return state.slot;
    const { slots, shape } = this.shared;
    const { id, token } = thisThread;
    state.slot = slots.find(id, token);
    if (state.slot === NO_SLOT) state.slot = slots.take(id, token);
    if (state.slot !== NO_SLOT) return state.slot;
    throw new LockError(
      "ERR_LOCK_TOO_MANY_THREADS",
      `All ${shape.threads} slots of the lock are taken. Raise maxThreads, or call close() in threads that are done ` +
        `with it. ${DEATH_ADVICE}`,
    );
  }

  /** Ends a call: keeps this side in charge or not, and gives up the slot of a closed lock that is no longer in use. */
  protected rest(isBusy: boolean): void {
    const { state } = this;
    state.busySide = isBusy ? this : undefined;
    if (!state.isLeaving || isBusy || state.holds > 0 || state.slot === NO_SLOT) return;
    this.shared.slots.free(state.slot);
    state.slot = NO_SLOT;
    state.session = undefined;
    state.tail = NO_TAIL;
  }

  /** Not at once: the caller may be about to block, or to ask again, and a hold that nobody can use stalls everyone. */
  protected serveSoon(): void {
    if (this.isServingSoon) return;
    this.isServingSoon = true;
    Promise.resolve().then(() => {
      this.isServingSoon = false;
      if (this.state.busySide === this) this.serve();
    });
  }

  /** The end of a timeout's message. Each entry is a thread, and what follows its name. */
  protected blame(holders: readonly [number, string][], waiters: readonly [number, string][]): string {
    const name = (users: readonly [number, string][]): string =>
      listed(users.map(([id, rest]) => `thread ${id}${id === thisThread.id ? " (this one)" : ""}${rest}`));
    if (holders.some(([id]) => id === thisThread.id)) {
      return `It is held by ${name(holders)}. Holds are not re-entrant, so this thread's own hold must end first.`;
    }
    if (holders.length > 0) return `It is held by ${name(holders)}. ${DEATH_ADVICE}`;
    return `Nobody holds it now${waiters.length > 0 ? `, but it is awaited by ${name(waiters)}` : ""}. ${DEATH_ADVICE}`;
  }

  private findState(): void {
    this.state = states.of(this.handle.id);
    this.forgetSlot();
    // That state is younger than this side, so any closing of it counts.
    this.closings = 0;
  }

  private reclaim(): void {
    const { state, shared } = this;
    const { deaths, slots, memory, cells } = shared;
    const knownHere = Atomics.load(this.deathsKnownHere, 0);
    if (deaths !== thisThread.deaths) deaths.learnFrom(thisThread.deaths);
    const count = knownHere + Atomics.load(this.deaths, 0);
    const patience = count === state.deathsAwaited ? 0 : now() + PATIENCE_WITH_CLEANER;
    state.deathsAwaited = count;
    state.idleLease = NO_LEASE;

    const clean = (slot: number, threadId: number): void => {
      this.recover(slot, threadId);
      memory.store(cells.waitingIn(slot), 0);
    };
    while (!slots.reclaim((threadId) => deaths.hasEnded(threadId), thisThread.id, clean)) {
      if (now() >= patience) return;
      nap(0.05);
    }
    state.deathsSeen = count;
  }
}
