import { NEVER, now } from "../../platform/time.js";
import { type Cancel, laterAndAlive } from "../../platform/timers.js";
import { LockError } from "../calls/errors.js";
import { timedOut } from "../calls/failures.js";
import { limitWait } from "../calls/limits.js";
import { Line, type Place } from "../calls/line.js";
import {
  checkCallback,
  checkCount,
  checkDuration,
  checkOptions,
  checkWaitOptions,
  throwIfAborted,
} from "../calls/options.js";
import { checkSession, EXCLUSIVE, type Session, showSession } from "../calls/session.js";
import type { WaitOptions } from "../calls/types.js";

export interface SessionQueueOptions {
  /** How many tasks may run at once. `Infinity` is allowed. */
  concurrency: number;
  /** How long a session may go on while another waits, in ms from when its first task settled. Default 1,000. */
  turn?: number | undefined;
  /** How long a session keeps its turn with nothing running or waiting, in ms. Default 0. */
  linger?: number | undefined;
  /** How many tasks may wait. Default unlimited. */
  maxWaiting?: number | undefined;
}

/** A task that waits. There may be millions, so it has no closure and no suspended function of its own. */
interface Task {
  readonly fn: () => unknown;
  readonly options: WaitOptions | undefined;
  /** Resolves a promise that was made in the caller's async context, whose reaction runs the task. */
  readonly start: (task: Task | Promise<never>) => void;
  cancelLimits: Cancel | undefined;
}

/** The tasks of one session that have yet to start. */
class Group extends Line<Task> {
  /** Among the sessions that wait for a turn. Undefined while it has the turn. */
  place: Place<Group> | undefined = undefined;

  constructor(readonly session: Session) {
    super();
  }
}

/**
 * One thread's queue in front of a pool, or of none. It runs the tasks of one session together, so that a resource which
 * is slow to switch is switched seldom. It does not replace the lock: an aborted task's worker may still be running.
 */
export class SessionQueue {
  readonly #concurrency: number;
  readonly #turn: number;
  readonly #linger: number;
  readonly #maxWaiting: number;

  /** Every `EXCLUSIVE` task is a group of its own, and is not in here. Nor is a session with no task waiting. */
  readonly #groups = new Map<Session, Group>();
  readonly #line = new Line<Group>();
  /** The group that has the turn. */
  #current: Group | undefined;
  /** The session of the running tasks, whose turn may be over. */
  #session: Session | undefined;
  #turnEnd = NEVER;
  #lingerEnd = NEVER;
  #stopTimer: Cancel | undefined;
  #running = 0;
  #waiting = 0;

  /** @throws `TypeError` or `RangeError` for a bad option. */
  constructor(options: SessionQueueOptions) {
    checkOptions(options, ["concurrency", "turn", "linger", "maxWaiting"]);
    const { concurrency, turn = 1000, linger = 0, maxWaiting = NEVER } = options;
    checkCount("concurrency", concurrency, NEVER);
    checkDuration("turn", turn);
    checkDuration("linger", linger);
    checkCount("maxWaiting", maxWaiting, NEVER, 0);
    this.#concurrency = concurrency;
    this.#turn = turn;
    this.#linger = linger;
    this.#maxWaiting = maxWaiting;
  }

  get running(): number {
    return this.#running;
  }

  get waiting(): number {
    return this.#waiting;
  }

