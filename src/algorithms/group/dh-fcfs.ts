import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { fcfsQueue, queueCells } from "../mutex/abortable-fcfs.js";
import { smallestTicketLimit } from "../parts/tickets.js";
import { barricadeCells, barricades } from "./barricades.js";
import { MAX_SESSION } from "./sessions.js";

/**
 * Danek and Hadzilacos (2004), figure 2 without its shaded lines. Queue for a mutex, and go in on winning it or on
 * seeing every conflicting thread leave, whichever comes first.
 */
export const dhFcfs = catalogued({
  name: "dh-fcfs",
  kind: "group",
  summary: "Races a queue lock against the departure of every conflicting thread.",
  source: "Danek and Hadzilacos (2004), figure 2 without capture",
  primitives: ["read/write", "compare-and-swap", "fetch-and-add"],
  space: "O(N²)",
  remoteReferences: { dsm: "O(N)", cc: "O(N)" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
    "strong-concurrent-entering",
    "fcfs",
  ],
  lacks: ["fife"],
  abortable: true,
  recoverable: false,
  maxSessions: MAX_SESSION,
  symmetricSessions: true,
  spinsLocally: true,
  checkedCounterLimit: smallestTicketLimit,
  checkedPassages: () => 1,

  cells: (declare, config) => ({
    ...barricadeCells(declare, config),
    queue: queueCells(declare.scope("queue"), config),
  }),

  protocol(memory, cells, self) {
    const queue = fcfsQueue(memory, cells.queue, self);
    const { findRivals, outwait, withdraw } = barricades(memory, cells, self);

    /** Even a thread that lost the race for the mutex stays queued until here: its place holds later rivals back. */
    function exit(place: number): void {
      withdraw();
      queue.leave(place);
    }

    return {
      enter(session: number): number | typeof ABORTED | typeof EXHAUSTED {
        if (!queue.mayJoin()) return EXHAUSTED;
        memory.store(cells.statusOf(self.me), session);
        const place = queue.join();
        const rivals = findRivals(session);
        memory.passDoorway();

        if (outwait(rivals, () => queue.isHead(place))) return place;
        exit(place);
        return ABORTED;
      },

      exit,
    };
  },
});
