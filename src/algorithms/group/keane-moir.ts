import { catalogued } from "../algorithm.js";
import { formatThread, NOBODY, pathToRoot, treeCells, twoSidedNodes, wayDown } from "../mutex/arbitration-tree.js";
import { MAX_SESSION } from "./sessions.js";

/**
 * Keane and Moir (2001). Under an ordinary mutex, here Yang and Anderson's, keep the session, a count of its threads
 * and a queue. Backing out would need that mutex too, and so could not keep to a deadline.
 */
export const keaneMoir = catalogued({
  name: "keane-moir",
  kind: "group",
  summary: "An ordinary mutex guards the session, a count of holders and a queue of waiters.",
  source: "Keane and Moir (2001), over Yang and Anderson's mutex",
  primitives: ["read/write"],
  space: "O(N log N)",
  remoteReferences: { dsm: "O(log N), plus the queue's length", cc: "O(log N), plus the queue's length" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "concurrent-occupancy"],
  lacks: ["bounded-exit", "concurrent-entering", "strong-concurrent-entering", "fcfs", "fife"],
  abortable: false,
  recoverable: false,
  maxSessions: MAX_SESSION,
  spinsLocally: true,

  cells(declare, { threads }) {
    const link = { initial: NOBODY, format: formatThread };
    return {
      current: declare.global("current", { initial: 1 }),
      count: declare.global("count"),
      first: declare.global("first", link),
      last: declare.global("last", link),
      nextOf: declare.perThread("next", link),
      needOf: declare.perThread("need"),
      waitOf: declare.perThread("wait"),
      mutex: treeCells(declare.scope("mutex"), threads),
    };
  },

  protocol(memory, { current, count, first, last, nextOf, needOf, waitOf, mutex }, self) {
    const { me } = self;
    const nodes = twoSidedNodes(memory, mutex, me);
    const up = pathToRoot(self);
    const down = wayDown(up, up.length);
    const linkAfter = (thread: number): number => (thread === NOBODY ? first : nextOf(thread));

    function underMutex(section: () => undefined): void {
      for (const seat of up) nodes.enter(seat);
      memory.fold(section);
      for (const seat of down) nodes.leave(seat);
    }

    function joinOrQueue(session: number): undefined {
      const holders = memory.load(count);
      if (memory.load(current) === session ? memory.load(first) === NOBODY : holders === 0) {
        memory.store(current, session);
        memory.store(count, holders + 1);
        return;
      }
      memory.store(waitOf(me), 1);
      memory.store(nextOf(me), NOBODY);
      memory.store(linkAfter(memory.load(last)), me);
      memory.store(last, me);
    }

    /** Lets in every waiter that needs `session`, wherever it stands in the queue. Returns how many. */
    function admit(session: number): number {
      let admitted = 0;
      let kept = NOBODY;
      for (let waiter = memory.load(first); waiter !== NOBODY; ) {
        const next = memory.load(nextOf(waiter));
        if (memory.load(needOf(waiter)) === session) {
          memory.store(linkAfter(kept), next);
          memory.store(waitOf(waiter), 0);
          admitted++;
        } else {
          kept = waiter;
        }
        waiter = next;
      }
      memory.store(last, kept);
      return admitted;
    }

    function leaveAndHandOver(): undefined {
      const holders = memory.load(count) - 1;
      memory.store(count, holders);
      const head = memory.load(first);
      if (head === NOBODY || holders > 0) return;
      const session = memory.load(needOf(head));
      memory.store(current, session);
      memory.store(count, admit(session));
    }

    return {
      enter(session: number): undefined {
        memory.store(needOf(me), session);
        memory.passDoorway();
        underMutex(() => joinOrQueue(session));
        memory.until(() => memory.load(waitOf(me)) === 0);
      },

      exit(): void {
        underMutex(leaveAndHandOver);
      },
    };
  },
});
