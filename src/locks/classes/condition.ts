import type { Hold, LockHandle, ThreadOptions, WaitOptions } from "../calls/types.js";
import { plainShape } from "../engines/shape.js";
import { ConditionSide } from "../side/condition-side.js";
import { attach, Lock, sideFor } from "./lock.js";

/**
 * A condition variable, for the hold of a `Mutex`. No notification is lost to a waiter that gives up or dies: another is
 * woken in its place. What a waiter wants may be gone by the time that it has the lock again, so wait in a loop.
 */
export class Condition extends Lock<"Condition"> {
  /** @internal */
  declare protected readonly side: ConditionSide;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options: ThreadOptions = {}) {
    super(sideFor(options, ConditionSide, () => plainShape("Condition", options, [], 1)));
  }

  /**
   * The condition that `handle` stands for, in any thread.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"Condition">): Condition {
    return new Condition(attach(handle, "Condition", ConditionSide));
  }

  /**
   * Gives the lock up, waits to be notified, and takes the lock back before it settles, also on a timeout or an abort.
   * `hold.abandoned` is true afterwards if a holder died meanwhile.
   */
  async wait(hold: Hold, options?: WaitOptions): Promise<void> {
    await this.side.open().wait(hold, options);
  }

  /** The same, blocking. */
  waitSync(hold: Hold, options?: WaitOptions): void {
    this.side.open().waitSync(hold, options);
  }

  /** Wakes one waiter, if there is one. The caller need not hold the lock. */
  notifyOne(): void {
    this.side.open().notify("notifyOne");
  }

  /** Wakes all that are waiting now. */
  notifyAll(): void {
    this.side.open().notify("notifyAll");
  }
}