  /**
   * Calls `fn` in its session's turn, and in the caller's async context. `options` limit the wait, not `fn`.
   * Rejects with `ERR_LOCK_QUEUE_FULL`, `ERR_LOCK_TIMEOUT` or `signal.reason` if `fn` never starts.
   */
  run<T>(session: Session, fn: () => T | PromiseLike<T>, options?: WaitOptions): Promise<T> {
    try {
      checkSession(session);
      checkCallback(fn);
      if (options !== undefined) checkWaitOptions(options);
      throwIfAborted(options);
      const group = this.#admit(session, options);
      let start!: Task["start"];
      const started = new Promise<Task>((resolve) => {
        start = resolve;
      });
      const task: Task = { fn, options, start, cancelLimits: undefined };
      const result = started.then(this.#execute) as Promise<T>;
      if (group === undefined) task.start(task);
      else this.#wait(group, task);
      return result;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  readonly #execute = async ({ fn, options }: Task): Promise<unknown> => {
    try {
      throwIfAborted(options);
      return await fn();
    } finally {
      this.#settle();
    }
  };

  /** The group in which the task must wait, or undefined if it may start at once. */
  #admit(session: Session, options: WaitOptions | undefined): Group | undefined {
    if (this.#current !== undefined) this.#advance();
    if (this.#current === undefined && this.#line.size === 0 && this.#fits(session))
      this.#beginTurn(new Group(session));
    const current = this.#current;
    const hasTurn = current?.session === session && (session !== EXCLUSIVE || this.#running === 0);
    if (hasTurn && this.#running < this.#concurrency) {
      this.#countStart();
      return undefined;
    }
    if (options?.timeout === 0) throw this.#timeoutError(session, 0);
    if (this.#waiting >= this.#maxWaiting) {
      throw new LockError(
        "ERR_LOCK_QUEUE_FULL",
        `${this.#waiting} tasks are waiting, which is the queue's maxWaiting.`,
      );
    }
    return hasTurn ? current : (this.#groups.get(session) ?? new Group(session));
  }

  #wait(group: Group, task: Task): void {
    if (task.options === undefined) group.add(task);
    else this.#addWithLimits(group, task, task.options);
    this.#waiting++;
    if (group !== this.#current && group.place === undefined) this.#lineUp(group);
    // Until its first task has settled, nothing can end a turn.
    if (this.#running === 0 || this.#turnEnd !== NEVER) this.#advance();
  }

  #addWithLimits(group: Group, task: Task, options: WaitOptions): void {
    task.cancelLimits = limitWait(options, {
      timeoutError: (timeout) => this.#timeoutError(group.session, timeout),
      fail: (reason) => {
        this.#remove(group, place);
        task.start(Promise.reject(reason));
      },
      moveOn: () => this.#advance(),
    });
    const place = group.add(task);
  }

  #lineUp(group: Group): void {
    group.place = this.#line.add(group);
    if (group.session !== EXCLUSIVE) this.#groups.set(group.session, group);
  }

  #leaveLine(group: Group): void {
    this.#line.remove(group.place as Place<Group>);
    group.place = undefined;
    this.#groups.delete(group.session);
  }

  #remove(group: Group, task: Place<Task>): void {
    task.item.cancelLimits?.();
    group.remove(task);
    this.#waiting--;
    if (group.size === 0 && group.place !== undefined) this.#leaveLine(group);
  }

  #settle(): void {
    this.#running--;
    if (this.#current !== undefined && this.#turnEnd === NEVER) this.#turnEnd = now() + this.#turn;
    this.#advance();
  }

  /** Ends the turn if it is over, gives the next one, and starts what may start. Time is only looked at here. */
  #advance(): void {
    if (this.#current !== undefined && this.#isTurnOver(this.#current)) {
      if (this.#current.size > 0) this.#lineUp(this.#current);
      this.#current = undefined;
    }
    const next = this.#line.first;
    if (this.#current === undefined && next !== undefined && this.#fits(next.session)) {
      this.#leaveLine(next);
      this.#beginTurn(next);
    }
    const group = this.#current;
    while (group?.head !== undefined && this.#running < this.#concurrency) {
      const task = group.head.item;
      this.#remove(group, group.head);
      this.#countStart();
      task.start(task);
    }
    this.#setTimer(group !== undefined && this.#running === 0 && this.#line.size > 0);
  }

  #isTurnOver(group: Group): boolean {
    if (this.#running === 0 && group.size === 0) {
      if (this.#linger === 0 || group.session === EXCLUSIVE) return true;
      if (this.#lingerEnd === NEVER) this.#lingerEnd = now() + this.#linger;
      if (now() >= this.#lingerEnd) return true;
    }
    return this.#line.size > 0 && this.#turnEnd !== NEVER && now() >= this.#turnEnd;
  }

  /** A session whose turn has ended may get the next one before its tasks have settled, if its rivals gave up. */
  #fits(session: Session): boolean {
    return this.#running === 0 || (session === this.#session && session !== EXCLUSIVE);
  }

  #beginTurn(group: Group): void {
    this.#current = group;
    this.#session = group.session;
    this.#turnEnd = NEVER;
  }

  #countStart(): void {
    this.#running++;
    this.#lingerEnd = NEVER;
    this.#setTimer(false);
  }

  /** Only a session that lingers while another waits needs a timer. In any other state a task will settle or come. */
  #setTimer(isNeeded: boolean): void {
    const end = isNeeded ? Math.min(this.#lingerEnd, this.#turnEnd) : NEVER;
    if (end === NEVER) {
      this.#stopTimer?.();
      this.#stopTimer = undefined;
      return;
    }
    this.#stopTimer ??= laterAndAlive(Math.max(Math.ceil(end - now()), 1), () => {
      this.#stopTimer = undefined;
      this.#advance();
    });
  }

  #timeoutError(session: Session, timeout: number): Error {
    const turn = this.#session === undefined ? "" : `Session ${showSession(this.#session)} has the turn`;
    const cause = `${turn}, with ${this.#running} of its tasks running.`;
    return timedOut(timeout, `the turn of session ${showSession(session)}`, cause);
  }
}
