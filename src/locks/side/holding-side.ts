import { checkCallback, checkSyncCallback, isThenable, returnsPromise, throwIfAborted } from "../calls/options.js";
import type { Hold, WaitOptions } from "../calls/types.js";
import { Side } from "./side.js";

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

  async run<Result>(
    request: Request,
    fn: (hold: never) => Result | PromiseLike<Result>,
    options: WaitOptions | undefined,
  ): Promise<Result> {
    // `run(fn)` without a session is better told by the check of the session.
    if (typeof request !== "function") checkCallback(fn);
    const hold = await this.request(request, options);
    try {
      throwIfAborted(options);
      const result = fn(hold as never);
      return isThenable(result) ? ((await result) as Result) : result;
    } finally {
      hold.release();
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
