import { LockError } from "../locks/calls/errors.js";
import { isThenable } from "../locks/calls/options.js";
import type { Hold, WaitOptions } from "../locks/calls/types.js";
import type { HoldingSide } from "../locks/side/holding-side.js";
import type { Request as KeyedRequest } from "../locks/side/keyed-side.js";
import { laterAndAlive } from "../platform/timers.js";
import { type Call, describeCall, goOnHolding, heldHere, holdAfter, isHolding, overlaps, runHolding } from "./calls.js";
import { noteOrder } from "./order.js";

type AnySide = HoldingSide<unknown> & { timeoutError(request: unknown, timeout: number): Error };

const wrapped = new WeakSet<object>();
const callOf = new WeakMap<Hold, Call>();
/** The calls of this thread that may still be holding, for each lock. */
const granted = new WeakMap<object, { calls: Call[]; pruneAt: number }>();

function noteGrant<Granted extends Hold | null>(call: Call, hold: Granted): Granted {
  if (hold === null) return hold;
  call.hold = hold;
  callOf.set(hold, call);
  const known = granted.get(call.side.state) ?? { calls: [], pruneAt: 0 };
  granted.set(call.side.state, known);
  if (known.calls.push(call) > known.pruneAt) {
    known.calls = known.calls.filter((each) => (each.hold as { owner?: unknown }).owner !== undefined);
    known.pruneAt = 2 * known.calls.length;
  }
  return hold;
}

/** A request that cannot wait cannot deadlock. */
function begin(side: AnySide, input: unknown, options: WaitOptions | undefined): Call {
  const call = describeCall(side, input);
  if (options?.timeout !== 0) for (const held of heldHere()) noteOrder(held, call);
  return call;
}

function nestedError(outer: Call): LockError {
  return new LockError(
    "ERR_LOCK_DEADLOCK",
    `This request comes from inside a run that holds the same ${outer.side.shared.shape.kind}, and could wait for that hold ` +
      `for ever. Pass the hold down, or ask after the callback has ended. The run began\n${outer.stack}`,
  );
}

const nextTurnOfEventLoop = (): Promise<void> => new Promise((resolve) => laterAndAlive(0.1, resolve));

function checkRequests(prototype: AnySide): void {
  const { request, acquire, acquireSync, tryAcquire, run } = prototype;

  Object.assign(prototype, {
    request(this: AnySide, input: unknown, options: WaitOptions | undefined): Hold | Promise<Hold> {
      const call = begin(this, input, options);
      const ask = (): Hold | Promise<Hold> => {
        const result = request.call(this, input, options);
        return isThenable(result) ? result.then((hold) => noteGrant(call, hold)) : noteGrant(call, result);
      };
      const outer = heldHere().find((held) => held.isRun && overlaps(held, this, call.keys));
      if (outer === undefined || options?.timeout === 0) return ask();
      // A callback that only starts this request, and returns, is in no danger.
      const error = nestedError(outer);
      return nextTurnOfEventLoop().then(() => (isHolding(outer) ? Promise.reject(error) : ask()));
    },

    acquire(this: AnySide, input: unknown, options: WaitOptions | undefined): Promise<Hold> {
      let call: Call | undefined;
      const promise = acquire.call(this, input, options).then((hold) => {
        call = callOf.get(hold);
        return hold;
      });
      holdAfter(promise, () => call);
      return promise;
    },

    acquireSync(this: AnySide, input: unknown, options: WaitOptions | undefined): Hold {
      const call = begin(this, input, options);
      const hold = noteGrant(call, acquireSync.call(this, input, options));
      goOnHolding(call);
      return hold;
    },

    tryAcquire(this: AnySide, input: unknown, options?: WaitOptions): Hold | null {
      const call = describeCall(this, input);
      const hold = noteGrant(call, tryAcquire.call(this, input, options));
      goOnHolding(call);
      return hold;
    },

    run(
      this: AnySide,
      input: unknown,
      fn: (hold: never) => unknown,
      options: WaitOptions | undefined,
    ): Promise<unknown> {
      const inContext = (hold: never): unknown => {
        const call = callOf.get(hold) as Call;
        call.isRun = true;
        return runHolding(call, () => fn(hold));
      };
      return run.call(this, input, typeof fn === "function" ? inContext : fn, options);
    },
  });
}

/** Adds to a timeout's message where this thread's holders took the lock. */
function explainTimeouts(prototype: AnySide): void {
  const { timeoutError } = prototype;
  prototype.timeoutError = function (this: AnySide, request: unknown, timeout: number): Error {
    const error = timeoutError.call(this, request, timeout);
    const keys = (request as Partial<KeyedRequest> | undefined)?.keys?.map(({ given }) => given) ?? [undefined];
    const holders = granted.get(this.state)?.calls.filter((call) => isHolding(call) && overlaps(call, this, keys));
    for (const stack of new Set(holders?.map((call) => call.stack))) error.message += `\nThis thread took it\n${stack}`;
    return error;
  };
}

/** Wraps the class of a side, once. Of those that give holds, the class that defines each method is wrapped. */
export function instrument(side: object): void {
  for (let prototype = Object.getPrototypeOf(side); prototype?.request; prototype = Object.getPrototypeOf(prototype)) {
    if (wrapped.has(prototype)) return;
    wrapped.add(prototype);
    if (Object.hasOwn(prototype, "request")) checkRequests(prototype);
    if (Object.hasOwn(prototype, "timeoutError")) explainTimeouts(prototype);
  }
}
