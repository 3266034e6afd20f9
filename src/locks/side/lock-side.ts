import type { LeaseCells } from "../../algorithms/group/lease/cells.js";
import { releaseLease, resumeLease } from "../../algorithms/group/lease/lease.js";
import { SOLE } from "../../algorithms/group/lease/word.js";
import { isDamaged, markRepaired } from "../../algorithms/parts/damage.js";
import type { Arrival } from "../../memory/async-memory.js";
import type { AtomicsMemory } from "../../memory/atomics-memory.js";
import { canBlock, deadlineAfter } from "../../platform/time.js";
import { shortKeyOf } from "../calls/encoding.js";
import { cannotBlock, deadlock, purpose, timedOut } from "../calls/failures.js";
import { checkWaitOptions, throwIfAborted } from "../calls/options.js";
import { checkSession, EXCLUSIVE, isNameable, READ, READ_LABEL, type Session } from "../calls/session.js";
import type { Hold, LockState, LockUser, WaitOptions } from "../calls/types.js";
import { type Engine, NO_LEASE } from "../engines/engine.js";
import type { HandleData } from "../engines/handle.js";
import { LeaseEngine } from "../engines/lease-engine.js";
import { checkIntact, checkServable, PublishedEngine } from "../engines/published-engine.js";
import { runsLease, type Shape } from "../engines/shape.js";
import type { DeclareMore } from "../engines/shared-lock.js";
import { thisThread } from "../workers/this-thread.js";
import { type HoldOwner, ThreadHold, UNDAMAGED, UNKNOWN_DAMAGE } from "./hold.js";
import { HoldingSide } from "./holding-side.js";
import { readUsers } from "./lock-users.js";
import type { SideState } from "./state.js";
import { WaitList, type WaitListOwner } from "./wait-list.js";

const TRY_ONCE: WaitOptions = { timeout: 0 };

/**
 * The side of a `GroupMutex`, a `Mutex` or an `RwLock`. Its engine is one process, inside for one session or asking for
 * one. Here that process is shared among any number of holds and async requests. `serve` moves it between these states:
 *
 *   holds   oldest request         the engine                          until
 *   0       none                   is idle
 *   0       any                    waits to enter                      it has: all requests of that session get holds
 *   some    of the same session    waits to share                      no rival is due: they all get holds
 *   some    of another session     reserves a place after one turn     the last hold ends, and it waits in that place
 *
 * No request is left without a wake-up, since every change to the holds or the requests ends in `serve` or `serveSoon`.
 */
export class LockSide<More = unknown> extends HoldingSide<Session, More> implements HoldOwner, WaitListOwner<Session> {
  private readonly memory: AtomicsMemory;
  private readonly isLease: boolean;
  private ownEngine: Engine | undefined = undefined;
  private waiters: WaitList<Session, Hold> | undefined = undefined;

  constructor(shape: Shape, handle: HandleData | undefined, declareMore: DeclareMore<More> = () => undefined as More) {
    super(shape, handle, declareMore);
    this.memory = this.shared.memory;
    this.isLease = runsLease(shape);
  }

  acquireSync(session: Session, options: WaitOptions | undefined): Hold {
    // The hold is made in one place, so that it can be optimised away.
    return this.newHold(
      options === undefined && canBlock === true && this.resume(session) ? UNDAMAGED : this.block(session, options),
    );
  }

  request(session: Session, options: WaitOptions | undefined): Hold | Promise<Hold> {
    return options === undefined && this.resume(session)
      ? this.newHold(UNDAMAGED)
      : this.open().enqueue(session, options);
  }

  tryAcquire(session: Session): Hold | null {
    if (this.resume(session)) return this.newHold(UNDAMAGED);
    const side = this.open();
    side.check(session, TRY_ONCE);
    return side.attempt(session, false);
  }

  releaseHold(): void {
    const { state } = this;
    if (state.idleLease === NO_LEASE) {
      this.exit();
      return;
    }
    state.holds = 0;
    if (releaseLease(this.memory, state.word)) this.wakeWatchers();
  }

  markRepaired(told: number): void {
    markRepaired(this.memory, this.engine.damage, told);
  }

  /** While holding: the lock's damage word. */
  readDamage(): number {
    if (this.hasMissedDeath()) super.lookAround();
    return this.isUnsure ? UNKNOWN_DAMAGE : this.engine.readDamage();
  }

  inspect(): LockState {
    super.lookAround();
    const { holders, waiters } = this.readOthers();
    for (const { request } of this.waiters?.all.toArray() ?? []) {
      waiters.push({ threadId: thisThread.id, session: request === READ ? READ_LABEL : request });
    }
    return { holders, waiters };
  }

