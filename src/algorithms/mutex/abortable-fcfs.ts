import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { ABORTED, type Config, catalogued, EXHAUSTED, type Self } from "../algorithm.js";
import { type LinkedWord, linkedWords } from "../parts/linked-word.js";
import { NO_TICKET, smallestTicketLimit, type TicketCells, ticketCells, ticketDispenser } from "../parts/tickets.js";

/*
 * A thread's request, which is its leaf of the tree and the cell that it spins on:
 *
 *   OUT         not in the queue         set by the thread
 *   a ticket    waiting                  set by the thread
 *   GRANTED     holds the lock           set by anyone, from the ticket, so a late grant misses a later request
 *
 * Each node names the thread with the earliest ticket below it. The root is also the owner word: it goes on naming a
 * thread until that thread is OUT, even if an earlier ticket turns up, which can only be from an overlapping doorway.
 */
const OUT = 0;
const GRANTED = -1;
const ROOT = 1;

/** A queue whose head holds the lock. Neither joining nor leaving ever waits. */
export interface Queue {
  /** False if the request must be refused, because the tickets cannot wrap yet. Ask first of all. */
  mayJoin(): boolean;
  /** The doorway. Returns the caller's place. */
  join(): number;
  /** Reads only the caller's own cells. Once true, it stays so until `leave`. */
  isHead(place: number): boolean;
  /** Exit and abort in one: if the caller is the head, whether it knows or not, the lock passes on. */
  leave(place: number): void;
}

export interface QueueCells {
  readonly tickets: TicketCells;
  readonly ticketOf: (thread: number) => Cell;
  readonly requestOf: (thread: number) => Cell;
  /** The children of node n are 2n and 2n + 1. */
  readonly nodeAt: (node: number) => LinkedWord;
  /** The leaf of thread p is node `leaves + p`. */
  readonly leaves: number;
}

export function queueCells(declare: Declare, { threads }: Config): QueueCells {
  const height = Math.max(1, Math.ceil(Math.log2(threads)));
  const leaves = 2 ** height;
  const formatNode = (word: number): string => {
    const thread = (word % (threads + 1)) - 1;
    return `(${thread < 0 ? "nobody" : thread}, v${Math.floor(word / (threads + 1))})`;
  };
  const earliestAt = declare.globalArray("earliest", leaves, { format: formatNode });
  // A level has `leaves` threads below it, and each of its nodes needs one era more than it has threads.
  const pinAt = declare.globalArray("pins", 2 * leaves * height);

  return {
    leaves,
    tickets: ticketCells(declare),
    ticketOf: declare.perThread("ticket"),
    requestOf: declare.perThread("request", {
      format: (request) => (request === OUT ? "OUT" : request === GRANTED ? "GRANTED" : String(request)),
    }),
    nodeAt(node: number): LinkedWord {
      const depth = 31 - Math.clz32(node);
      const width = leaves >> depth;
      const firstPin = 2 * (leaves * depth + (node - 2 ** depth) * width);
      return { cell: earliestAt(node), eras: Math.min(width, threads) + 1, pinsOf: (era) => pinAt(firstPin + era) };
    },
  };
}

export function fcfsQueue(memory: Memory, cells: QueueCells, self: Self): Queue {
  const { ticketOf, requestOf, nodeAt, leaves } = cells;
  const { me, threads } = self;
  const tickets = ticketDispenser(memory, cells.tickets, self);
  // A node's value is a thread plus one, which leaves 0 for nobody.
  const nodes = linkedWords(memory, threads + 1, self.counterLimit);
  const NOBODY = -1;

  const isQueued = (thread: number): boolean => memory.fold(() => memory.load(requestOf(thread)) !== OUT);

  function readerOf(node: number): () => number {
    if (node < leaves) {
      const { cell } = nodeAt(node);
      return () => nodes.read(cell) - 1;
    }
    const thread = node - leaves;
    return () => (thread < threads && isQueued(thread) ? thread : NOBODY);
  }

  /** A leaver's ticket stays readable until it is out of the tree, so it never hides an earlier one. */
  function earlier(left: number, right: number): number {
    if (left === NOBODY || right === NOBODY) return Math.max(left, right);
    return tickets.precedes(memory.load(ticketOf(left)), memory.load(ticketOf(right))) ? left : right;
  }

  function refresherOf(node: number): () => boolean {
    const word = nodeAt(node);
    const readLeft = readerOf(2 * node);
    const readRight = readerOf(2 * node + 1);
    function choose(value: number): number {
      const staysOwner = node === ROOT && value !== 0 && isQueued(value - 1);
      return staysOwner ? value : earlier(readLeft(), readRight()) + 1;
    }
    return () => nodes.tryUpdate(word, choose);
  }

  const readOwner = readerOf(ROOT);
  const path: (() => boolean)[] = [];
  for (let node = (leaves + me) >> 1; node >= ROOT; node >>= 1) path.push(refresherOf(node));

  function climb(): undefined {
    // Two failures are as good as a success: the second winner read the children after this thread changed them.
    for (const refresh of path) memory.fold(() => void (refresh() || refresh()));
  }

  function grant(): undefined {
    const owner = readOwner();
    if (owner === NOBODY) return;
    const request = memory.load(requestOf(owner));
    // The root again, or this could be a later request by a thread that has since left.
    if (request > OUT && readOwner() === owner) memory.compareAndSwap(requestOf(owner), request, GRANTED);
  }

  function publish(request: number): void {
    memory.store(requestOf(me), request);
    memory.fold(climb);
    memory.fold(grant);
  }

  return {
    mayJoin: tickets.mayDraw,

    join: () =>
      memory.fold(() => {
        const ticket = tickets.draw();
        memory.store(ticketOf(me), ticket);
        publish(ticket);
        return ticket;
      }),

    isHead: () => memory.fold(() => memory.load(requestOf(me)) === GRANTED),

    leave(ticket: number): void {
      memory.fold((): undefined => {
        publish(OUT);
        // Not needed, but with no stale ticket the checker has far fewer states to tell apart.
        memory.store(ticketOf(me), NO_TICKET);
        tickets.handBack(ticket);
      });
    },
  };
}

/** After Jayanti (2003). Draw a ticket, carry it up a tree that keeps the earliest, and wait to be named at the root. */
export const abortableFcfs = catalogued({
  name: "abortable-fcfs",
  kind: "mutex",
  summary: "A strict queue that a waiter can leave at any moment: tickets, and a tree that keeps the earliest.",
  source: "Our design for 32-bit compare-and-swap, after Jayanti (2003)",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add"],
  space: "O(N log N)",
  remoteReferences: { dsm: "O(log N)", cc: "O(log N)" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "fcfs",
    "bounded-overtaking",
  ],
  lacks: [],
  abortable: true,
  recoverable: false,
  spinsLocally: true,
  checkedCounterLimit: smallestTicketLimit,
  checkedPassages: (threads) => (threads <= 2 ? 2 : 1),

  cells: queueCells,

  protocol(memory, cells, self) {
    const queue = fcfsQueue(memory, cells, self);
    return {
      enter(): number | typeof ABORTED | typeof EXHAUSTED {
        if (!queue.mayJoin()) return EXHAUSTED;
        const place = queue.join();
        memory.passDoorway();

        if (memory.untilOrAbort(() => queue.isHead(place))) return place;
        queue.leave(place);
        return ABORTED;
      },

      exit: queue.leave,
    };
  },
});
