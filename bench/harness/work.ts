import { setTimeout as delay } from "node:timers/promises";
import type { Step } from "../contenders/contender.js";
import type { Work } from "./workload.js";

const pillow = new Int32Array(new SharedArrayBuffer(4));
/** Holds the result of the arithmetic, so that the compiler cannot drop it. */
const sink = Int32Array.of(1);

/** Work given in time must first be put `inSteps`. */
export function perform({ steps, sleepMs }: Work, async: boolean): Step {
  if (sleepMs) return async ? () => delay(sleepMs) : () => void Atomics.wait(pillow, 0, 0, sleepMs);
  if (!steps) return () => undefined;
  return (): undefined => {
    let value = sink[0] as number;
    for (let step = 0; step < steps; step++) value = (Math.imul(value, value) + step) | 0;
    sink[0] = value;
  };
}

const TRIAL_STEPS = 100_000;
let stepsPerUs: number | undefined;

/** The fastest of many short trials, which is one that was compiled and not interrupted. */
function calibrate(): number {
  const step = perform({ steps: TRIAL_STEPS }, false);
  const times = Array.from({ length: 400 }, () => {
    const startedAt = performance.now();
    step();
    return performance.now() - startedAt;
  });
  return TRIAL_STEPS / (1000 * Math.min(...times));
}

/** Reading a clock would cost too much, so time is turned into steps: once, to give every contender the same. */
export function inSteps(work: Work): Work {
  if (!work.busyUs) return work;
  stepsPerUs ??= calibrate();
  return { steps: Math.round(work.busyUs * stepsPerUs) };
}