  override lookAround(): void {
    super.lookAround();
    if (!this.isLease) checkIntact(this.shared);
  }

  timeoutError(session: Session, timeout: number): Error {
    const { kind } = this.shared.shape;
    const { holders, waiters } = this.readOthers();
    const describe = (user: LockUser): [number, string] => [user.threadId, purpose(kind, user.session)];
    const cause = this.blame(holders.map(describe), waiters.map(describe));
    return timedOut(timeout, `the ${kind}${purpose(kind, session)}`, cause);
  }

  protected step(): void {
    const { state, waiters, shared } = this;
    const { engine } = this;
    const next = waiters?.all.first?.request;
    if (waiters !== undefined) this.memory.store(shared.cells.waitingIn(state.slot), waiters.all.size);
    if (state.holds > 0) engine.reserve(this.hasWaiterAgainst(state.session as Session));

    if (engine.pending !== undefined) {
      if (!waiters?.groups.has(engine.pending)) engine.withdraw();
    } else if (next === undefined) {
      engine.reserve(false);
    } else if (state.holds === 0) {
      engine.startEntering(next, this.arrival(next));
    } else if (this.isHolding(next)) {
      if (engine.mayShare(next)) this.admit(next);
      else engine.startSharing(next, this.arrival(next));
    }
    this.rest(this.isBusy);
  }

  protected newHold(told: number): Hold {
    return new ThreadHold(this, told);
  }

  /** While holding: one more hold of the same session, which ends with `releaseHold` too. */
  protected addHold(): void {
    this.state.idleLease = NO_LEASE;
    this.state.holds++;
    this.inCharge.rest(true);
  }

  protected recover(slot: number, threadId: number): void {
    this.engineOf(slot).recover(threadId);
  }

  protected forgetSlot(): void {
    this.ownEngine = undefined;
  }

  protected override abandonStep(): void {
    if (this.state.holds === 0) this.engine.abandonEntry();
  }

  protected failWaiters(reason: unknown): void {
    this.waiters?.failAll(reason);
  }

  /** The fast path. It and the release only just fit V8's budget for inlining, so whatever is rare has its own method. */
  private resume(session: Session): boolean {
    const { state } = this;
    if (state.idleLease === NO_LEASE || this.closings !== state.closings || this.hasMissedDeath()) return false;
    if (session !== state.session && !this.changeSession(state, session)) return false;
    if (!resumeLease(this.memory, state.word, state.idleLease)) return false;
    state.holds = 1;
    return true;
  }

  private changeSession(state: SideState, session: Session): boolean {
    if (state.holds > 0 || !(state.idleLease & SOLE)) return false;
    const key = shortKeyOf(session);
    if (key === undefined) return this.changeToLongSession(session);
    this.memory.store(state.sessionCell, key);
    state.session = session;
    return true;
  }

  private changeToLongSession(session: Session): boolean {
    if (!isNameable(session)) return false;
    (this.engine as LeaseEngine).publish(session);
    return true;
  }

  private get engine(): Engine {
    if (this.ownEngine?.slot !== this.state.slot) this.ownEngine = this.engineOf(this.takeSlot());
    return this.ownEngine;
  }

  private engineOf(slot: number): Engine {
    return new (this.isLease ? LeaseEngine : PublishedEngine)(this.shared, slot, this.state);
  }

  private get isAwaited(): boolean {
    return this.waiters?.all.head !== undefined || this.ownEngine?.pending !== undefined;
  }

  private get isBusy(): boolean {
    return this.isAwaited || (this.state.holds > 0 && this.state.idleLease === NO_LEASE);
  }

  private isHolding(session: Session): boolean {
    return this.state.holds > 0 && session === this.state.session && session !== EXCLUSIVE;
  }

  /** Whether some async request could not hold the lock together with `session`. */
  private hasWaiterAgainst(session: Session): boolean {
    const groups = this.waiters?.groups;
    return groups !== undefined && groups.size > (session !== EXCLUSIVE && groups.has(session) ? 1 : 0);
  }

  private check(session: Session, options: WaitOptions | undefined): void {
    checkSession(session);
    if (options !== undefined) checkWaitOptions(options);
    if (!this.isLease) checkServable(this.shared.shape, session, options);
    throwIfAborted(options);
    this.lookAround();
  }

