import { ABORTED, catalogued } from "../algorithm.js";

/**
 * Peterson (1981). At each level, the last thread to come is the victim, and waits while anyone else is as far.
 *
 * Two threads need one level, which is Peterson's lock as every course has it. N threads need N - 1, each of which
 * holds one thread back: that is the filter lock.
 */
export const peterson = catalogued({
  name: "peterson",
  kind: "mutex",
  summary: "Of two threads, the later one gives way. More threads pass N - 1 such levels: the filter lock.",
  source: "Peterson (1981)",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N³); unbounded if others keep giving up" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "bounded-abort"],
  // Both hold for two threads.
  lacks: ["fcfs", "bounded-overtaking"],
  abortable: true,
  recoverable: false,

  cells: (declare, { threads }) => ({
    levelOf: declare.perThread("level"),
    // Levels count from 1, and a thread at 0 has no request.
    victimAt: declare.globalArray("victim", threads),
  }),

  protocol(memory, { levelOf, victimAt }, { me, others, threads }) {
    function pass(level: number): boolean {
      memory.store(levelOf(me), level);
      memory.store(victimAt(level), me);
      if (level === 1) memory.passDoorway();

      const isBelow = (other: number): boolean => memory.fold(() => memory.load(levelOf(other)) < level);
      return memory.untilOrAbort(() => others.every(isBelow) || memory.load(victimAt(level)) !== me);
    }

    const exit = (): void => memory.store(levelOf(me), 0);

    return {
      enter(): undefined | typeof ABORTED {
        for (let level = 1; level < threads; level++) {
          if (pass(level)) continue;
          exit();
          return ABORTED;
        }
      },

      exit,
    };
  },
});
