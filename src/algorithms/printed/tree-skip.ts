import type { Algorithm } from "../algorithm.js";
import type { Climb } from "../mutex/skip-tree.js";
import { type TreeSkipCells, treeSkipCells, treeSkipSteps } from "../mutex/tree-skip.js";

/** Suzuki, Inoue and Fujiwara, figure 3, as printed. */
export const printedTreeSkip: Algorithm<TreeSkipCells> = {
  name: "tree-skip",
  kind: "mutex",
  spinsLocally: true,
  cells: treeSkipCells,

  protocol(memory, cells, self) {
    const { enter, serveRing, leaveTop, callAndDescend } = treeSkipSteps(memory, cells, self);
    return {
      enter,
      exit(climb: Climb): void {
        const callee = memory.fold(() => serveRing(climb));
        // The fault: with the ring marked idle, another thread can be called to this side before the caller is off it.
        leaveTop(climb);
        callAndDescend(callee, climb);
      },
    };
  },
};
