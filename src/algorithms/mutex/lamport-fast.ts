import { catalogued } from "../algorithm.js";
import { formatThread, NOBODY } from "./arbitration-tree.js";

/** Lamport (1987), algorithm 2. With no rival, a passage is five writes and two reads, however many threads there are. */
export const lamportFast = catalogued({
  name: "lamport-fast",
  kind: "mutex",
  summary: "Seven reads and writes when nobody else wants the lock. After a clash, a thread waits for all the others.",
  source: "Lamport (1987), algorithm 2",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: ["exclusion", "deadlock-freedom", "bounded-exit"],
  lacks: ["starvation-freedom"],
  // A thread that has written y may be the one that all the others wait for.
  abortable: false,
  recoverable: false,

  cells: (declare) => ({
    x: declare.global("x"),
    y: declare.global("y", { initial: NOBODY, format: formatThread }),
    // The paper's b.
    tryingOf: declare.perThread("trying"),
  }),

  protocol(memory, { x, y, tryingOf }, { me, others }) {
    const isFree = (): boolean => memory.load(y) === NOBODY;

    function tryToEnter(): boolean {
      memory.store(tryingOf(me), 1);
      memory.store(x, me);
      if (!memory.fold(isFree)) {
        memory.store(tryingOf(me), 0);
        memory.until(isFree);
        return false;
      }
      memory.store(y, me);
      if (memory.fold(() => memory.load(x) === me)) return true;

      // Several threads found y free. Once they have all written it or left, it names the winner.
      memory.store(tryingOf(me), 0);
      for (const other of others) memory.until(() => memory.load(tryingOf(other)) === 0);
      if (memory.fold(() => memory.load(y) === me)) return true;
      memory.until(isFree);
      return false;
    }

    return {
      enter(): void {
        memory.repeat(tryToEnter);
      },

      exit(): void {
        memory.store(y, NOBODY);
        memory.store(tryingOf(me), 0);
      },
    };
  },
});
