import { EXCLUSIVE, READ, type Session } from "../calls/session.js";
import type { FromOptions, Hold, Lockable, LockHandle, LockOptions, LockState, WaitOptions } from "../calls/types.js";
import { lockShape } from "../engines/shape.js";
import { LockSide } from "../side/lock-side.js";
import { attach, hide, Lock, sideFor } from "./lock.js";

class Way implements Lockable {
  declare private readonly side: LockSide;
  declare private readonly session: Session;

  constructor(side: LockSide, session: Session) {
    hide(this, { side, session });
  }

  acquire(options?: WaitOptions): Promise<Hold> {
    return this.side.acquire(this.session, options);
  }

  acquireSync(options?: WaitOptions): Hold {
    return this.side.acquireSync(this.session, options);
  }

  tryAcquire(): Hold | null {
    return this.side.tryAcquire(this.session);
  }

  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return this.side.run(this.session, fn, options);
  }

  runSync<T>(fn: (hold: Hold) => T, options?: WaitOptions): T {
    return this.side.runSync(this.session, fn, options);
  }
}

/** A lock for any number of readers or one writer. Neither side starves the other. A hold cannot be upgraded. */
export class RwLock extends Lock<"RwLock"> {
  /** @internal */
  declare protected readonly side: LockSide;

  /** Shared with other readers. A reader that dies does not make the lock `abandoned`. */
  readonly read: Lockable;
  /** Shared with nobody. */
  readonly write: Lockable;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    super(sideFor(options, LockSide, () => lockShape("RwLock", options)));
    this.read = new Way(this.side, READ);
    this.write = new Way(this.side, EXCLUSIVE);
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"RwLock">, options?: FromOptions): RwLock {
    return new RwLock(attach(handle, "RwLock", LockSide, options));
  }

  /** Who holds the lock and who waits for it. */
  inspect(): LockState {
    return this.side.open().inspect();
  }
}
