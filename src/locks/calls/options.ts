import { oncePerThread, warn } from "../../platform/host.js";
import { show } from "./errors.js";
import type { WaitOptions } from "./types.js";

export const WAIT_KEYS: readonly string[] = ["timeout", "signal"];

/** A program may pass keys of its own, so only one that looks like a slip draws a warning. */
export function checkOptions(options: unknown, keys: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new TypeError(`options must be an object, not ${show(options)}.`);
  }
  for (const key in options) if (!keys.includes(key)) warnIfSlip(key, keys, options);
}

const warned = oncePerThread("warned", () => new Set<string>());

function warnIfSlip(key: string, keys: readonly string[], options: object): void {
  const plain = key.toLowerCase().replace(/[^a-z]/g, "");
  const meant = keys.find((each) => !(each in options) && looksLike(plain, each.toLowerCase()));
  if (meant === undefined || warned.has(key)) return;
  warned.add(key);
  warn(`group-mutex ignores the option ${show(key)}. Did you mean "${meant}"?`);
}

/** The same but for a unit or a prefix, or for one letter changed, added, dropped or swapped with the next. */
function looksLike(given: string, known: string): boolean {
  const bare = (word: string): string => word.replace(/^(max|abort)|(ms|millis)$/g, "");
  if (bare(given) === bare(known)) return true;
  let same = 0;
  while (same < known.length && given[same] === known[same]) same++;
  const matchesAfter = (inGiven: number, inKnown: number): boolean =>
    given.slice(same + inGiven) === known.slice(same + inKnown);
  const isSwap = given[same] === known[same + 1] && given[same + 1] === known[same] && matchesAfter(2, 2);
  return isSwap || matchesAfter(1, 1) || matchesAfter(1, 0) || matchesAfter(0, 1);
}

export function checkCount(name: string, value: unknown, most: number, least = 1): void {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${show(value)}.`);
  // Rounding leaves Infinity alone, so that is allowed where it is the limit.
  if (Math.round(value) !== value || value < least || value > most) {
    throw new RangeError(`${name} must be an integer from ${least} to ${most}, not ${value}.`);
  }
}

export function checkDuration(name: string, value: unknown): void {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${show(value)}.`);
  if (!(value >= 0)) throw new RangeError(`${name} must be 0 or more milliseconds, not ${value}.`);
}

export function checkWaitOptions(options: WaitOptions, keys = WAIT_KEYS): void {
  checkOptions(options, keys);
  const { timeout, signal } = options;
  if (timeout !== undefined) checkDuration("timeout", timeout);
  if (signal !== undefined && (typeof signal?.aborted !== "boolean" || typeof signal.addEventListener !== "function")) {
    throw new TypeError(`signal must be an AbortSignal, not ${show(signal)}.`);
  }
}

export function throwIfAborted(options: WaitOptions | undefined): void {
  if (options?.signal?.aborted) throw options.signal.reason;
}

export function checkCallback(fn: unknown): void {
  if (typeof fn !== "function") throw new TypeError(`fn must be a function, not ${show(fn)}.`);
}

/** `call` is the async call whose blocking twin was given `fn`. */
export function checkSyncCallback(fn: unknown, call: string): void {
  checkCallback(fn);
  if ((fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "AsyncFunction") throw returnsPromise(call);
}

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as Partial<PromiseLike<unknown>> | undefined)?.then === "function";

export function returnsPromise(call: string): TypeError {
  return new TypeError(`fn returns a promise, so ${call}Sync would go on before it is done. Use ${call} instead.`);
}
