import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { type Config, catalogued, type Self } from "../algorithm.js";
import { NOBODY, type NodeCells, nodeCells, type Seat, twoSidedNodes } from "./arbitration-tree.js";
import { CALLED, type Climb, QUEUED, type SkipTreeCells, skipTree, skipTreeCells, UNMARKED } from "./skip-tree.js";

/** A place in the ring holds a queued thread, or one of these. ACTIVE is kept for a called thread until it leaves. */
const EMPTY = -1;
const ACTIVE = -2;
const formatPlace = (place: number): string => (place === EMPTY ? "EMPTY" : place === ACTIVE ? "ACTIVE" : `${place}`);

/** The top node, which decides between the head of the ring and the winner of the tree. */
const RING_SIDE: Seat = { node: 0, side: 0, row: 0 };
const TREE_SIDE: Seat = { node: 0, side: 1, row: 0 };

/** The paper calls the ring W, its tail Add and its head Call. Only the holder of the top node touches them. */
export interface TreeSkipCells extends SkipTreeCells {
  readonly top: NodeCells;
  readonly ring: (place: number) => Cell;
  readonly tail: Cell;
  readonly head: Cell;
}

export function treeSkipCells(declare: Declare, { threads }: Config): TreeSkipCells {
  return {
    ...skipTreeCells(declare, threads),
    top: nodeCells(declare.scope("top"), 1, 1),
    ring: declare.globalArray("ring", threads, { initial: EMPTY, format: formatPlace }),
    tail: declare.global("tail", { initial: threads - 1 }),
    head: declare.global("head", { initial: threads - 1 }),
  };
}

export interface TreeSkipSteps {
  enter(): Climb;
  /** Queues the caller's rivals, and returns the thread to call next, or NOBODY. */
  serveRing(climb: Climb): number;
  leaveTop(climb: Climb): void;
  callAndDescend(callee: number, climb: Climb): void;
}

export function treeSkipSteps(memory: Memory, cells: TreeSkipCells, self: Self): TreeSkipSteps {
  const { markOf, ring, tail, head } = cells;
  const tree = skipTree(memory, cells, self);
  const top = twoSidedNodes(memory, cells.top, self.me);
  const after = (place: number): number => (place + 1) % self.threads;

  /** Figure 5, AddtoArray. */
  function queueRivals(depth: number): undefined {
    let place = memory.load(tail);
    tree.forEachRival(depth, (rival) => {
      place = after(place);
      if (memory.load(markOf(rival)) !== UNMARKED) return;
      memory.store(markOf(rival), QUEUED);
      memory.store(ring(place), rival);
    });
    memory.store(tail, place);
  }

  /** Figure 6, DecisionCall. The tree's winner calls only if no called thread is still under way. */
  function advanceHead(called: boolean): boolean {
    const current = memory.load(head);
    const calling = memory.load(ring(after(current))) >= 0 && (called || memory.load(ring(current)) === EMPTY);
    if (calling) memory.store(head, after(current));
    if (called) memory.store(ring(current), EMPTY);
    return calling;
  }

  function takeHead(): number {
    const place = memory.load(head);
    const callee = memory.load(ring(place));
    memory.store(ring(place), ACTIVE);
    return callee;
  }

  return {
    enter(): Climb {
      const climb = tree.climb();
      top.enter(climb.called ? RING_SIDE : TREE_SIDE);
      return climb;
    },

    serveRing({ depth, called }: Climb): number {
      memory.fold(() => queueRivals(depth));
      return memory.fold(() => advanceHead(called)) ? memory.fold(takeHead) : NOBODY;
    },

    leaveTop: ({ called }) => top.leave(called ? RING_SIDE : TREE_SIDE),

    callAndDescend(callee: number, { depth }: Climb): void {
      if (callee !== NOBODY && memory.load(markOf(callee)) === QUEUED) memory.store(markOf(callee), CALLED);
      tree.descend(depth);
    },
  };
}

/**
 * Suzuki, Inoue and Fujiwara, figures 2 to 7. A thread that leaves puts those it beat in a first-in-first-out ring,
 * from which they skip the rest of the tree.
 */
export const treeSkip = catalogued({
  name: "tree-skip",
  kind: "mutex",
  summary: "A Yang-Anderson tree whose losers are queued and skip the rest of it, so that it is cheapest when busiest.",
  source: "Suzuki, Inoue and Fujiwara, figures 2 to 7",
  primitives: ["read/write"],
  space: "O(N log N)",
  remoteReferences: { dsm: "O(log N)", cc: "O(log N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit"],
  lacks: [],
  // A waiter may be queued at any moment, and nothing takes it out of the ring again.
  abortable: false,
  recoverable: false,
  spinsLocally: true,

  cells: (declare, config) => ({ ...treeSkipCells(declare, config), closing: declare.global("closing") }),

  protocol(memory, cells, self) {
    const { enter, serveRing, leaveTop, callAndDescend } = treeSkipSteps(memory, cells, self);
    const { closing } = cells;

    return {
      enter,

      // `closing` repairs the printed text. A called thread that calls nobody has marked the ring idle, but is still
      // on the ring's side of the top node. Until it is off, nobody may be called there, so nobody is queued.
      exit(climb: Climb): void {
        const callee = memory.fold(() => (climb.called || memory.load(closing) === 0 ? serveRing(climb) : NOBODY));
        const closesRing = climb.called && callee === NOBODY;
        if (closesRing) memory.store(closing, 1);
        leaveTop(climb);
        if (closesRing) memory.store(closing, 0);
        callAndDescend(callee, climb);
      },
    };
  },
});
