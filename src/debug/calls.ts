import { AsyncLocalStorage } from "node:async_hooks";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { promiseHooks } from "node:v8";
import type { Hold } from "../locks/calls/types.js";
import type { ThreadHold } from "../locks/side/hold.js";
import type { Side } from "../locks/side/side.js";

/** One request for a lock, and its hold once it has one. */
export interface Call {
  readonly side: Side;
  /** Those of a `KeyedLock`. Any other lock has one key, undefined. */
  readonly keys: readonly unknown[];
  readonly stack: string;
  hold?: Hold;
  /** Whether the hold lasts until a callback's promise settles. */
  isRun?: boolean;
}

const LIBRARY = dirname(fileURLToPath(import.meta.url));

export function describeCall(side: Side, input: unknown): Call {
  const keys = side.shared.shape.kind === "KeyedLock" ? [input].flat() : [undefined];
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = stackTraceLimit + 8;
  const frames = (new Error().stack ?? "").split("\n").slice(1);
  Error.stackTraceLimit = stackTraceLimit;
  const outside = frames.filter((frame) => !frame.includes(LIBRARY));
  return { side, keys, stack: (outside.length > 0 ? outside : frames).join("\n") };
}

/** A hold that waits on a `Condition` is parked, and has given the lock up. */
export function isHolding({ hold }: Call): boolean {
  const owner = (hold as ThreadHold | undefined)?.owner;
  return owner !== undefined && !("park" in owner);
}

export const overlaps = (call: Call, side: Side, keys: readonly unknown[]): boolean =>
  call.side.state === side.state && keys.some((key) => call.keys.includes(key));

const context = new AsyncLocalStorage<readonly Call[]>();

/** The holds of the task that is running: those it took, and those of the callbacks that it was started from. */
export const heldHere = (): Call[] => (context.getStore() ?? []).filter(isHolding);

export function runHolding<Result>(call: Call, fn: () => Result): Result {
  return context.run([...heldHere(), call], fn);
}

export function goOnHolding(call: Call): void {
  context.enterWith([...heldHere(), call]);
}

/*
 * After `await lock.acquire()` the hold belongs to the code that awaited it. To enter its context at the call would give it
 * to every task that the caller's caller starts next, so it is entered when that continuation runs.
 */
const promised = new WeakMap<Promise<unknown>, () => Call | undefined>();
const continuations = new WeakMap<Promise<unknown>, () => Call | undefined>();

export function holdAfter(promise: Promise<Hold>, call: () => Call | undefined): void {
  promised.set(promise, call);
}

// Where the storage uses promise hooks itself, its own must come first.
context.enterWith([]);
promiseHooks.createHook({
  init(promise, parent) {
    const call = parent && promised.get(parent);
    if (call) continuations.set(promise, call);
  },
  before(promise) {
    const call = continuations.get(promise)?.();
    if (call) goOnHolding(call);
  },
});
