// The library's own clock. Test runners replace the global one, before or after it has loaded.
import { builtin } from "./host.js";

export const NEVER = Number.POSITIVE_INFINITY;

const clock = builtin("node:perf_hooks")?.performance ?? performance;
const origin = clock.timeOrigin;

/** Real milliseconds, from a start that differs between threads. */
export const now: () => number = ((Object.getPrototypeOf(clock) as Performance).now ?? clock.now).bind(clock);

export const deadlineAfter = (ms: number = NEVER): number => (ms === NEVER ? NEVER : now() + ms);

/** A time that fits in one cell and means the same in every thread: microseconds, wrapping at 32 bits. Never 0. */
export const stampIn = (ms: number): number => ((origin + now() + ms) * 1000) | 1;

/** In ms, and negative for a stamp that is yet to come. One that is far ahead is an old one that has wrapped. */
export function ageOf(stamp: number): number {
  const age = ((stampIn(0) - stamp) | 0) / 1000;
  return age < -60_000 ? -age : age;
}

/** A word that never changes, for waits that only their timeout ends. A page without the headers has none. */
export const still = typeof SharedArrayBuffer === "function" ? new Int32Array(new SharedArrayBuffer(4)) : undefined;

/** False on a browser's main thread. */
export const canBlock: boolean = (() => {
  try {
    return Atomics.wait(still as Int32Array, 0, 1, 0) === "not-equal";
  } catch {
    return false;
  }
})();

/** Blocks for `ms`, if the thread may. */
export function nap(ms: number): void {
  if (canBlock) Atomics.wait(still as Int32Array, 0, 0, ms);
}
