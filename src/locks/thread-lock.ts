import { releaseLease, resumeLease } from "../algorithms/group/lease/lease.js";
import { type AtomicsMemory, canBlock, NO_DEADLINE, TURN } from "../memory/atomics-memory.js";
import type { Cell } from "../memory/memory.js";
import type { Arrival, Engine, Seat } from "./engine.js";
import { closedError } from "./errors.js";
import { cannotBlock, deadlock, timedOut, tooManyThreads } from "./failures.js";
import { type Hold, type HoldOwner, ThreadHold } from "./hold.js";
import { readState } from "./inspect.js";
import { checkAbortable, checkWaitOptions } from "./options.js";
import { currentThreadId } from "./runtime.js";
import { checkSession, EXCLUSIVE, type Session } from "./session.js";
import type { SharedLock } from "./shared-lock.js";
import { NO_SLOT } from "./slots.js";
import type { LockState, WaitOptions } from "./types.js";
import { WaitList, type WaitListOwner } from "./wait-list.js";

const NO_SHORTCUT: Cell = -1;

/** The async call that the seat has under way. */
interface Request {
  readonly session: Session;
  entered: boolean;
}

/**
 * All that one thread does with one lock. The algorithm sees a single process, inside for one session or asking for one.
 * Here that process is shared among any number of holds and async requests.
 */
export class ThreadLock implements HoldOwner, WaitListOwner {
  private readonly memory: AtomicsMemory;
  /** The thread's lease word, while the fast path is enough: at most one hold, and nothing else to see to. */
  private shortcut = NO_SHORTCUT;
  /** The session of the holds, or of the last one. */
  private session: Session = EXCLUSIVE;
  private holds = 0;
  private comparisons = 0;

  private slot = NO_SLOT;
  private seat: Seat | undefined = undefined;
  private waiters: WaitList | undefined = undefined;
  private request: Request | undefined = undefined;
  private reserveTimer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isServingSoon = false;
  private isLeaving = false;

  constructor(
    readonly shared: SharedLock,
    readonly engine: Engine,
  ) {
    this.memory = shared.memory;
  }

  get isIdle(): boolean {
    return this.holds === 0 && !this.isAwaited;
  }

  private get isAwaited(): boolean {
    return this.request !== undefined || this.waiters?.next !== undefined;
  }

  acquireSync(session: Session, options: WaitOptions | undefined): Hold {
    // The hold is made in one place, so that it can be optimised away.
    return new ThreadHold(
      this,
      options === undefined && canBlock === true && this.resume(session) ? false : this.block(session, options),
    );
  }

  /** A hold if one is to be had at once, and otherwise the promise of one. */
  acquire(session: Session, options: WaitOptions | undefined): Hold | Promise<Hold> {
    return options === undefined && this.resume(session) ? new ThreadHold(this, false) : this.enqueue(session, options);
  }

  tryAcquire(session: Session): Hold | null {
    if (this.resume(session)) return new ThreadHold(this, false);
    this.check(session, undefined);
    checkAbortable(this.shared.shape.algorithm, "tryAcquire");
    return this.attempt(this.takeSeat(), session);
  }

  releaseHold(): void {
    const { shortcut } = this;
    if (shortcut !== NO_SHORTCUT) {
      this.holds = 0;
      if (releaseLease(this.memory, shortcut)) this.seat?.lease?.wakeWatchers();
    } else if (--this.holds === 0) {
      this.exit(this.seat as Seat);
    }
  }

  markConsistent(): void {
    this.seat?.markConsistent?.();
  }

  inspect(): LockState {
    const state = readState(this.shared.slots, this.engine, this.slot);
    for (const session of this.waiters?.sessions() ?? []) state.waiters.push({ threadId: currentThreadId(), session });
    return state;
  }

  /** Rejects the waiters, and frees the slot once the last hold has ended. */
  leave(): void {
    this.isLeaving = true;
    this.shortcut = NO_SHORTCUT;
    this.waiters?.rejectAll(closedError());
    this.serve();
  }

  stay(): void {
    this.isLeaving = false;
  }

  timeoutError(session: Session, timeout: number): Error {
    const { shape, slots } = this.shared;
    return timedOut(shape.kind, session, timeout, readState(slots, this.engine, this.slot));
  }

  /** Does whatever comes next for the async requests. */
  serve(): void {
    const { seat, waiters, request } = this;
    if (seat === undefined) return;
    if (this.holds > 0) this.keepPlace(seat);
    const next = waiters?.next;

    if (request !== undefined) {
      if (!waiters?.has(request.session)) seat.giveUp(false);
    } else if (next === undefined) {
      if (this.holds === 0) this.rest(seat);
    } else if (this.holds === 0) {
      seat.startEntering(next, this.startRequest(seat, next));
    } else if (this.isHolding(next)) {
      if (seat.mayShare()) this.admit(seat, next);
      else seat.startWaitingToShare?.(this.startRequest(seat, next));
    }
  }

  private resume(session: Session): boolean {
    const { shortcut } = this;
    if (shortcut === NO_SHORTCUT || !this.isCurrent(session) || !resumeLease(this.memory, shortcut)) return false;
    this.holds = 1;
    return true;
  }

  private isCurrent(session: Session): boolean {
    if (typeof session !== "string") return session === this.session;
    if (!Object.is(session, this.session)) return false;
    // Equal strings compare fastest when they are one object, but storing a new one is dear, so adopt it now and then.
    this.comparisons = (this.comparisons + 1) & 63;
    if (this.comparisons === 0) this.session = session;
    return true;
  }

  private check(session: Session, options: WaitOptions | undefined): void {
    checkSession(session);
    this.engine.checkSession(session);
    if (options !== undefined) checkWaitOptions(options, this.shared.shape.algorithm);
    this.engine.checkIntact();
  }

