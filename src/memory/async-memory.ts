import { NEVER, now } from "../platform/time.js";
import { type Cancel, later } from "../platform/timers.js";
import type { AtomicsMemory } from "./atomics-memory.js";
import { napLength } from "./bells.js";
import { type Cell, GAVE_UP, TIMED_OUT, type Wake, WOKEN } from "./memory.js";
import { type Log, type Operation, ReplayMemory, SUSPENDED } from "./replay-memory.js";

/** Hears whether a wait was met, or what it threw. */
export type Arrival = (isMet: boolean, error?: unknown) => void;

/** Real shared memory on which a wait suspends the call, and the event loop resumes it by replay. One call at a time. */
export class AsyncMemory extends ReplayMemory {
  private call: { readonly log: Log; readonly wait: () => boolean; readonly arrive: Arrival } | undefined = undefined;
  /** What would resume the call: a ring and the end of a nap, or the end of a timed sleep. */
  private stopListening: Cancel | undefined = undefined;
  private stopTimer: Cancel | undefined = undefined;
  private hasTimedOut = false;
  private isBackFromNap = false;
  private hasGivenUp = false;
  private blocksUntil = 0;
  private naps = 0;

  constructor(private readonly atomics: AtomicsMemory) {
    super();
  }

  /** Runs `wait` until it returns or throws, which may be at once. The caller has begun a request on `atomics`. */
  start(wait: () => boolean, arrive: Arrival): void {
    this.call = { log: [], wait, arrive };
    this.hasGivenUp = false;
    this.isBackFromNap = false;
    this.naps = 0;
    this.resume();
  }

  /** Asks the call to back out. One that is in an abortable wait has ended when this returns, unless it must wait to. */
  giveUp(): void {
    this.hasGivenUp = true;
    this.resume();
  }

  /** Blocks the thread for the call, which is suspended again if it has not ended by `deadline`. */
  block(deadline: number): void {
    this.blocksUntil = deadline;
    this.naps = 0;
    this.endSleep();
    this.resume();
    this.blocksUntil = 0;
  }

  private resume(): void {
    const { call } = this;
    if (call === undefined) return;
    this.stopListening?.();
    this.stopListening = undefined;
    let isMet: boolean | typeof SUSPENDED = false;
    let error: unknown;
    try {
      isMet = this.run(call.log, call.wait);
    } catch (thrown) {
      error = thrown;
    }
    if (isMet === SUSPENDED) return;
    this.call = undefined;
    this.endSleep();
    call.arrive(isMet, error);
  }

  protected perform(operation: Operation, cell: Cell, first: number, second: number): number {
    const { atomics } = this;
    switch (operation) {
      case "abortRequested":
        return Number(this.hasGivenUp);
      case "abortableSleep":
      case "sleep": {
        const wake = operation !== "sleep" && this.hasGivenUp ? GAVE_UP : this.trySleep(cell, first, second);
        this.endSleep();
        atomics.surroundings.expect(cell, NEVER);
        return wake;
      }
      default:
        return atomics[operation](cell, first, second) ?? 0;
    }
  }

  /** A suspended call comes back to its sleep at every ring, and is suspended again unless the sleep is over. */
  private trySleep(cell: Cell, expected: number, limit: number): Wake {
    const { atomics } = this;
    const { surroundings } = atomics;
    if (this.isBlocking) {
      const wake = atomics.sleepUntil(cell, expected, limit, this.blocksUntil);
      if (wake !== GAVE_UP) return wake;
    }
    const bell = surroundings.bellFor(cell);
    const rings = surroundings.bells.rings(bell);
    surroundings.lookAround();
    // Before the look at the cell, or it could wipe out what a waker has said.
    if (this.stopTimer === undefined) surroundings.expect(cell, limit);
    if (atomics.load(cell) !== expected) return WOKEN;
    if (this.hasTimedOut) return TIMED_OUT;

    const length = Math.min(limit, surroundings.longestSleep);
    if (length !== NEVER) {
      this.stopTimer ??= later(Math.max(Math.ceil(length), 1), () => {
        this.hasTimedOut = true;
        if (length < limit) this.endSleep();
        this.resume();
      });
    }
    this.stopListening = surroundings.bells.listen(bell, rings, this.naps++, () => this.resume());
    throw SUSPENDED;
  }

  private endSleep(): void {
    this.stopTimer?.();
    this.stopTimer = undefined;
    this.hasTimedOut = false;
  }

  private get isBlocking(): boolean {
    return this.blocksUntil > 0 && now() < this.blocksUntil;
  }

  backOff(): void {
    if (!this.isLive) return;
    if (this.isBackFromNap) {
      this.isBackFromNap = false;
    } else if (this.isBlocking) {
      this.atomics.backOff();
    } else {
      this.atomics.surroundings.lookAround();
      this.stopListening = later(napLength(this.naps++), () => this.resume());
      this.isBackFromNap = true;
      throw SUSPENDED;
    }
  }

  passDoorway(): void {}
}
