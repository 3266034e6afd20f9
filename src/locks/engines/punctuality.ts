import { graceFor } from "../../algorithms/group/lease/queue.js";
import { MOST_CHANCES, NO_CHANCES } from "../../algorithms/group/lease/word.js";
import type { Cell } from "../../memory/memory.js";
import { NEVER, stampIn } from "../../platform/time.js";
import type { SharedLock } from "./shared-lock.js";

/** Set in a thread's `chances` cell by one that has passed it. */
const PASSED = MOST_CHANCES + 1;

/** Whether a thread's async requests to a table have been late for so long that they may be passed. If so it is told. */
export function isStalled(shared: SharedLock, slot: number): boolean {
  const { memory, cells } = shared;
  const chances = memory.load(cells.chancesOf(slot)) & ~PASSED;
  if (chances === NO_CHANCES) return false;
  // A thread that defers is woken by nobody, so it shows that it has stalled only by missing its own timer.
  const lateness = Math.max(shared.lateness(slot), shared.ageIn(cells.looksAt(slot)));
  if (lateness <= graceFor(chances)) return false;
  memory.fetchOr(cells.chancesOf(slot), PASSED);
  return true;
}

/** The other side of `isStalled`: what a thread that waits at a table tells the others about when it will come. */
export class Punctuality {
  private chances = MOST_CHANCES;

  constructor(
    private readonly shared: SharedLock,
    private readonly slot: number,
    private readonly doorbell: Cell,
  ) {}

  waitsBlocking(): void {
    this.publish(NO_CHANCES);
  }

  waitsAsync(): void {
    this.publish(this.chances);
  }

  comesAtOnce(): void {
    this.shared.expect(this.doorbell, 0);
  }

  /** Its timer will run out in `ms`, or `NEVER`. */
  looksIn(ms: number): void {
    this.shared.memory.store(this.shared.cells.looksAt(this.slot), ms === NEVER ? 0 : stampIn(ms));
  }

  /** If it was passed meanwhile, it is given longer next time. */
  hasCome(): void {
    this.shared.expect(this.doorbell, NEVER);
    if (this.publish(this.chances) & PASSED && this.chances > 0) this.publish(--this.chances);
  }

  /** One of its requests has ended, so the next starts afresh. */
  hasMovedOn(): void {
    this.chances = MOST_CHANCES;
  }

  /** Returns what the cell held. */
  private publish(chances: number): number {
    this.looksIn(NEVER);
    return this.shared.memory.exchange(this.shared.cells.chancesOf(this.slot), chances);
  }
}
