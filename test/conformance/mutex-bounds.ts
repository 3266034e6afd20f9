import type { Overrides } from "./plan.js";

/** Unlimited passages, without which nobody can be overtaken for ever. */
const smallEnough = { deep: [{ threads: 3 }] };

/** Where a mutex needs other instances than those in `planOf`. */
export const mutexBounds: Overrides = {
  em0: smallEnough,
  em1: smallEnough,
  em2: smallEnough,
  bakery: smallEnough,
  "black-white-bakery": smallEnough,
  "one-bit": smallEnough,
};
