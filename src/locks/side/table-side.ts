import { type AtomicsMemory, TURN } from "../../memory/atomics-memory.js";
import type { Memory } from "../../memory/memory.js";
import { canBlock, deadlineAfter, NEVER, now } from "../../platform/time.js";
import { type BoardCells, type Company, NO_WISH } from "../../protocols/board.js";
import { type Hopeless, isHopeless, type Rows, type Standing, type Table } from "../../protocols/table.js";
import { cannotBlock } from "../calls/failures.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import { GuardEngine } from "../engines/guard.js";
import { isStalled, Punctuality } from "../engines/punctuality.js";
import { type HoldOwner, ThreadHold, UNKNOWN_DAMAGE } from "./hold.js";
import { HoldingSide } from "./holding-side.js";
import { Lookout } from "./lookout.js";
import { type QueueOwner, TableQueue } from "./table-queue.js";
import { Taken } from "./taken.js";

/** How long a call blocks for the guard, in ms. A try must not fail just because the guard's holder has lost its core. */
const PATIENCE_OF_A_TRY = 250;
const PATIENCE_OF_AN_ASYNC_CALL = 0.01;

const NEWCOMER: Standing = { wish: NO_WISH, mayJump: false, defersToAll: false };

/** All that works through one slot. */
interface Tools<Request> {
  readonly guard: GuardEngine;
  readonly memory: AtomicsMemory;
  readonly table: Table<Request>;
  readonly punctuality: Punctuality;
  readonly lookout: Lookout<Request>;
}

/**
 * The side of a `KeyedLock` or a `Semaphore`. Async requests are served whenever the thread releases something,
 * or its `Lookout` calls.
 */
