import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Self } from "../algorithm.js";
import { type NodeCells, pathToRoot, treeCells, twoSidedNodes, wayDown } from "./arbitration-tree.js";

/*
 * A thread's mark, the paper's Added:
 *
 *   UNMARKED     it climbs as in Yang-Anderson                  set by the owner, as it leaves
 *   QUEUED       it is in a ring, and climbs no further         set by the thread that beat it at a node
 *   CALLED + k   it is the head of ring k, and may go on        set by whoever took it off the ring
 */
export const UNMARKED = 0;
export const QUEUED = 1;
export const CALLED = 2;
const MARK_NAMES = ["UNMARKED", "QUEUED", "CALLED", "CALLED+1"];

export interface SkipTreeCells {
  readonly tree: NodeCells;
  readonly markOf: (thread: number) => Cell;
}

export function skipTreeCells(declare: Declare, threads: number): SkipTreeCells {
  return {
    tree: treeCells(declare, threads),
    markOf: declare.perThread("mark", { format: (mark) => MARK_NAMES[mark] ?? String(mark) }),
  };
}

/** How many nodes a thread won, and whether it was then called from a ring. */
export type Climb = { readonly depth: number; readonly called: boolean };

/** An arbitration tree that a thread leaves early once it has been queued: the part that both Tree-Skip locks share. */
export interface SkipTree {
  climb(): Climb;
  /** Who waits at each node that the caller holds, from the top down. Each is passed to `visit` as it is found. */
  forEachRival(depth: number, visit: (rival: number) => void): void;
  descend(depth: number): void;
}

export function skipTree(memory: Memory, { tree, markOf }: SkipTreeCells, self: Self): SkipTree {
  const { me } = self;
  const nodes = twoSidedNodes(memory, tree, me);
  const path = pathToRoot(self);

  return {
    climb: () =>
      memory.fold(() => {
        for (const [level, seat] of path.entries()) {
          nodes.enter(seat);
          if (memory.fold(() => memory.load(markOf(me)) === UNMARKED)) continue;
          memory.until(() => memory.load(markOf(me)) >= CALLED);
          return { depth: level + 1, called: true };
        }
        return { depth: path.length, called: false };
      }),

    forEachRival(depth: number, visit: (rival: number) => void): void {
      for (const { node } of wayDown(path, depth)) {
        // Whoever wrote `last` after the caller cannot move until the caller leaves, so it will see its mark.
        const rival = memory.load(tree.lastAt(node));
        if (rival !== me) visit(rival);
      }
    },

    descend(depth: number): void {
      for (const seat of wayDown(path, depth)) nodes.leave(seat);
      memory.store(markOf(me), UNMARKED);
    },
  };
}
