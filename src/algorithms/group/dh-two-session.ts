import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { ABORTED, type Config, catalogued, EXHAUSTED, type Self } from "../algorithm.js";
import { fcfsQueue, type QueueCells, queueCells } from "../mutex/abortable-fcfs.js";
import { smallestTicketLimit } from "../parts/tickets.js";

/*
 * A session's gate:
 *
 *   CLOSED      the other session may be about            set by each of its threads, on arrival
 *   tag of p    closed, and p is deciding to open it      set by p, the last of the other session to leave
 *   OPEN        the other session has gone                set by p, from its tag
 */
const CLOSED = 0;
const OPEN = -1;
const tagOf = (thread: number): number => thread + 1;
const formatGate = (gate: number): string => (gate === CLOSED ? "CLOSED" : gate === OPEN ? "OPEN" : `tag ${gate - 1}`);

export interface TwoSessionCells {
  /** The session's threads, plus N + 1 for each thread of the other session in its waiting room. */
  readonly activeOf: (session: number) => Cell;
  readonly gateOf: (session: number) => Cell;
  readonly queue: QueueCells;
}

export function twoSessionCells(declare: Declare, config: Config): TwoSessionCells {
  return {
    // Sessions count from 1, so a trace shows the paper's indices.
    activeOf: declare.globalArray("active", 3),
    gateOf: declare.globalArray("gate", 3, { format: formatGate }),
    queue: queueCells(declare.scope("queue"), config),
  };
}

export type Request = { readonly session: number; readonly place: number };

export interface TwoSessionLock {
  /** Calls `afterDoorway` once the request has its place in the order. */
  enter(session: number, afterDoorway?: () => void): Request | typeof ABORTED | typeof EXHAUSTED;
  exit(request: Request): void;
}

/** Danek and Hadzilacos (2004), figure 4. Race a mutex against a gate that the other session opens as it leaves. */
export function twoSessionLock(memory: Memory, cells: TwoSessionCells, self: Self): TwoSessionLock {
  const { activeOf, gateOf } = cells;
  const queue = fcfsQueue(memory, cells.queue, self);
  const waiter = self.threads + 1;
  const myTag = tagOf(self.me);

  function announce(session: number): undefined {
    const theirGate = gateOf(3 - session);
    memory.fold(() => void memory.fetchAdd(activeOf(session), 1));
    const gate = memory.load(theirGate);
    if (gate !== CLOSED) memory.compareAndSwap(theirGate, gate, CLOSED);
    // The swap above fails if a tag has just become OPEN.
    memory.compareAndSwap(theirGate, OPEN, CLOSED);
  }

  function withdraw(session: number): undefined {
    const theirGate = gateOf(3 - session);
    const active = memory.fetchAdd(activeOf(session), -1);
    if (active % waiter !== 1 || active < waiter) return;
    // Not a plain OPEN: a thread of this session may have arrived since, and found the gate closed.
    memory.store(theirGate, myTag);
    if (memory.load(activeOf(session)) % waiter === 0) memory.compareAndSwap(theirGate, myTag, OPEN);
  }

  function exit({ session, place }: Request): void {
    memory.fold(() => withdraw(session));
    queue.leave(place);
  }

  return {
    enter(session, afterDoorway) {
      if (!queue.mayJoin()) return EXHAUSTED;
      memory.fold(() => announce(session));
      const place = queue.join();
      const theirs = activeOf(3 - session);
      const hasRivals = memory.fold(() => memory.fetchAdd(theirs, waiter) % waiter > 0);
      afterDoorway?.();

      const isIn =
        !hasRivals || memory.untilOrAbort(() => queue.isHead(place) || memory.load(gateOf(session)) === OPEN);
      memory.fold(() => void memory.fetchAdd(theirs, -waiter));
      if (isIn) return { session, place };
      exit({ session, place });
      return ABORTED;
    },

    exit,
  };
}

export const dhTwoSession = catalogued({
  name: "dh-two-session",
  kind: "group",
  summary: "Two sessions only: a counter and a gate for each replace the scan of every thread.",
  source: "Danek and Hadzilacos (2004), figure 4",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add"],
  space: "O(N log N)",
  remoteReferences: { dsm: "unbounded", cc: "O(log N); unbounded if others keep giving up" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
    "fcfs",
  ],
  lacks: ["fife", "strong-concurrent-entering"],
  abortable: true,
  recoverable: false,
  maxSessions: 2,
  checkedCounterLimit: smallestTicketLimit,
  checkedPassages: () => 1,

  cells: twoSessionCells,

  protocol(memory, cells, self) {
    const { enter, exit } = twoSessionLock(memory, cells, self);
    return { enter: (session) => enter(session, () => memory.passDoorway()), exit };
  },
});
