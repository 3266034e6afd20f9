import type { Overrides } from "./plan.js";

/** Where a group lock, or the queue lock under some of them, needs other instances than those in `planOf`. */
export const groupBounds: Overrides = {
  "dh-high-concurrency": { lacks: { fife: { threads: 4, sessions: 2, aborts: false, runs: 500 } } },
  "dh-tournament": { lacks: { fcfs: { threads: 3, sessions: 3, aborts: false, runs: 500 } } },
};
