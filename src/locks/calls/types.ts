import type { Algorithm } from "../../algorithms/algorithm.js";
import type { AlgorithmName } from "../../algorithms/catalogue.js";
import type { Session } from "./session.js";

export type LockKind = "GroupMutex" | "Mutex" | "RwLock" | "KeyedLock" | "Semaphore" | "Condition";

export interface ThreadOptions {
  /** How many threads may use the lock at once. A thread takes a slot at its first request. Default 64, at most 1024. */
  maxThreads?: number | undefined;
}

export interface LockOptions extends ThreadOptions {
  /** A name from `algorithms`, or an algorithm of your own. Default `"lease"`. */
  algorithm?: AlgorithmName | Algorithm | undefined;
  /** How many sessions exist, for an algorithm that must know. */
  sessions?: number | undefined;
}

export interface FromOptions {
  /** The algorithm of your own that the lock was made with. A handle cannot carry code. */
  algorithm?: AlgorithmName | Algorithm | undefined;
}

export interface WaitOptions {
  /** Milliseconds until `ERR_LOCK_TIMEOUT`. 0 tries once. */
  timeout?: number | undefined;
  /** Ends the wait with `signal.reason`. A blocked thread cannot see it change, so a blocking call checks it once. */
  signal?: Signal | undefined;
}

/** An `AbortSignal`, spelt out so that these types need neither the DOM's nor Node's. */
export interface Signal {
  readonly aborted: boolean;
  readonly reason: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** The right to be in the critical section. Release it, or declare it with `using`. */
export interface Hold extends Disposable {
  /** Ends the hold. A second call does nothing. Like the other methods, it works when taken off the hold. */
  release(): void;
  /** A thread died holding the lock before this hold began, so the data may be half-written. */
  readonly abandoned: boolean;
  /**
   * Says that the data has been repaired: later holds are not `abandoned`, unless another holder has died since this hold
   * began. Does nothing after `release`.
   */
  markConsistent(): void;
}

/** The hold of a `GroupMutex`. */
export interface GroupHold extends Hold {
  /**
   * Sets the resource up for this hold's session, unless it already is. One caller in all threads runs its `fn`, and the
   * others wait for that to end. `previous` is the session that was prepared, or undefined after a failure or a death.
   * Under `EXCLUSIVE`, `fn` always runs and leaves nothing prepared. `options` limit the wait, not `fn`.
   */
  prepare(fn: (previous: Session | undefined) => unknown, options?: WaitOptions): Promise<void>;
  /**
   * The same, blocking.
   * @throws `ERR_LOCK_DEADLOCK` if its own thread is preparing, or `TypeError` if `fn` returns a promise.
   */
  prepareSync(fn: (previous: Session | undefined) => unknown, options?: WaitOptions): void;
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
  /** How many requests of another thread are waiting, where that is more than this entry shows. */
  waiting?: number;
}

/** A snapshot for people to read. It may be out of date by the time that it is returned. */
export interface LockState {
  /** One entry for each thread that holds the lock. */
  holders: LockUser[];
  /** Every request of the calling thread, and the oldest one of each other thread. */
  waiters: LockUser[];
}

/** A safe integer, or a string of up to 256 UTF-16 code units. Compared as `===` does. */
export type Key = string | number;

export interface KeyOptions extends WaitOptions {
  /** Holders of one key share it if they name the same session. Default `EXCLUSIVE`. */
  session?: Session | undefined;
}

export interface KeyUser {
  threadId: number;
  key: Key;
  /** Absent for a waiter in another thread, which does not publish it. */
  session?: Session;
}

/** A snapshot for people to read. It may be out of date by the time that it is returned. */
export interface KeyedState {
  /** One entry for each key and each thread that holds it. */
  holders: KeyUser[];
  /** Each key of every request of the calling thread, and each key that another thread waits for. */
  waiters: KeyUser[];
  /** The keys that are waiting to be repaired, if there are any. */
  abandoned?: Key[];
}

export interface PermitOptions extends WaitOptions {
  /** How many permits the hold takes. Default 1. */
  permits?: number | undefined;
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
