import { type Cancel, keepAlive } from "../../platform/timers.js";
import { type Limited, limitWait } from "../calls/limits.js";
import { Line, type Place } from "../calls/line.js";
import type { WaitOptions } from "../calls/types.js";

export interface WaitListOwner<Request> {
  timeoutError(request: Request, timeout: number): Error;
  /** Called just before a waiter that has failed leaves the list. */
  onFailure?(request: Request): void;
  /** Called when some waiters have timed out or been aborted. */
  serve(): void;
}

/** One pending async call. */
export class Waiter<Request, Result> implements Limited {
  readonly promise: Promise<Result>;
  readonly place: Place<this>;
  private resolve!: (result: Result) => void;
  private reject!: (reason: unknown) => void;
  private readonly cancelLimits: Cancel | undefined;
  private groups: [key: unknown, place: Place<this>][] = [];

  constructor(
    private readonly list: WaitList<Request, Result>,
    readonly request: Request,
    options: WaitOptions | undefined,
  ) {
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    // First, so that a signal or a timer that throws leaves nothing behind.
    this.cancelLimits = options && limitWait(options, this);
    if (list.all.size === 0) keepAlive(1);
    this.place = list.all.add(this) as Place<this>;
  }

  /** Also stands in the line of the waiters that want the same thing. */
  join(key: unknown): void {
    const { groups } = this.list;
    const group = groups.get(key) ?? new Line();
    groups.set(key, group);
    this.groups.push([key, group.add(this) as Place<this>]);
  }

  leaveGroups(): void {
    const { groups } = this.list;
    for (const [key, place] of this.groups) {
      const group = groups.get(key);
      group?.remove(place);
      if (group?.size === 0) groups.delete(key);
    }
    this.groups = [];
  }

  succeed(result: Result): void {
    this.resolve(result);
    this.leave();
  }

  fail(reason: unknown): void {
    this.list.owner.onFailure?.(this.request);
    this.reject(reason);
    this.leave();
  }

  timeoutError(timeout: number): Error {
    return this.list.owner.timeoutError(this.request, timeout);
  }

  moveOn(): void {
    this.list.owner.serve();
  }

  private leave(): void {
    const { all } = this.list;
    this.leaveGroups();
    all.remove(this.place);
    if (all.size === 0) keepAlive(-1);
    this.cancelLimits?.();
  }
}

/** The async calls of one thread that wait for one lock, oldest first. They keep the thread alive. */
export class WaitList<Request, Result> {
  readonly all = new Line<Waiter<Request, Result>>();
  readonly groups = new Map<unknown, Line<Waiter<Request, Result>>>();

  constructor(readonly owner: WaitListOwner<Request>) {}

  add(request: Request, options: WaitOptions | undefined): Waiter<Request, Result> {
    return new Waiter(this, request, options);
  }

  failAll(reason: unknown): void {
    for (const waiter of this.all.toArray()) waiter.fail(reason);
  }
}
