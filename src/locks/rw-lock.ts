import { acquire, opened, run, runSync } from "./calls.js";
import type { Hold } from "./hold.js";
import { attachmentFor, hide, Lock, wrapping } from "./lock.js";
import { type Attachment, registry } from "./registry.js";
import { EXCLUSIVE, READ, type Session } from "./session.js";
import type { Lockable, LockHandle, LockOptions, WaitOptions } from "./types.js";

class Side implements Lockable {
  declare private readonly attachment: Attachment;
  declare private readonly session: Session;

  constructor(attachment: Attachment, session: Session) {
    hide(this, { attachment, session });
  }

  acquire(options?: WaitOptions): Promise<Hold> {
    return acquire(this.attachment, this.session, options);
  }

  acquireSync(options?: WaitOptions): Hold {
    return opened(this.attachment).acquireSync(this.session, options);
  }

  tryAcquire(): Hold | null {
    return opened(this.attachment).tryAcquire(this.session);
  }

  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    return run(this.attachment, this.session, fn, options);
  }

  runSync<T>(fn: (hold: Hold) => T, options?: WaitOptions): T {
    return runSync(this.attachment, this.session, fn, options);
  }
}

/** A lock for any number of readers or one writer. Neither side starves the other. A hold cannot be upgraded. */
export class RwLock extends Lock<"RwLock"> {
  /** Shared with other readers. A reader that dies does not make the lock `abandoned`. */
  readonly read: Lockable;
  /** Shared with nobody. */
  readonly write: Lockable;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: LockOptions) {
    const attachment = attachmentFor("RwLock", options);
    super(attachment);
    this.read = new Side(attachment, READ);
    this.write = new Side(attachment, EXCLUSIVE);
  }

  /**
   * The lock that `handle` stands for, in any thread. Cheap enough to call once for each task.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"RwLock">): RwLock {
    return new RwLock(wrapping(registry.attach(handle, "RwLock")));
  }
}
