import type { Session } from "../calls/session.js";
import type { FromOptions, GroupHold, LockHandle, LockOptions, LockState, WaitOptions } from "../calls/types.js";
import { lockShape } from "../engines/shape.js";
import { GroupSide } from "../side/group-side.js";
import { attach, Lock, sideFor } from "./lock.js";

/**
 * A lock that any number of threads and async tasks may hold at once, as long as all ask for the same session.
 *
 * With the default algorithm, a waiter may be overtaken for about a millisecond. Then the lock passes to the session
 * that has waited longest, and all its waiters enter together.
 */
export class GroupMutex extends Lock<"GroupMutex"> {
  /** @internal */
  declare protected readonly side: GroupSide;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    super(sideFor(options, GroupSide, () => lockShape("GroupMutex", options)));
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"GroupMutex">, options?: FromOptions): GroupMutex {
    return new GroupMutex(attach(handle, "GroupMutex", GroupSide, options));
  }

  /** Waits without blocking the event loop. Not re-entrant. Rejects with `ERR_LOCK_TIMEOUT` or `signal.reason`. */
  acquire(session: Session, options?: WaitOptions): Promise<GroupHold> {
    return this.side.acquire(session, options) as Promise<GroupHold>;
  }

  /**
   * Blocks the thread. Joins at once if the thread already holds `session`.
   * @throws `ERR_LOCK_DEADLOCK` if it holds another, or `ERR_LOCK_TIMEOUT`.
   */
  acquireSync(session: Session, options?: WaitOptions): GroupHold {
    return this.side.acquireSync(session, options) as GroupHold;
  }

  /** A hold, or `null` if that would mean waiting. */
  tryAcquire(session: Session): GroupHold | null {
    return this.side.tryAcquire(session) as GroupHold | null;
  }

  /** `acquire`, then `fn`, and a release when its result has settled. */
  run<T>(session: Session, fn: (hold: GroupHold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return this.side.run(session, fn, options);
  }

  /**
   * `acquireSync`, then `fn`, and a release however that ends.
   * @throws `TypeError` if `fn` returns a promise.
   */
  runSync<T>(session: Session, fn: (hold: GroupHold) => T, options?: WaitOptions): T {
    return this.side.runSync(session, fn, options);
  }

  /** Who holds the lock and who waits for it. */
  inspect(): LockState {
    return this.side.open().inspect();
  }
}
