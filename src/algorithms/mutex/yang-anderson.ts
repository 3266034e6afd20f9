import { ABORTED, catalogued } from "../algorithm.js";
import { pathToRoot, treeCells, twoSidedNodes, wayDown } from "./arbitration-tree.js";

/** Yang and Anderson (1995). Win a two-thread lock at every node from the leaf to the root. */
export const yangAnderson = catalogued({
  name: "yang-anderson",
  kind: "mutex",
  summary: "A knockout tournament of two-thread locks, each with local spinning.",
  source: "Yang and Anderson (1995); Suzuki, Inoue and Fujiwara, section 3.1 and figures 4 and 7",
  primitives: ["read/write"],
  space: "O(N log N)",
  remoteReferences: { dsm: "O(log N)", cc: "O(log N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "bounded-abort"],
  lacks: [],
  abortable: true,
  recoverable: false,
  spinsLocally: true,

  cells: (declare, { threads }) => treeCells(declare, threads),

  protocol(memory, cells, self) {
    const nodes = twoSidedNodes(memory, cells, self.me);
    const path = pathToRoot(self);

    /** From the top: leaving a lower node first would let a second thread onto this side of a higher one. */
    function descend(depth: number): void {
      for (const seat of wayDown(path, depth)) nodes.leave(seat);
    }

    return {
      enter(): undefined | typeof ABORTED {
        for (const [level, seat] of path.entries()) {
          if (nodes.enterOrAbort(seat)) continue;
          descend(level + 1);
          return ABORTED;
        }
      },

      exit(): void {
        descend(path.length);
      },
    };
  },
});
