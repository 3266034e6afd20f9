import { NEVER } from "../../platform/time.js";
import { type Cancel, laterAndAlive } from "../../platform/timers.js";
import type { Signal, WaitOptions } from "./types.js";

/** An async wait that a timeout or a signal can end. */
export interface Limited {
  timeoutError(timeout: number): Error;
  /** Rejects the wait, and cancels its limits. */
  fail(reason: unknown): void;
  /** Comes after all the waits of one signal have failed, so that none is served by another's leaving. */
  moveOn(): void;
}

export function limitWait({ timeout = NEVER, signal }: WaitOptions, wait: Limited): Cancel {
  const stopListening = signal && listen(signal, wait);
  let stopTimer: Cancel | undefined;
  try {
    stopTimer = timeout === NEVER ? undefined : startTimer(timeout, wait);
  } catch (error) {
    stopListening?.();
    throw error;
  }
  return () => {
    stopTimer?.();
    stopListening?.();
  };
}

/** One listener for each signal: adding many to the same one takes quadratic time, and draws a warning. */
const listening = new WeakMap<Signal, { readonly waits: Set<Limited>; readonly listener: () => void }>();

function listen(signal: Signal, wait: Limited): Cancel {
  const { waits, listener } = listening.get(signal) ?? startListening(signal);
  waits.add(wait);
  return () => {
    if (!waits.delete(wait) || waits.size > 0) return;
    listening.delete(signal);
    signal.removeEventListener?.("abort", listener);
  };
}

function startListening(signal: Signal): { waits: Set<Limited>; listener: () => void } {
  const waits = new Set<Limited>();
  const listener = (): void => {
    const aborted = [...waits];
    for (const wait of aborted) wait.fail(signal.reason);
    for (const wait of aborted) wait.moveOn();
  };
  signal.addEventListener("abort", listener);
  listening.set(signal, { waits, listener });
  return { waits, listener };
}

const LONGEST_TIMER = 2 ** 31 - 1;
/** A real timer may fire this much early, in ms. One that is earlier still is a fake, and is believed. */
const EARLINESS = 2;

/** The one timer that follows the program's fakes: it takes the globals as they are now, and keeps them. */
function startTimer(timeout: number, wait: Limited): Cancel {
  const { setTimeout: set, clearTimeout: clear, performance: clock } = globalThis;
  const deadline = clock.now() + timeout;
  let cancel: Cancel;

  const expire = (): void => {
    const early = deadline - clock.now();
    if (early > 0 && early <= EARLINESS) cancel = laterAndAlive(Math.ceil(early) + 1, fail);
    else fail();
  };
  const fail = (): void => {
    wait.fail(wait.timeoutError(timeout));
    wait.moveOn();
  };
  const count = (left: number): void => {
    const timer =
      left > LONGEST_TIMER ? set(() => count(left - LONGEST_TIMER), LONGEST_TIMER) : set(expire, Math.ceil(left));
    cancel = () => clear(timer);
  };
  count(timeout);
  return () => cancel();
}
