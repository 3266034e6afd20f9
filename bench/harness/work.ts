import { setTimeout as delay } from "node:timers/promises";
import type { Step } from "../contenders/contender.js";
import type { Work } from "./workload.js";

const pillow = new Int32Array(new SharedArrayBuffer(4));
/** Holds the result of the arithmetic, so that the compiler cannot drop it. */
const sink = Int32Array.of(1);

/** Work given in time must first be turned into steps. */
export function perform({ steps, sleepMs }: Work, async: boolean): Step {
  if (sleepMs) return async ? () => delay(sleepMs) : () => void Atomics.wait(pillow, 0, 0, sleepMs);
  if (!steps) return () => undefined;
  return (): undefined => {
    let value = sink[0] as number;
    // Only shifts and exclusive ors, which cost the same under both of V8's optimisers. `Math.imul` does not.
    for (let step = 0; step < steps; step++) {
      value ^= value << 13;
      value ^= value >> 17;
    }
    sink[0] = value;
  };
}
