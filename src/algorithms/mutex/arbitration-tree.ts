import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Self } from "../algorithm.js";

export const NOBODY = -1;
export const formatThread = (thread: number): string => (thread === NOBODY ? "nobody" : String(thread));

/*
 * A thread's spin cell for one node:
 *
 *   UNSETTLED   the rival may not have written `last` yet     set by the owner, on arrival
 *   SETTLED     it has, so `last` names the loser             set by the rival
 *   RELEASED    the rival has left                            set by the rival
 */
const UNSETTLED = 0;
const SETTLED = 1;
const RELEASED = 2;
const SPIN_NAMES = ["UNSETTLED", "SETTLED", "RELEASED"];

/** Where a thread competes: one side of a node, and which of every thread's spin cells that node uses. */
export interface Seat {
  readonly node: number;
  readonly side: number;
  readonly row: number;
}

/** A set of two-sided nodes. The papers call these cells C, T and P. */
export interface NodeCells {
  readonly occupantOf: (node: number, side: number) => Cell;
  readonly lastAt: (node: number) => Cell;
  readonly spinOf: (thread: number, row: number) => Cell;
}

export function nodeCells(declare: Declare, nodes: number, rows: number): NodeCells {
  const left = declare.globalArray("left", nodes, { initial: NOBODY, format: formatThread });
  const right = declare.globalArray("right", nodes, { initial: NOBODY, format: formatThread });
  return {
    occupantOf: (node, side) => (side === 0 ? left(node) : right(node)),
    lastAt: declare.globalArray("last", nodes),
    spinOf: declare.perThreadArray("spin", rows, { format: (spin) => SPIN_NAMES[spin] ?? String(spin) }),
  };
}

/** A side takes one thread at a time: the next may not start `enter` until the last has returned from `leave`. */
export interface Nodes {
  enter(seat: Seat): void;
  /** False if the caller gave up. It must `leave` all the same. */
  enterOrAbort(seat: Seat): boolean;
  leave(seat: Seat): void;
}

/** Yang and Anderson's lock for two: whoever comes last waits, on a cell of its own. */
export function twoSidedNodes(memory: Memory, { occupantOf, lastAt, spinOf }: NodeCells, me: number): Nodes {
  function compete({ node, side, row }: Seat, abortable: boolean): boolean {
    function waitFor(signal: number): boolean {
      const hasCome = (): boolean => memory.load(spinOf(me, row)) >= signal;
      if (abortable) return memory.untilOrAbort(hasCome);
      memory.until(hasCome);
      return true;
    }

    function announce(): boolean {
      memory.store(occupantOf(node, side), me);
      memory.store(lastAt(node), me);
      memory.store(spinOf(me, row), UNSETTLED);
      const rival = memory.load(occupantOf(node, 1 - side));
      if (rival === NOBODY || memory.load(lastAt(node)) !== me) return true;
      if (memory.load(spinOf(rival, row)) === UNSETTLED) memory.store(spinOf(rival, row), SETTLED);
      return false;
    }

    const wonOutright = memory.fold(announce);
    return wonOutright || (waitFor(SETTLED) && (memory.load(lastAt(node)) !== me || waitFor(RELEASED)));
  }

  return {
    enter(seat: Seat): void {
      memory.fold(() => compete(seat, false));
    },

    enterOrAbort: (seat) => memory.fold(() => compete(seat, true)),

    leave({ node, side, row }: Seat): void {
      memory.fold((): undefined => {
        memory.store(occupantOf(node, side), NOBODY);
        const rival = memory.load(lastAt(node));
        if (rival !== me) memory.store(spinOf(rival, row), RELEASED);
      });
    },
  };
}

/** The height of the tree. A thread count that is not a power of two leaves some leaves unused. */
export function levelsFor(threads: number): number {
  return Math.max(1, Math.ceil(Math.log2(threads)));
}

/** The root is node 1, and the children of node n are 2n and 2n + 1. Each level has one row of spin cells. */
export function treeCells(declare: Declare, threads: number): NodeCells {
  const levels = levelsFor(threads);
  return nodeCells(declare, 2 ** levels, levels);
}

/** The caller's seats, from its leaf to the root. */
export function pathToRoot({ me, threads }: Self): readonly Seat[] {
  const levels = levelsFor(threads);
  const leaf = 2 ** levels + me;
  return Array.from({ length: levels }, (_, row) => ({ node: leaf >> (row + 1), side: (leaf >> row) & 1, row }));
}

/** The first `depth` seats of a path, from the highest down. */
export function wayDown(path: readonly Seat[], depth: number): readonly Seat[] {
  return path.slice(0, depth).reverse();
}
