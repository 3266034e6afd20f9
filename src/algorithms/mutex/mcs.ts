import { catalogued } from "../algorithm.js";
import { formatThread, NOBODY } from "./arbitration-tree.js";

/** Mellor-Crummey and Scott (1991). Link yourself behind the last thread, and wait on your own cell for it to call. */
export const mcs = catalogued({
  name: "mcs",
  kind: "mutex",
  summary: "A linked queue in which each waiter watches its own flag, and each holder clears its successor's.",
  source: "Mellor-Crummey and Scott (1991)",
  primitives: ["read/write", "exchange", "compare-and-swap"],
  space: "O(N)",
  remoteReferences: { dsm: "O(1)", cc: "O(1)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "fcfs", "bounded-overtaking"],
  lacks: ["bounded-exit"],
  abortable: false,
  recoverable: false,
  spinsLocally: true,

  cells: (declare) => ({
    tail: declare.global("tail", { initial: NOBODY, format: formatThread }),
    nextOf: declare.perThread("next", { initial: NOBODY, format: formatThread }),
    lockedOf: declare.perThread("locked"),
  }),

  protocol: (memory, { tail, nextOf, lockedOf }, { me }) => ({
    enter(): void {
      memory.store(nextOf(me), NOBODY);
      const predecessor = memory.exchange(tail, me);
      memory.passDoorway();
      if (predecessor === NOBODY) return;

      // Before the link: once that is there, the predecessor may clear the flag at any moment.
      memory.store(lockedOf(me), 1);
      memory.store(nextOf(predecessor), me);
      memory.until(() => memory.load(lockedOf(me)) === 0);
    },

    exit(): void {
      if (memory.load(nextOf(me)) === NOBODY) {
        if (memory.compareAndSwap(tail, me, NOBODY) === me) return;
        // A successor has taken the tail, and has yet to link itself.
        memory.until(() => memory.load(nextOf(me)) !== NOBODY);
      }
      memory.store(lockedOf(memory.load(nextOf(me))), 0);
    },
  }),
});
