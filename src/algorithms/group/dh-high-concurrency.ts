import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { fcfsQueue, queueCells } from "../mutex/abortable-fcfs.js";
import { barricadeCells, barricades } from "./barricades.js";
import { dhFcfs } from "./dh-fcfs.js";
import { forAll, forEach } from "./scans.js";
import { formatTagged, sessionIn, tagged, tagIn } from "./sessions.js";

/*
 * The tag of a thread's status:
 *
 *   OUT   no request                          set by the thread
 *   REQ   waiting or inside, not captured     set by the thread
 *   IN    captured                            set by the holder of the queue lock, from REQ
 */
const REQ = 1;
const IN = 2;
const formatStatus = formatTagged((tag) => ["OUT", "REQ", "IN"][tag]);

/** Danek and Hadzilacos (2004), figure 3. The winner of the mutex captures its whole session, out of turn. */
export const dhHighConcurrency = catalogued({
  ...dhFcfs,
  name: "dh-high-concurrency",
  summary: "The winner of the queue lock lets in every waiter of its session, whatever their order.",
  source: "Danek and Hadzilacos (2004), figure 3",
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
  ],
  lacks: ["fcfs", "fife", "strong-concurrent-entering"],

  cells: (declare, config) => ({
    ...barricadeCells(declare, config, formatStatus),
    queue: queueCells(declare.scope("queue"), config),
  }),

  protocol(memory, cells, self) {
    const { statusOf } = cells;
    const { me, others } = self;
    const queue = fcfsQueue(memory, cells.queue, self);
    const { raiseAgainst, findRivals, outwait, withdraw } = barricades(memory, cells, self);

    /** Lines 15 and 16. A captured thread went in ahead of its place, so the queue does not wait for it. */
    function outwaitIfCaptured(other: number, session: number): boolean {
      const status = raiseAgainst(other);
      return tagIn(status) !== IN || sessionIn(status) === session || outwait([other]);
    }

    function waitAndCapture(session: number, place: number, rivals: readonly number[]): boolean {
      const requesting = tagged(session, REQ);
      const captured = tagged(session, IN);
      if (!outwait(rivals, () => queue.isHead(place) || memory.load(statusOf(me)) === captured)) return false;
      const isMutexQualified = queue.isHead(place);

      if (!forAll(memory, others, (other) => outwaitIfCaptured(other, session))) return false;
      if (isMutexQualified) {
        forEach(memory, others, (other) => memory.compareAndSwap(statusOf(other), requesting, captured));
      }
      return true;
    }

    function exit(place: number): void {
      withdraw();
      queue.leave(place);
    }

    return {
      enter(session: number): number | typeof ABORTED | typeof EXHAUSTED {
        if (!queue.mayJoin()) return EXHAUSTED;
        memory.store(statusOf(me), tagged(session, REQ));
        const place = queue.join();
        const rivals = findRivals(session);
        memory.passDoorway();

        if (memory.fold(() => waitAndCapture(session, place, rivals))) return place;
        exit(place);
        return ABORTED;
      },

      exit,
    };
  },
});
