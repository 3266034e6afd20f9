import { AsyncMemory } from "../../memory/async-memory.js";
import type { Memory } from "../../memory/memory.js";
import { canBlock, deadlineAfter } from "../../platform/time.js";
import { declareNotices, type NoticeCells, Notices } from "../../protocols/notices.js";
import { cannotBlock, timedOut } from "../calls/failures.js";
import { checkWaitOptions, throwIfAborted } from "../calls/options.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import type { HandleData } from "../engines/handle.js";
import type { Shape } from "../engines/shape.js";
import { Spinner } from "../engines/spinner.js";
import { ParkedHold } from "./parked-hold.js";
import { Side } from "./side.js";
import { WaitList, type WaitListOwner } from "./wait-list.js";

/** An async wait. */
interface Wait {
  readonly ticket: number;
  isNotified: boolean;
}

/**
 * The side of a `Condition`. Shared memory only counts a thread's waits and notices, and here each notice goes to the
 * oldest wait. A wait counts as a hold until it returns, since it needs the slot for as long.
 */
export class ConditionSide extends Side<NoticeCells> implements WaitListOwner<Wait> {
  private readonly notices = this.noticesOn(this.shared.memory);
  private readonly waiters = new WaitList<Wait, void>(this);
  private readonly spinner = new Spinner();
  /** The count of notices that have been dealt with. */
  private seen = 0;
  /** Waits that have failed, and still count as open. */
  private failed = 0;
  private sleeping: AsyncMemory | undefined = undefined;

  constructor(shape: Shape, handle: HandleData | undefined) {
    super(shape, handle, declareNotices);
  }

  async wait(hold: Hold, options: WaitOptions | undefined): Promise<void> {
    const parked = this.check(hold, options);
    const wait = { ticket: this.notices.drawTicket(), isNotified: false };
    const waiter = this.waiters.add(wait, options);
    this.begin(wait.ticket, parked);
    if (options?.timeout === 0) waiter.fail(this.timeoutError(wait, 0));
    else this.spinForNotice(true);
    this.serve();
    let isUsed = false;
    try {
      await waiter.promise.finally(() => parked.takeBack());
      isUsed = true;
    } finally {
      this.end(wait.isNotified, isUsed);
    }
  }

  waitSync(hold: Hold, options: WaitOptions | undefined): void {
    const parked = this.check(hold, options);
    if (!canBlock) throw cannotBlock();
    const { notices, state } = this;
    // The next notice is this call's, since no async wait can use one while the thread blocks.
    this.handOut();
    this.begin(notices.drawTicket(), parked);
    let isNotified = false;
    let isUsed = false;
    try {
      try {
        this.shared.memory.begin(deadlineAfter(options?.timeout));
        if (options?.timeout === 0 || !this.spinForNotice(false)) notices.sleep(state.slot, this.seen);
      } finally {
        isNotified = !notices.withdraw(state.slot, this.seen);
        this.seen = (this.seen + 1) | 0;
        parked.takeBackSync();
      }
      isUsed = true;
    } finally {
      this.end(isNotified, isUsed);
    }
    if (!isNotified) throw this.timeoutError(undefined, options?.timeout as number);
  }

  notify(which: "notifyOne" | "notifyAll"): void {
    this.lookAround();
    this.notices[which]();
    if (this.waiters.all.size > 0) this.serveSoon();
  }

  timeoutError(_: Wait | undefined, timeout: number): Error {
    return timedOut(timeout, "the Condition to be notified", "");
  }

  onFailure(): void {
    this.failed++;
  }

  protected step(): void {
    this.handOut();
    if (this.waiters.all.size === 0) this.sleeping?.giveUp();
    else if (this.sleeping === undefined) this.sleep();
    this.rest(this.state.holds > 0);
  }

  protected recover(slot: number): void {
    this.notices.recover(slot);
  }

  protected forgetSlot(): void {}

  protected failWaiters(reason: unknown): void {
    this.waiters.failAll(reason);
  }

  /** True if one came. To be woken costs far more than that, and most of all through the event loop. */
  private spinForNotice(isAsync: boolean): boolean {
    return this.spinner.outlasts(() => this.notices.notified(this.state.slot) === this.seen, isAsync);
  }

  private noticesOn(memory: Memory): Notices {
    const { more, slots } = this.shared.cells;
    return new Notices(memory, more, () => memory.load(slots.used));
  }

  private check(hold: Hold, options: WaitOptions | undefined): ParkedHold {
    const parked = new ParkedHold(hold);
    if (options !== undefined) checkWaitOptions(options);
    throwIfAborted(options);
    this.lookAround();
    const slot = this.takeSlot();
    if (this.state.holds === 0) this.seen = this.notices.notified(slot);
    return parked;
  }

  /** The wait is counted before the mutex goes, so whoever takes that next and notifies will find it. */
  private begin(ticket: number, parked: ParkedHold): void {
    const { notices, state } = this;
    notices.setTicket(state.slot, this.waiters.all.first?.request.ticket ?? ticket);
    notices.open(state.slot);
    state.holds++;
    this.rest(true);
    parked.park();
  }

  private end(isNotified: boolean, isUsed: boolean): void {
    const { notices, state } = this;
    if (isNotified && isUsed) notices.close(state.slot);
    else if (isNotified) notices.passOn(state.slot);
    state.holds--;
    this.serve();
  }

  /** Deals with each new notice, and withdraws each failed wait. A notice that only failed waits are left for is passed on. */
  private handOut(): void {
    const { notices, waiters } = this;
    const { slot } = this.state;
    if (this.state.holds === 0) return;
    while (this.failed > 0 || notices.notified(slot) !== this.seen) {
      const waiter = waiters.all.first;
      if (this.failed > 0 && notices.withdraw(slot, this.seen)) {
        this.failed--;
      } else if (waiter === undefined) {
        this.failed--;
        notices.passOn(slot);
      } else {
        waiter.request.isNotified = true;
        waiter.succeed();
      }
      this.seen = (this.seen + 1) | 0;
    }
    if (waiters.all.first !== undefined) notices.setTicket(slot, waiters.all.first.request.ticket);
  }

  private sleep(): void {
    const memory = new AsyncMemory(this.shared.newMemory());
    const notices = this.noticesOn(memory);
    const { seen, state } = this;
    this.sleeping = memory;
    memory.start(
      () => notices.sleep(state.slot, seen),
      (isNotified, error) => {
        this.sleeping = undefined;
        if (error !== undefined) this.failWaiters(error);
        if (isNotified || error !== undefined) this.serve();
      },
    );
  }
}
