import { acquire, opened, run, runSync } from "./calls.js";
import type { Hold } from "./hold.js";
import { attachmentFor, Lock, wrapping } from "./lock.js";
import { registry } from "./registry.js";
import type { Session } from "./session.js";
import type { LockHandle, LockOptions, WaitOptions } from "./types.js";

/**
 * A lock that any number of threads and async tasks may hold at once, as long as all ask for the same session.
 *
 * With the default algorithm, a waiter may be overtaken for about a millisecond. Then the lock passes to the session
 * that has waited longest, and all its waiters enter together.
 */
export class GroupMutex extends Lock<"GroupMutex"> {
  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    super(attachmentFor("GroupMutex", options));
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"GroupMutex">): GroupMutex {
    return new GroupMutex(wrapping(registry.attach(handle, "GroupMutex")));
  }

  /** Waits without blocking the event loop. Not re-entrant. Rejects with `ERR_LOCK_TIMEOUT` or `signal.reason`. */
  acquire(session: Session, options?: WaitOptions): Promise<Hold> {
    return acquire(this.attachment, session, options);
  }

  /**
   * Blocks the thread. Joins at once if the thread already holds `session`.
   * @throws `ERR_LOCK_DEADLOCK` if it holds another, or `ERR_LOCK_TIMEOUT`.
   */
  acquireSync(session: Session, options?: WaitOptions): Hold {
    return opened(this.attachment).acquireSync(session, options);
  }

  /** A hold, or `null` if that would mean waiting. */
  tryAcquire(session: Session): Hold | null {
    return opened(this.attachment).tryAcquire(session);
  }

  /** `acquire`, then `fn`, and a release when its result has settled. */
  run<T>(session: Session, fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return run(this.attachment, session, fn, options);
  }

  /**
   * `acquireSync`, then `fn`, and a release however that ends.
   * @throws `TypeError` if `fn` returns a promise.
   */
  runSync<T>(session: Session, fn: (hold: Hold) => T, options?: WaitOptions): T {
    return runSync(this.attachment, session, fn, options);
  }
}
