import { checkCallback, checkSyncCallback, isThenable, returnsPromise, throwIfAborted } from "../calls/options.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import { Side } from "./side.js";

type Callback<Result> = (hold: never) => Result | PromiseLike<Result>;

const SETTLED = Promise.resolve();

function use<Result>(hold: Hold, fn: Callback<Result>, options: WaitOptions | undefined): Result | Promise<Result> {
  let isPending = false;
  try {
    throwIfAborted(options);
    const result = fn(hold as never);
    isPending = isThenable(result);
    return isPending ? releaseAfter(result as PromiseLike<Result>, hold) : (result as Result);
  } finally {
    if (!isPending) hold.release();
  }
}

async function releaseAfter<Result>(result: PromiseLike<Result>, hold: Hold): Promise<Result> {
  try {
    return await result;
  } finally {
    hold.release();
  }
}

/** The side of a lock that gives holds: the five ways in, of which a class supplies three. */
export abstract class HoldingSide<Request, More = unknown> extends Side<More> {
  /** A hold if one is to be had at once, and otherwise the promise of one. It may throw. */
  abstract request(request: Request, options: WaitOptions | undefined): Hold | Promise<Hold>;
  abstract acquireSync(request: Request, options: WaitOptions | undefined): Hold;
  abstract tryAcquire(request: Request, options?: WaitOptions): Hold | null;

  acquire(request: Request, options: WaitOptions | undefined): Promise<Hold> {
    try {
      return Promise.resolve(this.request(request, options));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  run<Result>(request: Request, fn: Callback<Result>, options: WaitOptions | undefined): Promise<Result> {
    try {
      // `run(fn)` without a session is better told by the check of the session.
      if (typeof request !== "function") checkCallback(fn);
      const granted = this.request(request, options);
      // Never at once, so that `fn` starts after `run` has returned whether or not the lock was free.
      return isThenable(granted)
        ? (granted as Promise<Hold>).then((hold) => use(hold, fn, options))
        : SETTLED.then(() => use(granted, fn, options));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  runSync<Result>(request: Request, fn: (hold: never) => Result, options: WaitOptions | undefined): Result {
    if (typeof request !== "function") checkSyncCallback(fn, "run");
    const hold = this.acquireSync(request, options);
    try {
      const result = fn(hold as never);
      if (isThenable(result)) throw returnsPromise("run");
      return result;
    } finally {
      hold.release();
    }
  }
}
