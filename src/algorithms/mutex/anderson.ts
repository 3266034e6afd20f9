import { catalogued } from "../algorithm.js";
import { drawModulo } from "../parts/wrapping-counter.js";

const MUST_WAIT = 0;
const HAS_LOCK = 1;
const formatFlag = (flag: number): string => (flag === HAS_LOCK ? "HAS_LOCK" : "MUST_WAIT");

/** Anderson (1990). A ticket lock with one flag for each place in the queue, so that a release disturbs one waiter. */
export const anderson = catalogued({
  name: "anderson",
  kind: "mutex",
  summary: "A ticket lock with a ring of flags: each waiter watches the flag of its own place in the queue.",
  source: "T. E. Anderson (1990)",
  primitives: ["read/write", "fetch-and-add"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(1)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "fcfs", "bounded-overtaking"],
  lacks: [],
  abortable: false,
  recoverable: false,

  cells: (declare) => ({
    nextPlace: declare.global("nextPlace"),
    // Indexed by place, not by thread. The threads' blocks only give each flag a cache line of its own.
    flagAt: declare.perThread("flag", { initial: (place) => (place === 0 ? HAS_LOCK : MUST_WAIT), format: formatFlag }),
  }),

  protocol: (memory, { nextPlace, flagAt }, { threads }) => ({
    enter(): number {
      const place = drawModulo(memory, nextPlace, threads);
      memory.passDoorway();
      memory.until(() => memory.load(flagAt(place)) === HAS_LOCK);
      return place;
    },

    exit(place: number): void {
      memory.store(flagAt(place), MUST_WAIT);
      memory.store(flagAt((place + 1) % threads), HAS_LOCK);
    },
  }),
});
