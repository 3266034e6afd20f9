// The library's own timers. Test runners replace the global ones, before or after it has loaded.
import type { MessageChannel } from "node:worker_threads";
import { builtin } from "./host.js";
import { NEVER, now, still } from "./time.js";

export type Cancel = () => void;

const { setTimeout: startTimer, clearTimeout: stopTimer } = globalThis;

/*
 * Nobody fakes the timeout of `waitAsync`. But it cannot be cancelled, and Node takes quadratic time over many that run out
 * together. So all timers share one alarm, which is set for the earliest.
 */
const timers = new Set<{ readonly at: number; readonly act: () => void }>();
let alarmAt = NEVER;

/** Calls `act` from the event loop in about `ms`, which is above 0. */
export function later(ms: number, act: () => void): Cancel {
  if (still === undefined || typeof Atomics.waitAsync !== "function") {
    const timer = startTimer(act, ms);
    return () => stopTimer(timer);
  }
  const timer = { at: now() + ms, act };
  timers.add(timer);
  setAlarm(timer.at, ms);
  return () => timers.delete(timer);
}

function setAlarm(at: number, ms: number): void {
  if (at >= alarmAt) return;
  alarmAt = at;
  Promise.resolve(Atomics.waitAsync(still as Int32Array, 0, 0, ms).value).then(() => at === alarmAt && ringAlarm());
}

function ringAlarm(): void {
  // An alarm that is a little early is believed.
  const time = Math.max(now(), alarmAt);
  let next = NEVER;
  for (const timer of timers) {
    if (timer.at > time) next = Math.min(next, timer.at);
    else Promise.resolve().then(() => timers.delete(timer) && timer.act());
  }
  alarmAt = NEVER;
  setAlarm(next, Math.ceil(next - now()));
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
