import { acquire, opened, run, runSync } from "./calls.js";
import type { Hold } from "./hold.js";
import { attachmentFor, Lock, wrapping } from "./lock.js";
import { registry } from "./registry.js";
import { EXCLUSIVE } from "./session.js";
import type { Lockable, LockHandle, LockOptions, WaitOptions } from "./types.js";

/** A lock with one hold at a time, among all threads and async tasks. Not re-entrant. */
export class Mutex extends Lock<"Mutex"> implements Lockable {
  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    super(attachmentFor("Mutex", options));
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"Mutex">): Mutex {
    return new Mutex(wrapping(registry.attach(handle, "Mutex")));
  }

  acquire(options?: WaitOptions): Promise<Hold> {
    return acquire(this.attachment, EXCLUSIVE, options);
  }

  acquireSync(options?: WaitOptions): Hold {
    return opened(this.attachment).acquireSync(EXCLUSIVE, options);
  }

  tryAcquire(): Hold | null {
    return opened(this.attachment).tryAcquire(EXCLUSIVE);
  }

  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return run(this.attachment, EXCLUSIVE, fn, options);
  }

  runSync<T>(fn: (hold: Hold) => T, options?: WaitOptions): T {
    return runSync(this.attachment, EXCLUSIVE, fn, options);
  }
}
