import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { catalogued } from "../algorithm.js";
import { formatThread, NOBODY, type NodeCells, nodeCells, type Seat, twoSidedNodes } from "./arbitration-tree.js";
import { CALLED, QUEUED, skipTree, skipTreeCells } from "./skip-tree.js";

/** A thread reaches the lock by one of three lanes: either ring, or the tree. Each lane takes one thread at a time. */
type RingLane = 0 | 1;
type Lane = RingLane | typeof TREE;
const TREE = 2;

/*
 * The state of a ring's lane:
 *
 *   FREE      empty, so anyone may call the ring's head     set by the thread that set CLOSING, once it is off the lane
 *   BUSY      a called thread is on it, and calls the next  set under the ring lock
 *   CLOSING   that thread found the ring empty, but has     set under the ring lock
 *             not left the ring lock: queue nobody here
 */
const FREE = 0;
const BUSY = 1;
const CLOSING = 2;
const STATE_NAMES = ["FREE", "BUSY", "CLOSING"];

export interface RingCells {
  readonly place: (index: number) => Cell;
  readonly head: Cell;
  readonly tail: Cell;
  readonly state: Cell;
}

function ringCells(declare: Declare, threads: number): RingCells {
  return {
    place: declare.globalArray("place", threads, { initial: NOBODY, format: formatThread }),
    head: declare.global("head"),
    tail: declare.global("tail"),
    state: declare.global("state", { format: (state) => STATE_NAMES[state] ?? String(state) }),
  };
}

interface ThreeWayLock {
  enter(lane: Lane): void;
  leave(lane: Lane): void;
}

/** Two nodes make a lock for three: ring 1 and the tree meet at the inner one, and their winner meets ring 0. */
function threeWayLock(memory: Memory, cells: NodeCells, me: number): ThreeWayLock {
  const nodes = twoSidedNodes(memory, cells, me);
  const outer = (lane: Lane): Seat => ({ node: 0, side: lane === 0 ? 0 : 1, row: 0 });
  const inner = (lane: Lane): Seat => ({ node: 1, side: lane - 1, row: 1 });
  return {
    enter(lane: Lane): void {
      if (lane !== 0) nodes.enter(inner(lane));
      nodes.enter(outer(lane));
    },
    leave(lane: Lane): void {
      nodes.leave(outer(lane));
      if (lane !== 0) nodes.leave(inner(lane));
    },
  };
}

type Passage = { readonly depth: number; readonly lane: Lane };
/** One value for each ring. */
type Pair = readonly [number, number];

/**
 * Tree-Skip that lets the next thread in first and sees to the queue afterwards, under a second lock. Two rings take
 * turns, so that one's head is at the door while the other's is inside.
 *
 * Suzuki, Inoue and Fujiwara sketch this in section 5 and print no code: the design here is ours. Their sketch lets
 * five threads compete for the ring lock. Here a ring's next thread is called only once the last has left it, so three do.
 */
export const fastTreeSkip = catalogued({
  name: "fast-tree-skip",
  kind: "mutex",
  summary: "Tree-Skip with two rings, which hands the lock over first and sees to its queues afterwards.",
  source: "Our design, from the sketch in Suzuki, Inoue and Fujiwara, section 5",
  primitives: ["read/write"],
  space: "O(N log N)",
  remoteReferences: { dsm: "O(log N)", cc: "O(log N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom"],
  lacks: ["bounded-exit"],
  abortable: false,
  recoverable: false,
  spinsLocally: true,

  cells: (declare, { threads }) => ({
    ...skipTreeCells(declare, threads),
    door: nodeCells(declare.scope("door"), 2, 2),
    ringLock: nodeCells(declare.scope("ringLock"), 2, 2),
    rings: [ringCells(declare.scope("ring0"), threads), ringCells(declare.scope("ring1"), threads)] as const,
    nextRing: declare.global("nextRing"),
  }),

  protocol(memory, cells, self) {
    const { markOf, rings, nextRing } = cells;
    const { me, threads } = self;
    const tree = skipTree(memory, cells, self);
    const door = threeWayLock(memory, cells.door, me);
    const ringLock = threeWayLock(memory, cells.ringLock, me);

    function queue(rival: number, states: Pair): undefined {
      const preferred = memory.load(nextRing) as RingLane;
      const chosen = (states[preferred] === CLOSING ? 1 - preferred : preferred) as RingLane;
      memory.store(nextRing, 1 - chosen);
      const { place, tail } = rings[chosen];
      const index = memory.load(tail);
      memory.store(place(index), rival);
      memory.store(tail, (index + 1) % threads);
      memory.store(markOf(rival), QUEUED);
    }

    /** Takes the head off a ring whose lane is free or the caller's own. NOBODY if there is none to call. */
    function takeHead(ring: RingLane, lane: Lane, states: Pair): number {
      if (ring !== lane && states[ring] !== FREE) return NOBODY;
      const { place, head, state } = rings[ring];
      const index = memory.load(head);
      const callee = memory.load(place(index));
      if (callee === NOBODY) {
        if (ring === lane) memory.store(state, CLOSING);
        return NOBODY;
      }
      memory.store(place(index), NOBODY);
      memory.store(head, (index + 1) % threads);
      if (ring !== lane) memory.store(state, BUSY);
      return callee;
    }

    /** Queues the caller's rivals, and returns the thread to call from each ring. */
    function serveRings({ depth, lane }: Passage): Pair {
      // Read once: CLOSING turns to FREE outside the ring lock.
      const stateOf = (ring: RingLane): number => (ring === lane ? BUSY : memory.load(rings[ring].state));
      const states: Pair = [stateOf(0), stateOf(1)];
      if (states[0] !== CLOSING || states[1] !== CLOSING) {
        memory.fold((): undefined => {
          tree.forEachRival(depth, (rival) => memory.fold(() => queue(rival, states)));
        });
      }
      return [memory.fold(() => takeHead(0, lane, states)), memory.fold(() => takeHead(1, lane, states))];
    }

    return {
      enter(): Passage {
        const { depth, called } = tree.climb();
        const lane = called ? ((memory.load(markOf(me)) - CALLED) as RingLane) : TREE;
        door.enter(lane);
        return { depth, lane };
      },

      exit(passage: Passage): void {
        const { depth, lane } = passage;
        door.leave(lane);

        ringLock.enter(lane);
        const callees = memory.fold(() => serveRings(passage));
        ringLock.leave(lane);

        if (lane !== TREE && callees[lane] === NOBODY) memory.store(rings[lane].state, FREE);
        for (const [ring, callee] of callees.entries()) {
          if (callee !== NOBODY) memory.store(markOf(callee), CALLED + ring);
        }
        tree.descend(depth);
      },
    };
  },
});
