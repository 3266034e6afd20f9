import type { LeaseCells } from "../../algorithms/group/lease/cells.js";
import { DISTURBED, ENTERED, isWaiter, type Outcome, type Refusal } from "../../algorithms/group/lease/claim.js";
import type { Lease } from "../../algorithms/group/lease/lease.js";
import type { Waiter } from "../../algorithms/group/lease/neighbours.js";
import { graceFor } from "../../algorithms/group/lease/queue.js";
import { chancesOf, HELD } from "../../algorithms/group/lease/word.js";
import type { Name } from "../../algorithms/parts/names.js";
import { pauseInRound } from "../../platform/pause.js";
import type { SharedLock } from "./shared-lock.js";
import { Spinner } from "./spinner.js";

/** Two claims can knock each other down. A try goes again, since neither has met a holder, but not for ever. */
const TRIES = 1000;

/** Entering `lease` without a place in its queue: how often to try, and how long to spin between tries. */
export class Barging {
  private readonly spinner = new Spinner();

  constructor(
    private readonly shared: SharedLock,
    private readonly lease: Lease,
  ) {}

  /** Waits for nobody. */
  try(name: Name): boolean {
    for (let tries = 0; tries < TRIES; tries++) {
      const outcome = this.lease.barge(name);
      if (outcome === ENTERED) return true;
      if (!this.isWorthAnotherTry(outcome)) break;
      pauseInRound(tries);
    }
    return false;
  }

  /** Waits out a short hold. If it fails, a request with `deadline` has begun on the lock's memory. */
  spin(name: Name, deadline: number, isAsync: boolean): boolean {
    const outcome = this.pauseAndRetry(name, deadline);
    if (outcome === ENTERED) return true;
    return (this.outlasts(outcome, isAsync) || this.isWorthAnotherTry(outcome)) && this.try(name);
  }

  /** A waiter times the grace of the one ahead of it. A try or a short wait cannot, so it goes by that one's lateness. */
  passIfLate({ thread, place }: Waiter): boolean {
    const chances = chancesOf(place);
    const isLate = chances > 0 && this.shared.lateness(thread) > graceFor(chances);
    return isLate && this.lease.neighbours.passOver(thread);
  }

  private pauseAndRetry(name: Name, deadline: number): Outcome {
    const { lease } = this;
    const { memory } = this.shared;
    let outcome = lease.barge(name);
    if (outcome === ENTERED) return outcome;
    memory.begin(deadline);
    // A holder may be about to leave, but a waiter has first to wake.
    while (outcome !== ENTERED && !isWaiter(outcome) && !memory.abortRequested() && memory.spin()) {
      if (!this.isStillHeld(outcome)) outcome = lease.barge(name);
    }
    return outcome;
  }

  private isWorthAnotherTry(refusal: Refusal): boolean {
    return isWaiter(refusal) ? this.passIfLate(refusal) : refusal === DISTURBED;
  }

  private isStillHeld(refusal: Refusal): boolean {
    if (typeof refusal !== "object" || isWaiter(refusal)) return false;
    const { memory, cells } = this.shared;
    return (memory.load((cells.own as LeaseCells).word(refusal.holder)) & HELD) !== 0;
  }

  private outlasts(refusal: Refusal, isAsync: boolean): boolean {
    const isHeld = (): boolean => this.isStillHeld(refusal);
    return isHeld() && !this.shared.memory.abortRequested() && this.spinner.outlasts(isHeld, isAsync);
  }
}
