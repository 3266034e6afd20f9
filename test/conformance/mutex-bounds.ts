import type { Overrides } from "./plan.js";

/** Unlimited passages, without which nobody can be overtaken for ever. */
const threeForEver = { threads: 3 };
const threeOnceEach = { threads: 3, passages: 1 };
const cheap = { deep: [threeForEver, { threads: 4 }] };

/**
 * Where a mutex needs other instances than those in `planOf`. The Tree-Skip locks are also searched from staged states
 * with up to eight threads, in test/algorithms/mutex.
 */
export const mutexBounds: Overrides = {
  em0: { deep: [threeForEver, { threads: 4 }] },
  em1: { deep: [threeForEver] },
  em2: { deep: [threeForEver] },
  "yang-anderson": { deep: [{ ...threeForEver, aborts: false }, threeOnceEach] },
  // Three sleepers are too many states.
  "fast-tree-skip": { deepAsleep: [{ threads: 2 }], costsAt: "deep", costOfThree: undefined },
  "tree-skip": { deep: [threeOnceEach, { threads: 3, passages: [2, 1, 1] }], costOfThree: threeOnceEach },
  bakery: { deep: [threeForEver] },
  "black-white-bakery": { deep: [threeForEver] },
  "one-bit": { deep: [threeForEver, { threads: 5 }] },
  ttas: cheap,
  ticket: cheap,
  anderson: cheap,
  mcs: cheap,
  clh: cheap,
  peterson: cheap,
  dekker: cheap,
  "lamport-fast": cheap,
  szymanski: cheap,
};
