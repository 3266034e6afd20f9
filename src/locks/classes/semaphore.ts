import { checkCount } from "../calls/options.js";
import type { Hold, Lockable, LockHandle, PermitOptions, ThreadOptions } from "../calls/types.js";
import { plainShape, type Shape } from "../engines/shape.js";
import { SemaphoreSide } from "../side/semaphore-side.js";
import { attach, Lock, sideFor } from "./lock.js";

function shapeOf(permits: number, options: ThreadOptions = {}): Shape {
  checkCount("permits", permits, 2 ** 31 - 1);
  return plainShape("Semaphore", options, [], permits);
}

/**
 * A fixed number of permits, shared by all threads and async tasks. Permits belong to a hold, and return when it is
 * released or its thread dies. A large request is not starved by small ones.
 */
export class Semaphore extends Lock<"Semaphore"> implements Lockable {
  /** @internal */
  declare protected readonly side: SemaphoreSide;

  /** @throws `TypeError` or `RangeError` for a bad argument. */
  constructor(permits: number, options?: ThreadOptions) {
    super(sideFor(permits, SemaphoreSide, () => shapeOf(permits, options)));
  }

  /**
   * The semaphore that `handle` stands for, in any thread.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"Semaphore">): Semaphore {
    return new Semaphore(attach(handle, "Semaphore", SemaphoreSide));
  }

  /** How many permits nobody holds. It may be out of date by the time that it is returned. */
  get available(): number {
    return this.side.open().available;
  }

  acquire(options?: PermitOptions): Promise<Hold> {
    return this.side.acquire(undefined, options);
  }

  acquireSync(options?: PermitOptions): Hold {
    return this.side.acquireSync(undefined, options);
  }

  tryAcquire(options?: PermitOptions): Hold | null {
    return this.side.tryAcquire(undefined, options);
  }

  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: PermitOptions): Promise<T> {
    return this.side.run(undefined, fn, options);
  }

  runSync<T>(fn: (hold: Hold) => T, options?: PermitOptions): T {
    return this.side.runSync(undefined, fn, options);
  }
}
