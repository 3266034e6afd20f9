import { type AtomicsMemory, napLength } from "./atomics-memory.js";
import { type Cell, GAVE_UP, TIMED_OUT, type Wake, WOKEN } from "./memory.js";
import { type Log, type Operation, ReplayMemory, SUSPENDED } from "./replay-memory.js";

/** The longest delay that `setTimeout` accepts. */
export const LONGEST_TIMER = 2 ** 31 - 1;

/** Timers take a millisecond at least, so the first few naps of a polling wait only yield to the event loop. */
const YIELDS = 32;

/** Receives a call's result, or what it threw. */
export type Outcome<Result> = (result: Result | undefined, error?: unknown) => void;

/** Real shared memory on which a wait suspends the call, and the event loop resumes it by replay. One call at a time. */
export class AsyncMemory extends ReplayMemory {
  private resume: (() => void) | undefined = undefined;
  /** Stops the suspension under way from resuming. */
  private disarm: (() => void) | undefined = undefined;
  /** Set from a resumption until the next new operation: how the suspension ended. */
  private wake: Wake | undefined = undefined;
  private hasGivenUp = false;
  private blocks = false;
  private naps = 0;

  constructor(private readonly atomics: AtomicsMemory) {
    super();
  }

  /** Runs `call` until it returns or throws, which may be at once. The caller has begun a request on `atomics`. */
  start<Result>(call: () => Result, finish: Outcome<Result>): void {
    const log: Log = [];
    this.wake = undefined;
    this.hasGivenUp = false;
    this.blocks = false;
    this.naps = 0;
    this.resume = () => {
      let result: Result | typeof SUSPENDED | undefined;
      let error: unknown;
      try {
        result = this.run(log, call);
      } catch (thrown) {
        error = thrown;
      }
      if (result === SUSPENDED) return;
      this.resume = undefined;
      finish(result, error);
    };
    this.resume();
  }

  /** Asks the call to back out. With `blocking`, it has finished one way or the other when this returns. */
  giveUp(blocking: boolean): void {
    if (this.hasGivenUp && !blocking) return;
    this.hasGivenUp = true;
    this.blocks = blocking;
    this.proceed(WOKEN);
  }

  private proceed(wake: Wake): void {
    this.disarm?.();
    this.disarm = undefined;
    this.wake = wake;
    this.resume?.();
  }

  protected perform(operation: Operation, cell: Cell, first: number, second: number): number {
    const { atomics, wake } = this;
    this.wake = undefined;
    switch (operation) {
      case "load":
        return atomics.load(cell);
      case "compareAndSwap":
        return atomics.compareAndSwap(cell, first, second);
      case "exchange":
      case "fetchAdd":
      case "fetchOr":
      case "fetchAnd":
        return atomics[operation](cell, first);
      case "store":
        atomics.store(cell, first);
        return 0;
      case "notify":
        atomics.notify(cell);
        return 0;
      case "abortRequested":
        return Number(this.hasGivenUp);
      case "turnLeft":
        return atomics.turnLeft();
      case "abortableSleep":
        return this.hasGivenUp ? GAVE_UP : (wake ?? this.fallAsleep(cell, first, second));
      case "sleep":
        return wake ?? this.fallAsleep(cell, first, second);
    }
  }

  private fallAsleep(cell: Cell, expected: number, limit: number): Wake {
    const { atomics } = this;
    if (this.blocks) return atomics.sleep(cell, expected, limit, false);
    atomics.beforeSleep();
    const waiting = Atomics.waitAsync(atomics.words, cell, expected);
    if (!waiting.async) return WOKEN;

    // A pending `waitAsync` does not keep the thread alive, so there is a timer even without a limit.
    const timer = setTimeout(
      () => this.proceed(limit > LONGEST_TIMER ? WOKEN : TIMED_OUT),
      Math.min(Math.ceil(limit), LONGEST_TIMER),
    );
    let isArmed = true;
    let isNotified = false;
    this.disarm = () => {
      isArmed = false;
      clearTimeout(timer);
      // Nor can it be cancelled, and it would hold on to the memory.
      if (!isNotified) atomics.notify(cell);
    };
    waiting.value.then(() => {
      isNotified = true;
      if (isArmed) this.proceed(WOKEN);
    });
    throw SUSPENDED;
  }

  backOff(): void {
    if (!this.isLive || this.wake !== undefined) return;
    if (this.blocks) {
      this.atomics.backOff();
      return;
    }
    this.atomics.beforeSleep();
    const resume = (): void => this.proceed(WOKEN);
    if (this.naps++ < YIELDS && typeof setImmediate === "function") {
      const immediate = setImmediate(resume);
      this.disarm = () => clearImmediate(immediate);
    } else {
      const timer = setTimeout(resume, napLength(this.naps - YIELDS));
      this.disarm = () => clearTimeout(timer);
    }
    throw SUSPENDED;
  }

  passDoorway(): void {}
}
