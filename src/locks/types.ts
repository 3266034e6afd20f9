import type { AlgorithmName } from "../algorithms/catalogue.js";
import type { Hold } from "./hold.js";
import type { Session } from "./session.js";

export type LockKind = "GroupMutex" | "Mutex" | "RwLock";

export interface LockOptions {
  /** How many threads may use the lock at once. A thread takes a slot at its first request. Default 64, at most 1024. */
  maxThreads?: number | undefined;
  /** A name from `algorithms`. Default `"lease"`. */
  algorithm?: AlgorithmName | undefined;
  /** How many sessions exist, for an algorithm that must know. */
  sessions?: number | undefined;
}

export interface WaitOptions {
  /** Milliseconds until `ERR_LOCK_TIMEOUT`. 0 tries once. */
  timeout?: number | undefined;
  /** Ends the wait with `signal.reason`. A blocked thread cannot see it change, so a blocking call checks it once. */
  signal?: AbortSignal | undefined;
}

declare const opaque: unique symbol;

/** A lock in transit between threads. It survives structured clone; give it to `from`. */
export interface LockHandle<Kind extends LockKind = LockKind> {
  readonly [opaque]: Kind;
}

export interface LockUser {
  /** As in `worker_threads`. A browser's threads have none, and get a random one. */
  threadId: number;
  session: Session;
}

/** A snapshot for people to read. It may be out of date by the time that it is returned. */
export interface LockState {
  /** One entry for each thread that holds the lock. */
  holders: LockUser[];
  /** Every request of the calling thread, and the oldest one of each other thread. */
  waiters: LockUser[];
}

/** The part of a `Worker` that `watch` uses. */
export interface WatchableWorker {
  readonly threadId: number;
  once(event: "exit", listener: () => void): unknown;
}

/** A `Worker`, or a pool that lists its workers, as piscina and tinypool do. */
export type Watchable = WatchableWorker | { readonly threads: readonly unknown[] };

/** The five ways into a `Mutex`, and into either side of an `RwLock`. */
export interface Lockable {
  /** Waits without blocking the event loop. Rejects with `ERR_LOCK_TIMEOUT` or `signal.reason`. */
  acquire(options?: WaitOptions): Promise<Hold>;
  /**
   * Blocks the thread.
   * @throws `ERR_LOCK_DEADLOCK` if the thread's own hold is in the way, or `ERR_LOCK_TIMEOUT`.
   */
  acquireSync(options?: WaitOptions): Hold;
  /** A hold, or `null` if that would mean waiting. */
  tryAcquire(): Hold | null;
  /** `acquire`, then `fn`, and a release when its result has settled. */
  run<T>(fn: (hold: Hold) => T | PromiseLike<T>, options?: WaitOptions): Promise<T>;
  /**
   * `acquireSync`, then `fn`, and a release however that ends.
   * @throws `TypeError` if `fn` returns a promise.
   */
  runSync<T>(fn: (hold: Hold) => T, options?: WaitOptions): T;
}
