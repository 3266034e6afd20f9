import { now } from "../../platform/time.js";

/** About what it costs to sleep and be woken, in ms: by blocking, and through the event loop. */
const LONGEST_SPIN = 0.04;
const LONGEST_ASYNC_SPIN = 0.1;
/** After this much spinning an async call sleeps anyway, or a stream of short waits would never let the event loop run. */
const MOST_ASYNC_SPINNING = 2;
const MOST_SKIPPED = 255;

/** Waits without sleeping. Each time that a wait lasts too long, twice as many waits go by before the next try. */
export class Spinner {
  private toSkip = 0;
  private pause = 0;
  private spent = 0;

  /** True if the wait is over. */
  outlasts(isInTheWay: () => boolean, isAsync: boolean): boolean {
    if (this.toSkip-- > 0 || (isAsync && this.spent > MOST_ASYNC_SPINNING)) {
      this.spent = 0;
      return false;
    }
    const longest = isAsync ? LONGEST_ASYNC_SPIN : LONGEST_SPIN;
    const start = now();
    let spun = 0;
    while (spun < longest && isInTheWay()) spun = now() - start;
    const isInTime = spun < longest;
    this.spent += spun;
    this.pause = isInTime ? 0 : Math.min(2 * this.pause + 1, MOST_SKIPPED);
    this.toSkip = this.pause;
    return isInTime;
  }
}
