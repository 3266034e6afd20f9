import { catalogue } from "../../dist/internal.js";
import type { Catalogued, Property } from "../../src/algorithms/algorithm.js";
import type { CheckOptions, RandomOptions, Schedule } from "../../src/model/index.js";
import { groupBounds } from "./group-bounds.js";
import { mutexBounds } from "./mutex-bounds.js";

/** Where to find a counterexample: by a search, by random runs if it has `runs`, or along a `schedule`. */
export type Hunt = CheckOptions & RandomOptions & { schedule?: Schedule };

/** The instances on which an entry is checked. Each has all the entry's guarantees, unless it names `properties`. */
export interface Plan {
  /** Searched in `npm test`. */
  quick: CheckOptions[];
  /** Searched in `npm run test:deep`. */
  deep: CheckOptions[];
  /** The same for a `spinsLocally` entry that sleeps on its doorbell, for exclusion, deadlock and starvation. */
  quickAsleep: CheckOptions[];
  deepAsleep: CheckOptions[];
  /** Random runs, which an entry that spins locally gets both spinning and asleep. */
  quickRandom: RandomOptions[];
  deepRandom: RandomOptions[];
  /** For a property in `lacks` that the usual hunts miss: where it fails, or why no small case shows it. */
  lacks: Partial<Record<Property, Hunt | string>>;
  /** Where each bounded cost is searched to the end. Absent for three threads if they are too many. */
  costOfTwo: CheckOptions;
  costOfThree?: CheckOptions;
  /** The suite that searches `costOfTwo`, and finds the loops of the unbounded costs. */
  costsAt: "quick" | "deep";
}

export type Overrides = Record<string, Partial<Plan>>;

export const entries: readonly Catalogued[] = catalogue;
export const overrides: Overrides = { ...groupBounds, ...mutexBounds };

export function planOf(entry: Catalogued): Plan {
  const passages = entry.checkedPassages?.(2);
  const sessions = Math.min(3, entry.maxSessions ?? 3);
  const inConflict = entry.kind === "group" ? { sessionsOf: [[1], [2]] } : {};
  // An entry that limits even two threads' passages is too large for three. It gets more passages instead.
  const larger =
    passages === undefined
      ? [{ threads: 3, passages: 1 }]
      : [
          { threads: 2, passages: [passages + 1, 1] },
          { threads: 2, passages: passages + 1, aborts: false, ...inConflict },
        ];
  return {
    // The last is what `group-mutex check` does by default.
    quick: [{ threads: 1 }, { threads: 2, sessions: 1, passages: 1, aborts: false }, { threads: 2, passages }],
    deep: larger,
    quickAsleep: [passages === undefined ? { threads: 2, passages: 2 } : { threads: 2, passages: 1, ...inConflict }],
    deepAsleep: [{ threads: 2, passages }, ...larger.slice(0, 1)],
    quickRandom: [{ threads: 3, sessions, runs: 4 }],
    deepRandom: [3, 4, 5].map((threads) => ({ threads, sessions, runs: 100 })),
    lacks: {},
    costOfTwo: { threads: 2, passages },
    // One thread that never stops is enough to lap the others.
    costOfThree: {
      threads: 3,
      passages: [Infinity, 1, 1],
      ...(entry.kind === "group" && { sessionsOf: [[1, 2], [2], [1]] }),
    },
    costsAt: passages === undefined ? "quick" : "deep",
    ...overrides[entry.name],
  };
}

/** Tried in turn for each property that an entry lacks. Nobody gives up, as in the papers. */
export function usualHunts(entry: Catalogued, property: Property): Hunt[] {
  const searches = [2, 3].map((threads) => ({ threads, maxStates: 100_000 }));
  const sessions = Math.min(3, entry.maxSessions ?? 3);
  const runs = [3, 4].map((threads) => ({ threads, sessions: threads === 4 ? sessions : 2, runs: 25 * threads }));
  return (["starvation-freedom", "concurrent-occupancy"].includes(property) ? searches : runs).map((hunt) => ({
    ...hunt,
    aborts: false,
  }));
}

/** The counterexamples of the largest entries take seconds to find, so they are left to the deep suite. */
export function lackingAt(depth: "quick" | "deep"): Catalogued[] {
  return entries.filter((entry) => entry.lacks.length > 0 && (entry.checkedPassages?.(2) === 1) === (depth === "deep"));
}
