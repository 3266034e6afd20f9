import { now } from "../../platform/time.js";

/** About what it costs to sleep and be woken, in ms. */
const LONGEST_SPIN = 0.04;
const MOST_SKIPPED = 255;

/** Waits without sleeping. Each time that a wait lasts too long, twice as many waits go by before the next try. */
export class Spinner {
  private toSkip = 0;
  private pause = 0;

  /** True if the wait is over. */
  outlasts(isInTheWay: () => boolean): boolean {
    if (this.toSkip-- > 0) return false;
    const end = now() + LONGEST_SPIN;
    let isInTime = true;
    while (isInTime && isInTheWay()) isInTime = now() < end;
    this.pause = isInTime ? 0 : Math.min(2 * this.pause + 1, MOST_SKIPPED);
    this.toSkip = this.pause;
    return isInTime;
  }
}
