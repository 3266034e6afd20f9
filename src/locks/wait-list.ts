import { LONGEST_TIMER } from "../memory/async-memory.js";
import { NO_DEADLINE } from "../memory/atomics-memory.js";
import type { Hold } from "./hold.js";
import { OrderedSet } from "./ordered-set.js";
import { EXCLUSIVE, type Session } from "./session.js";
import type { WaitOptions } from "./types.js";

/** One pending `acquire`. */
interface Waiter {
  readonly session: Session;
  readonly resolve: (hold: Hold) => void;
  readonly reject: (reason: unknown) => void;
  readonly signal: AbortSignal | undefined;
  timer?: ReturnType<typeof setTimeout>;
}

export interface WaitListOwner {
  timeoutError(session: Session, timeout: number): Error;
  /** Called when some waiters have timed out or been aborted. */
  serve(): void;
}

/** The async requests of one thread, oldest first. Adding or removing one takes constant time. */
export class WaitList {
  private readonly all = new OrderedSet<Waiter>();
  private readonly bySession = new Map<Session, OrderedSet<Waiter>>();
  /** One listener for each signal: adding many to the same one takes quadratic time, and draws a warning. */
  private readonly bySignal = new Map<AbortSignal, { waiters: Set<Waiter>; listener: () => void }>();

  /** A pending request keeps its thread alive, whatever it waits for. */
  private keepAlive: ReturnType<typeof setInterval> | undefined = undefined;

  constructor(private readonly owner: WaitListOwner) {}

  /** The session that has waited longest. */
  get next(): Session | undefined {
    return this.all.first?.session;
  }

  add(session: Session, options: WaitOptions | undefined): Promise<Hold> {
    return new Promise((resolve, reject) => {
      const waiter: Waiter = { session, resolve, reject, signal: options?.signal };
      this.all.add(waiter);
      this.keepAlive ??= setInterval(() => {}, LONGEST_TIMER);
      const group = this.bySession.get(session) ?? new OrderedSet();
      this.bySession.set(session, group);
      group.add(waiter);

      if (waiter.signal !== undefined) this.listen(waiter, waiter.signal);
      const timeout = options?.timeout ?? NO_DEADLINE;
      if (timeout !== NO_DEADLINE) this.expireAt(waiter, performance.now() + timeout, timeout);
    });
  }

  has(session: Session): boolean {
    return this.bySession.has(session);
  }

  /** Whether some waiter could not hold the lock together with `session`. */
  conflictsWith(session: Session): boolean {
    return this.bySession.size > (session !== EXCLUSIVE && this.has(session) ? 1 : 0);
  }

  /** Gives a hold to all the waiters of a session, or to the oldest exclusive one. */
  admit(session: Session, newHold: () => Hold): void {
    const group = this.bySession.get(session);
    for (let waiter = group?.first; waiter !== undefined; waiter = group?.first) {
      this.remove(waiter);
      waiter.resolve(newHold());
      if (session === EXCLUSIVE) return;
    }
  }

  rejectAll(reason: unknown): void {
    for (const waiter of this.all.toArray()) this.reject(waiter, reason);
  }

  sessions(): Session[] {
    return this.all.toArray().map((waiter) => waiter.session);
  }

  private listen(waiter: Waiter, signal: AbortSignal): void {
    const known = this.bySignal.get(signal);
    if (known !== undefined) {
      known.waiters.add(waiter);
      return;
    }
    const waiters = new Set([waiter]);
    const listener = (): void => {
      for (const aborted of waiters) this.reject(aborted, signal.reason);
      this.owner.serve();
    };
    this.bySignal.set(signal, { waiters, listener });
    signal.addEventListener("abort", listener);
  }

  private expireAt(waiter: Waiter, deadline: number, timeout: number): void {
    const expire = (): void => {
      // Timers may fire a little early, and have a longest delay.
      if (performance.now() < deadline) {
        this.expireAt(waiter, deadline, timeout);
        return;
      }
      this.reject(waiter, this.owner.timeoutError(waiter.session, timeout));
      this.owner.serve();
    };
    waiter.timer = setTimeout(expire, Math.min(Math.max(Math.ceil(deadline - performance.now()), 1), LONGEST_TIMER));
  }

  private reject(waiter: Waiter, reason: unknown): void {
    this.remove(waiter);
    waiter.reject(reason);
  }

  private remove(waiter: Waiter): void {
    const { session, signal } = waiter;
    clearTimeout(waiter.timer);
    this.all.delete(waiter);
    if (this.all.first === undefined) {
      clearInterval(this.keepAlive);
      this.keepAlive = undefined;
    }
    const group = this.bySession.get(session);
    group?.delete(waiter);
    if (group?.first === undefined) this.bySession.delete(session);

    const listening = signal && this.bySignal.get(signal);
    if (!listening?.waiters.delete(waiter) || listening.waiters.size > 0) return;
    signal?.removeEventListener("abort", listening.listener);
    this.bySignal.delete(signal as AbortSignal);
  }
}