  private takeSeat(): Seat {
    if (this.seat !== undefined) return this.seat;
    const { slots } = this.shared;
    this.slot = slots.take(currentThreadId());
    if (this.slot === NO_SLOT) throw tooManyThreads(slots.count);
    this.seat = this.engine.seat(this.slot);
    return this.seat;
  }

  private isHolding(session: Session): boolean {
    return this.holds > 0 && session === this.session && session !== EXCLUSIVE;
  }

  private grant(seat: Seat, session: Session): Hold {
    return new ThreadHold(this, this.countHold(seat, session));
  }

  /** The seat is inside for `session`. Returns whether the new hold is abandoned. */
  private countHold(seat: Seat, session: Session): boolean {
    const abandoned = seat.isAbandoned?.() === true;
    this.session = session;
    const isSimple = ++this.holds === 1 && !abandoned && !this.isLeaving && !this.isAwaited;
    this.shortcut = isSimple && seat.lease !== undefined ? seat.lease.word : NO_SHORTCUT;
    return abandoned;
  }

  private attempt(seat: Seat, session: Session): Hold | null {
    // A claim looks like a lease, so one that is cut short, say by a stack overflow, must never be resumed.
    if (this.holds === 0) this.shortcut = NO_SHORTCUT;
    const isIn =
      this.holds > 0
        ? this.isHolding(session) && !this.waiters?.conflictsWith(session) && seat.mayShare()
        : !this.isAwaited && seat.tryEnter(session);
    return isIn ? this.grant(seat, session) : null;
  }

  /** Returns whether the new hold is abandoned. */
  private block(session: Session, options: WaitOptions | undefined): boolean {
    this.check(session, options);
    if (!canBlock) throw cannotBlock();
    const seat = this.takeSeat();
    if (this.holds > 0) {
      if (this.isHolding(session)) return this.countHold(seat, session);
      throw deadlock(this.shared.shape.kind, session, this.session);
    }
    if (options !== undefined && this.resume(session)) return false;

    const timeout = options?.timeout ?? NO_DEADLINE;
    const deadline = timeout === NO_DEADLINE ? timeout : performance.now() + timeout;
    this.shortcut = NO_SHORTCUT;
    const entered =
      this.takeOver(seat, session) || (timeout === 0 ? seat.tryEnter(session) : seat.enter(session, deadline));
    if (entered) return this.countHold(seat, session);
    throw this.timeoutError(session, timeout);
  }

  /** Async requests cannot run while their thread blocks, so they step back. True if that left it inside for `session`. */
  private takeOver(seat: Seat, session: Session): boolean {
    if (!this.isAwaited) return false;
    this.serveSoon();
    seat.unreserve?.();
    const request = this.endRequest(seat);
    if (!request?.entered) return false;
    if (request.session === session) return true;
    seat.exit();
    return false;
  }

  private enqueue(session: Session, options: WaitOptions | undefined): Hold | Promise<Hold> {
    this.check(session, options);
    const seat = this.takeSeat();
    if (this.resume(session)) return new ThreadHold(this, false);
    const triesOnce = options?.timeout === 0;
    // Without leases a failed try is a whole passage wasted, and may block for a moment.
    const hold = (triesOnce || seat.lease !== undefined) && this.attempt(seat, session);
    if (hold) return hold;
    if (triesOnce) throw this.timeoutError(session, 0);

    this.shortcut = NO_SHORTCUT;
    this.waiters ??= new WaitList(this);
    const promise = this.waiters.add(session, options);
    this.serve();
    return promise;
  }

  private startRequest(seat: Seat, session: Session): Arrival {
    const request: Request = { session, entered: false };
    this.request = request;
    return (entered, error) => {
      request.entered = entered;
      if (this.request !== request) return;
      this.request = undefined;
      if (error !== undefined) this.waiters?.rejectAll(error);
      if (entered) this.admit(seat, session);
      else this.serve();
    };
  }

  private endRequest(seat: Seat): Request | undefined {
    const { request } = this;
    this.request = undefined;
    if (request !== undefined) seat.giveUp(true);
    return request;
  }

  private admit(seat: Seat, session: Session): void {
    this.waiters?.admit(session, () => this.grant(seat, session));
    // An algorithm that cannot back out may enter for waiters who have gone.
    if (this.holds === 0) seat.exit();
    this.serve();
  }

  private exit(seat: Seat): void {
    this.endRequest(seat);
    this.stopReserveTimer();
    seat.exit();
    if (this.isAwaited) this.serveSoon();
    else this.rest(seat);
  }

  /** Not at once: the caller may be about to block, or to ask again, and a hold that nobody can use stalls everyone. */
  private serveSoon(): void {
    if (this.isServingSoon) return;
    this.isServingSoon = true;
    Promise.resolve().then(() => {
      this.isServingSoon = false;
      this.serve();
    });
  }

  /** A request stuck behind its own thread's hold gets a place in the shared queue after one turn. */
  private keepPlace(seat: Seat): void {
    if (seat.reserve === undefined) return;
    if (this.waiters?.conflictsWith(this.session)) {
      this.reserveTimer ??= setTimeout(() => seat.reserve?.(), TURN);
    } else {
      this.stopReserveTimer();
      seat.unreserve?.();
    }
  }

  private stopReserveTimer(): void {
    if (this.reserveTimer === undefined) return;
    clearTimeout(this.reserveTimer);
    this.reserveTimer = undefined;
  }

  /** Nothing is held or awaited. */
  private rest(seat: Seat): void {
    seat.unreserve?.();
    if (!this.isLeaving) return;
    seat.vacate?.();
    this.shared.slots.free(this.slot);
    this.slot = NO_SLOT;
    this.seat = undefined;
  }
}