export abstract class TableSide<Input, Request, Cells extends { readonly board: BoardCells }>
  extends HoldingSide<Input, Cells>
  implements QueueOwner<Request>
{
  protected queue: TableQueue<Request> | undefined = undefined;
  private ownTools: Tools<Request> | undefined = undefined;

  /** Checks the arguments of a call. */
  abstract parse(input: Input, options: WaitOptions | undefined): Request;
  abstract timeoutError(request: Request, timeout: number): Error;
  abstract hopelessError(request: Request, why: Hopeless): Error;
  protected abstract newTable(memory: Memory, company: Company): Table<Request>;
  /** A cheaper way in, tried without the guard and then with it, unless async requests of this thread are waiting. */
  protected abstract takeShortcut(table: Table<Request>, request: Request, isGuarded: boolean): Hold | undefined;
  /** The same without the guard, for a call with no options. `input` has not been checked. */
  protected abstract takeShortcutFor(table: Table<Request>, input: Input): Hold | undefined;

  request(input: Input, options: WaitOptions | undefined): Hold | Promise<Hold> {
    return this.resume(input, options) ?? this.open().enqueue(input, options);
  }

  tryAcquire(input: Input, options?: WaitOptions): Hold | null {
    const side = this.open();
    return side.attempt(side.check(input, options), PATIENCE_OF_A_TRY) ?? null;
  }

  acquireSync(input: Input, options: WaitOptions | undefined): Hold {
    return (canBlock && this.resume(input, options)) || this.open().block(input, options);
  }

  grant(request: Request, rows: Rows): Hold {
    const taken = new Taken(this, request, rows);
    return this.newHold(taken, taken.damage);
  }

  release(request: Request, rows: Rows): void {
    this.table.release(request, rows);
    this.countRelease(rows);
  }

  protected get table(): Table<Request> {
    return this.inCharge.tools.table;
  }

  protected newHold(owner: HoldOwner, damage: number): Hold {
    this.state.holds++;
    return new ThreadHold(owner, this.isUnsure ? UNKNOWN_DAMAGE : damage);
  }

  protected countRelease(rows: Rows): void {
    const side = this.inCharge;
    const { queue, state } = side;
    state.holds--;
    if (state.busySide === undefined) {
      side.rest(false);
    } else if (queue?.waitsForRoom || queue?.waitsFor(rows)) {
      queue.noteChange(rows);
      side.tools.punctuality.comesAtOnce();
      side.serveSoon();
    }
  }

  protected step(): void {
    const { queue } = this;
    const { guard } = this.tools;
    this.lookAround();
    queue?.dropStaleWishes();
    if (queue === undefined || queue.size === 0) this.stopWaiting();
    else {
      guard.startEntering((entered, error) => {
        if (error !== undefined) queue.failAll(error);
        if (entered) this.admit(queue);
        else this.serveSoon();
      });
    }
  }

  protected recover(slot: number): void {
    new GuardEngine(this.shared, slot).reset();
    this.tableOn(this.shared.memory, slot).recover();
  }

  protected override abandonStep(): void {
    this.tools.guard.reset();
  }

  protected failWaiters(reason: unknown): void {
    this.queue?.failAll(reason);
  }

  protected tableOn(memory: Memory, me: number): Table<Request> {
    const { shared } = this;
    const count = (): number => memory.load(shared.cells.slots.used);
    return this.newTable(memory, { me, count, isStalled: (slot) => isStalled(shared, slot) });
  }

  protected forgetSlot(): void {
    this.ownTools = undefined;
    this.queue = undefined;
  }

  private get tools(): Tools<Request> {
    const slot = this.takeSlot();
    if (this.ownTools?.guard.slot !== slot) {
      this.forgetSlot();
      this.ownTools = this.toolsFor(slot);
    }
    return this.ownTools;
  }

  private toolsFor(slot: number): Tools<Request> {
    const { shared } = this;
    const memory = shared.newMemory();
    const punctuality = new Punctuality(shared, slot, shared.cells.more.board.doorbell(slot));
    const lookout = new Lookout<Request>(punctuality, {
      newMemory: () => shared.newMemory(),
      boardOn: (other) => this.tableOn(other, slot).board,
      serve: () => this.serve(),
      serveSoon: () => this.serveSoon(),
    });
    return { guard: new GuardEngine(shared, slot), memory, table: this.tableOn(memory, slot), punctuality, lookout };
  }

  private get blockingStanding(): Standing {
    return { wish: NO_WISH, mayJump: this.state.holds > 0, defersToAll: (this.queue?.size ?? 0) > 0 };
  }

  /** The fast path, which builds no request. */
  private resume(input: Input, options: WaitOptions | undefined): Hold | undefined {
    const { state, ownTools } = this;
    const isReady = this.isOpen && !state.isForgotten && state.busySide === undefined && !this.hasMissedDeath();
    if (options !== undefined || !isReady || ownTools?.guard.slot !== state.slot) return undefined;
    return this.takeShortcutFor(ownTools.table, input);
  }

  private enqueue(input: Input, options: WaitOptions | undefined): Hold | Promise<Hold> {
    const request = this.check(input, options);
    const triesOnce = options?.timeout === 0;
    const isBehindOthers = !triesOnce && this.queue?.waitsForRoom;
    const hold = !isBehindOthers && this.attempt(request, triesOnce ? PATIENCE_OF_A_TRY : PATIENCE_OF_AN_ASYNC_CALL);
    if (hold) return hold;
    if (triesOnce) throw this.timeoutError(request, 0);

    this.queue ??= new TableQueue(this.tools.table, this);
    const promise = this.queue.add(request, options);
    this.rest(true);
    if (!isBehindOthers) this.serve();
    return promise;
  }

  private check(input: Input, options: WaitOptions | undefined): Request {
    const request = this.parse(input, options);
    this.lookAround();
    return request;
  }

  /** One try as a newcomer. A blocking call goes ahead of its thread's async requests, and no other does. */
  private attempt(request: Request, patience: number, isBlocking = false): Hold | undefined {
    const { guard, table } = this.tools;
    const { queue } = this;
    const isAlone = this.state.busySide === undefined;
    let hold = isAlone ? this.takeShortcut(table, request, false) : undefined;
    if (hold !== undefined || !guard.enter(patience)) return hold;
    try {
      hold = isAlone ? this.takeShortcut(table, request, true) : undefined;
      if (hold !== undefined) return hold;
      if (!isBlocking && queue?.waitsForRoom) {
        queue.findRows();
        this.serveSoon();
        if (queue.waitsForRoom) return undefined;
      }
      const standing = isBlocking ? this.blockingStanding : NEWCOMER;
      const rows = table.findRows(request, standing);
      if (isHopeless(rows)) throw this.hopelessError(request, rows);
      const mayTake = typeof rows !== "string" && (isBlocking || !queue?.waitsFor(rows));
      return mayTake && table.take(request, rows, standing) === undefined ? this.grant(request, rows) : undefined;
    } finally {
      guard.exit();
    }
  }

  private block(input: Input, options: WaitOptions | undefined): Hold {
    const request = this.check(input, options);
    if (!canBlock) throw cannotBlock();
    const timeout = options?.timeout ?? NEVER;
    const deadline = deadlineAfter(timeout);
    const patience = Math.max(timeout, PATIENCE_OF_A_TRY);
    let hold = this.attempt(request, patience, true);
    if (hold !== undefined) return hold;
    const { memory } = this.tools;
    memory.begin(deadline);
    while (hold === undefined && !memory.abortRequested() && memory.spin())
      hold = this.attempt(request, patience, true);
    hold ??= memory.abortRequested() ? undefined : this.wait(request, deadline);
    if (hold === undefined) throw this.timeoutError(request, timeout);
    return hold;
  }

  /** Async requests cannot run while their thread blocks, so they step back until it has finished. */
  private wait(request: Request, deadline: number): Hold | undefined {
    const { guard, table, punctuality } = this.tools;
    const { queue } = this;
    queue?.stepBack();
    punctuality.waitsBlocking();
    try {
      const entry = { enter: () => guard.enter(deadline - now()), exit: () => guard.exit() };
      const ending = table.wait(request, table.board.drawTicket(), this.blockingStanding, entry);
      if (isHopeless(ending)) throw this.hopelessError(request, ending);
      this.lookAround();
      return ending === "gave up" ? undefined : this.grant(request, ending);
    } catch (error) {
      guard.reset();
      for (let row = 0; row < table.board.cells.rows; row++) table.dropWish(row);
      throw error;
    } finally {
      if (queue?.waitsForRoom) this.stepForward(queue);
    }
  }

  /** At once, so that they are first in line when the blocking call's hold ends. */
  private stepForward(queue: TableQueue<Request>): void {
    const { guard, punctuality } = this.tools;
    this.serveSoon();
    if (!guard.enter(TURN)) return;
    punctuality.waitsAsync();
    queue.findRows();
    guard.exit();
    punctuality.comesAtOnce();
  }

  /** Under the guard, which it gives up. */
  private admit(queue: TableQueue<Request>): void {
    const { guard, table, punctuality, lookout } = this.tools;
    const waiting = queue.size;
    try {
      punctuality.hasCome();
      if (table.board.listen()) {
        queue.noteChangeEverywhere();
        lookout.noteRing();
      }
      queue.admit();
      guard.exit();
      if (queue.size > 0) lookout.watch(queue);
    } catch (error) {
      this.abandonStep();
      queue.failAll(error);
    }
    if (queue.size < waiting) punctuality.hasMovedOn();
    if (queue.size === 0) this.serve();
  }

  private stopWaiting(): void {
    const { guard, lookout } = this.tools;
    this.queue?.forgetLooks();
    lookout.stop();
    guard.withdraw();
    this.rest(false);
  }
}
