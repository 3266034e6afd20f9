import { EXCLUSIVE } from "../calls/session.js";
import type { FromOptions, Hold, Lockable, LockHandle, LockOptions, LockState, WaitOptions } from "../calls/types.js";
import { lockShape } from "../engines/shape.js";
import { LockSide } from "../side/lock-side.js";
import { attach, Lock, sideFor } from "./lock.js";

/** A lock with one hold at a time, among all threads and async tasks. Not re-entrant. */
export class Mutex extends Lock<"Mutex"> implements Lockable {
  /** @internal */
  declare protected readonly side: LockSide;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    super(sideFor(options, LockSide, () => lockShape("Mutex", options)));
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"Mutex">, options?: FromOptions): Mutex {
    return new Mutex(attach(handle, "Mutex", LockSide, options));
  }

  acquire(options?: WaitOptions): Promise<Hold> {
    return this.side.acquire(EXCLUSIVE, options);
  }

  acquireSync(options?: WaitOptions): Hold {
    return this.side.acquireSync(EXCLUSIVE, options);
  }

  tryAcquire(): Hold | null {
    return this.side.tryAcquire(EXCLUSIVE);
  }

  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return this.side.run(EXCLUSIVE, fn, options);
  }

  runSync<T>(fn: (hold: Hold) => T, options?: WaitOptions): T {
    return this.side.runSync(EXCLUSIVE, fn, options);
  }

  /** Who holds the lock and who waits for it. */
  inspect(): LockState {
    return this.side.open().inspect();
  }
}
