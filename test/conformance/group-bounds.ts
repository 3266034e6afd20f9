import { COUNTER_LIMIT } from "../../src/algorithms/algorithm.js";
import type { Overrides } from "./plan.js";

const threeThreads = (...sessions: number[]) => ({
  threads: 3,
  passages: 1,
  sessionsOf: sessions.map((each) => [each]),
});

const threeWithoutEnd = { deep: [{ threads: 3 }] };
const threeAndOneComesBack = {
  deep: [
    { threads: 3, passages: [2, 1, 1] },
    { threads: 3, passages: [1, 1, 2] },
  ],
};

/** For a lock whose deep searches have two threads with more passages. */
const twoOnceEach = [{ threads: 1 }, { threads: 2, passages: 1 }];
const withTurns = {
  quick: [{ threads: 1 }, { threads: 2, passages: 2 }],
  deep: [{ threads: 2 }, ...threeAndOneComesBack.deep],
};

const dearToPrice = { costsAt: "deep", costOfThree: threeThreads(1, 2, 1) } as const;

/** At the checker's small counters, which wrap, and at the true ones, which let a thread be lapped many times. */
const longRuns = (sessions: number) =>
  [3, 4, 5].flatMap((threads) =>
    [{}, { counterLimit: COUNTER_LIMIT }].map((limit) => ({
      threads,
      sessions,
      runs: 40,
      steps: 600 * threads,
      ...limit,
    })),
  );

/** Three threads in the queue lock are too many to search. test/algorithms/group has three over an atomic queue. */
const overTheQueue = (sessions: number) => ({
  quick: [
    { threads: 1 },
    { threads: 2, sessions: 1, passages: 1, aborts: false },
    { threads: 2, passages: 1, sessionsOf: [[1], [2]] },
  ],
  deep: [{ threads: 2, passages: 2 }],
  deepAsleep: [{ threads: 2, passages: [2, 1] }],
  deepRandom: longRuns(sessions),
});

/** Where a group lock, or the queue lock under some of them, needs other instances than those in `planOf`. */
export const groupBounds: Overrides = {
  // Its own deep tests go further, to three threads.
  lease: { quick: twoOnceEach, deep: [{ threads: 2 }] },
  "abortable-fcfs": {
    quick: twoOnceEach,
    costOfTwo: { threads: 2, passages: [3, 1] },
    costOfThree: undefined,
    quickAsleep: [{ threads: 2, passages: 1 }],
    deep: [
      { threads: 2, counterLimit: 8 },
      ...[0, 1, 2].map((idle) => ({ threads: 3, passages: [2, 2, 2].with(idle, 0) })),
    ],
    deepAsleep: [{ threads: 2, passages: 2 }],
    deepRandom: longRuns(1),
  },
  "dh-fcfs": {
    ...overTheQueue(3),
    lacks: { fife: { threads: 3, sessionsOf: [[2], [1], [1]], aborts: false, runs: 1000 } },
  },
  "dh-fair": { ...overTheQueue(3), costOfThree: { ...threeThreads(1, 2, 1), passages: [Infinity, 1, 1] } },
  "dh-high-concurrency": {
    ...overTheQueue(3),
    lacks: { fife: { threads: 4, sessions: 2, aborts: false, runs: 500 } },
  },
  "dh-two-session": overTheQueue(2),
  "dh-tournament": {
    ...overTheQueue(3),
    deep: [{ threads: 2, sessions: 3, passages: 1 }],
    lacks: { fcfs: { threads: 3, sessions: 3, aborts: false, runs: 500 } },
  },
  "keane-moir": {
    deep: [threeThreads(1, 2, 1), threeThreads(1, 1, 2)],
    deepAsleep: [threeThreads(1, 2, 1)],
    ...dearToPrice,
  },
  "bakery-gme": { ...threeWithoutEnd, costsAt: "deep" },
  "bakery-gme-faa": { ...threeAndOneComesBack, ...dearToPrice },
  "bakery-gme-bounded": threeWithoutEnd,
  joung: threeAndOneComesBack,
  hadzilacos: { ...withTurns, ...dearToPrice },
  jpt: { ...withTurns, costsAt: "deep" },
  "takamura-igarashi": threeWithoutEnd,
  rooms: { deep: [{ threads: 3 }, { threads: 3, sessions: 3, passages: 1 }] },
};
