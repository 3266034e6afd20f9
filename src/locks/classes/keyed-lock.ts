import { checkCount } from "../calls/options.js";
import type { Hold, Key, KeyedState, KeyOptions, LockHandle, ThreadOptions } from "../calls/types.js";
import { plainShape, type Shape } from "../engines/shape.js";
import { KeyedSide } from "../side/keyed-side.js";
import { attach, Lock, sideFor } from "./lock.js";

const DEFAULT_KEYS = 512;
const MOST_KEYS = 2 ** 17;

export interface KeyedLockOptions extends ThreadOptions {
  /** How many keys may be held, awaited or abandoned at once. Requests beyond that wait for room. Default 512. */
  maxKeys?: number | undefined;
}

function shapeOf(options: KeyedLockOptions = {}): Shape {
  const shape = plainShape("KeyedLock", options, ["maxKeys"], DEFAULT_KEYS);
  const { maxKeys: size = DEFAULT_KEYS } = options;
  checkCount("maxKeys", size, MOST_KEYS);
  return { ...shape, size };
}

/**
 * A lock for each key, which exists only while it is held, awaited or abandoned. Different keys never conflict. An array
 * of keys is taken all or nothing, and two arrays never deadlock, in whatever order. Not re-entrant.
 */
export class KeyedLock extends Lock<"KeyedLock"> {
  /** @internal */
  declare protected readonly side: KeyedSide;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options?: KeyedLockOptions) {
    super(sideFor(options, KeyedSide, () => shapeOf(options)));
  }

  /**
   * The lock that `handle` stands for, in any thread.
   * @throws `TypeError` for a handle of another kind of lock or of another layout version.
   */
  static from(handle: LockHandle<"KeyedLock">): KeyedLock {
    return new KeyedLock(attach(handle, "KeyedLock", KeyedSide));
  }

  /** Waits without blocking the event loop. Rejects with `ERR_LOCK_TIMEOUT`, `ERR_LOCK_TOO_MANY_KEYS` or `signal.reason`. */
  acquire(keys: Key | readonly Key[], options?: KeyOptions): Promise<Hold> {
    return this.side.acquire(keys, options);
  }

  /**
   * Blocks the thread.
   * @throws `ERR_LOCK_DEADLOCK` if the thread's own holds are in the way, or `ERR_LOCK_TIMEOUT`.
   */
  acquireSync(keys: Key | readonly Key[], options?: KeyOptions): Hold {
    return this.side.acquireSync(keys, options);
  }

  /** A hold, or `null` if that would mean waiting. */
  tryAcquire(keys: Key | readonly Key[], options?: KeyOptions): Hold | null {
    return this.side.tryAcquire(keys, options);
  }

  /** `acquire`, then `fn`, and a release when its result has settled. */
  run<T>(keys: Key | readonly Key[], fn: (hold: Hold) => T | PromiseLike<T>, options?: KeyOptions): Promise<T> {
    return this.side.run(keys, fn, options);
  }

  /**
   * `acquireSync`, then `fn`, and a release however that ends.
   * @throws `TypeError` if `fn` returns a promise.
   */
  runSync<T>(keys: Key | readonly Key[], fn: (hold: Hold) => T, options?: KeyOptions): T {
    return this.side.runSync(keys, fn, options);
  }

  /** Who holds and who waits for each key, and which keys are abandoned. */
  inspect(): KeyedState {
    return this.side.open().inspect();
  }
}
