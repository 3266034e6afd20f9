// The library's own clock and timers. Test runners replace the global ones, before or after it has loaded.
import type { MessageChannel } from "node:worker_threads";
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
const still = typeof SharedArrayBuffer === "function" ? new Int32Array(new SharedArrayBuffer(4)) : undefined;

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

export type Cancel = () => void;

const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis;

/** Calls `act` from the event loop in about `ms`, which is above 0. Nobody fakes the timeout of `waitAsync`. */
export function later(ms: number, act: () => void): Cancel {
  if (still === undefined || typeof Atomics.waitAsync !== "function") {
    const timer = startTimer(act, ms);
    return () => stopTimer(timer);
  }
  let pending: (() => void) | undefined = act;
  Promise.resolve(Atomics.waitAsync(still, 0, 0, ms).value).then(() => pending?.());
  return () => {
    pending = undefined;
  };
}

/** Both ends, since Bun lets go of a port when the other end is collected. */
let channel: MessageChannel | undefined;
let reasonsToLive = 0;

/** A pending `waitAsync` does not keep its thread alive, but a port does. Call with 1, and later with -1. */
export function keepAlive(change: 1 | -1): void {
  const threads = channel === undefined ? builtin("node:worker_threads") : undefined;
  if (threads !== undefined) {
    channel = new threads.MessageChannel();
    channel.port1.on("message", () => {});
  }
  reasonsToLive += change;
  if (reasonsToLive === 0) channel?.port1.unref();
  else if (reasonsToLive === 1) channel?.port1.ref();
}

/** `later`, for a timer that keeps its thread alive as `setTimeout` does. */
export function laterAndAlive(ms: number, act: () => void): Cancel {
  let isPending = true;
  const cancel = (): void => {
    if (isPending) keepAlive(-1);
    isPending = false;
    stop();
  };
  const stop = later(ms, () => {
    cancel();
    act();
  });
  keepAlive(1);
  return cancel;
}