  /** The engine is inside for `session`. Returns the damage that the new hold is told of. */
  private countHold(session: Session): number {
    const { state, engine } = this;
    const told = this.readDamage();
    const isSimple = state.holds === 0 && !isDamaged(told) && !state.isLeaving && !this.isAwaited;
    state.idleLease = isSimple ? engine.idleLease() : NO_LEASE;
    if (state.idleLease !== NO_LEASE) {
      const cells = this.shared.cells.own as LeaseCells;
      state.word = cells.word(state.slot);
      state.sessionCell = cells.session(state.slot);
    }
    state.session = session;
    state.holds++;
    this.rest(this.isBusy);
    return told;
  }

  /** Enters for the thread's first hold, at once if there is no deadline. Undefined if it did not. */
  private enter(session: Session, deadline: number | undefined, maySpin = false): number | undefined {
    const { engine, isAwaited } = this;
    // A claim looks like a lease, so one that is cut short must never be resumed.
    this.state.idleLease = NO_LEASE;
    if (isAwaited) this.serveSoon();
    try {
      if (deadline === undefined) return engine.tryEnter(session, maySpin) ? this.countHold(session) : undefined;
      const entered = isAwaited
        ? engine.enterAhead(session, deadline, !this.hasWaiterAgainst(session))
        : engine.enter(session, deadline);
      return entered ? this.countHold(session) : undefined;
    } catch (error) {
      engine.abandonEntry();
      throw error;
    }
  }

  private attempt(session: Session, maySpin: boolean): Hold | null {
    if (this.state.holds > 0) {
      const mayJoin = this.isHolding(session) && !this.hasWaiterAgainst(session) && this.engine.mayShare(session);
      return mayJoin ? this.newHold(this.countHold(session)) : null;
    }
    const told = this.isAwaited ? undefined : this.enter(session, undefined, maySpin);
    return told === undefined ? null : this.newHold(told);
  }

  private block(session: Session, options: WaitOptions | undefined): number {
    const side = this.open();
    if (side !== this) return side.block(session, options);
    this.check(session, options);
    if (!canBlock) throw cannotBlock();
    const { state } = this;
    if (state.holds > 0) {
      if (this.isHolding(session)) return this.countHold(session);
      const { kind } = this.shared.shape;
      throw deadlock(`the ${kind}${purpose(kind, state.session as Session)}`, purpose(kind, session));
    }
    if (options !== undefined && this.resume(session)) return UNDAMAGED;
    const told = this.enter(session, deadlineAfter(options?.timeout));
    if (told === undefined) throw this.timeoutError(session, options?.timeout as number);
    return told;
  }

  private enqueue(session: Session, options: WaitOptions | undefined): Hold | Promise<Hold> {
    this.check(session, options);
    if (options !== undefined && this.resume(session)) return this.newHold(UNDAMAGED);
    const triesOnce = options?.timeout === 0;
    this.takeSlot();
    // Without leases a failed try is a whole passage wasted, and may block for a moment.
    const hold = (triesOnce || this.isLease) && this.attempt(session, !triesOnce);
    if (hold) return hold;
    if (triesOnce) throw this.timeoutError(session, 0);

    this.waiters ??= new WaitList(this);
    const waiter = this.waiters.add(session, options);
    waiter.join(session);
    this.state.idleLease = NO_LEASE;
    this.rest(true);
    this.serve();
    return waiter.promise;
  }

  private arrival(session: Session): Arrival {
    return (isMet, error) => {
      if (error !== undefined) this.failWaiters(error);
      if (isMet) this.admit(session);
      else this.serve();
    };
  }

  /** Gives a hold to all the waiters of a session, or to the oldest exclusive one. */
  private admit(session: Session): void {
    const group = this.waiters?.groups.get(session);
    try {
      for (let waiter = group?.first; waiter !== undefined; waiter = session === EXCLUSIVE ? undefined : group?.first) {
        waiter.succeed(this.newHold(this.countHold(session)));
      }
    } catch (error) {
      this.failWaiters(error);
    }
    // An algorithm that cannot back out may enter for waiters who have gone.
    if (this.state.holds === 0) this.engine.exit();
    this.serve();
  }

  private wakeWatchers(): void {
    (this.engine as LeaseEngine).lease.neighbours.wakeWatchers();
  }

  private exit(): void {
    if (--this.state.holds > 0) return;
    const side = this.inCharge;
    const { engine } = side;
    engine.exit();
    if (side.isAwaited) {
      side.serveSoon();
    } else {
      engine.reserve(false);
      side.rest(false);
    }
  }

  private readOthers(): LockState {
    return readUsers(this.shared, this.state.slot, (slot) => this.engineOf(slot).occupant());
  }
}
