import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { fcfsQueue, queueCells } from "../mutex/abortable-fcfs.js";
import { barricadeCells, barricades } from "./barricades.js";
import { dhFcfs } from "./dh-fcfs.js";
import { forEach, select } from "./scans.js";
import { formatTagged, sessionIn, tagged, tagIn } from "./sessions.js";

/** The passage number of a thread that is idle or still in its doorway. */
const NONE = 0;

/**
 * Danek and Hadzilacos (2004), all of figure 2. As `dh-fcfs`, and a thread that gets in captures those of its session
 * that were already waiting when it came.
 *
 * The paper counts passages for ever. What it needs is that a number does not recur while somebody remembers it. So
 * here a thread remembers in shared memory, in `noted`, and each passage takes the least number that nobody has noted.
 */
export const dhFair = catalogued({
  ...dhFcfs,
  name: "dh-fair",
  summary: "As dh-fcfs, and a thread that gets in also lets in earlier waiters of its session.",
  source: "Danek and Hadzilacos (2004), figure 2",
  guarantees: [...dhFcfs.guarantees, "fife"],
  lacks: [],

  cells: (declare, config) => ({
    ...barricadeCells(declare, config, formatTagged(String)),
    captureOf: declare.perThread("capture"),
    notedBy: declare.perThreadArray("noted", config.threads),
    queue: queueCells(declare.scope("queue"), config),
  }),

  protocol(memory, cells, self) {
    const { statusOf, captureOf, notedBy } = cells;
    const { me, others } = self;
    const queue = fcfsQueue(memory, cells.queue, self);
    const { findRivals, outwait, withdraw } = barricades(memory, cells, self);
    const forget = (mate: number): void => memory.store(notedBy(me, mate), NONE);

    function unusedPassage(): number {
      const noted = new Set(others.map((other) => memory.load(notedBy(other, me))));
      let passage = 1;
      while (noted.has(passage)) passage++;
      return passage;
    }

    /** Line 3, for a thread that line 17 could capture. */
    function note(other: number, session: number): boolean {
      const status = memory.load(statusOf(other));
      if (sessionIn(status) !== session || tagIn(status) === NONE) return false;
      memory.store(notedBy(me, other), tagIn(status));
      // The note counts only if that passage was still there after it was made.
      if (memory.load(statusOf(other)) === status) return true;
      forget(other);
      return false;
    }

    function capture(mate: number, session: number): void {
      const passage = memory.load(notedBy(me, mate));
      if (memory.load(statusOf(mate)) === tagged(session, passage)) memory.store(captureOf(mate), passage);
      forget(mate);
    }

    function exit(place: number): void {
      withdraw();
      queue.leave(place);
    }

    return {
      enter(session: number): number | typeof ABORTED | typeof EXHAUSTED {
        if (!queue.mayJoin()) return EXHAUSTED;
        const passage = memory.fold(unusedPassage);
        // After the scan: a capture with this number can no longer be on its way.
        memory.store(captureOf(me), NONE);
        const mates = select(memory, others, (other) => note(other, session));
        memory.store(statusOf(me), tagged(session, NONE));
        const place = queue.join();
        const rivals = findRivals(session);
        memory.store(statusOf(me), tagged(session, passage));
        memory.passDoorway();

        const isCaptured = (): boolean => memory.load(captureOf(me)) === passage;
        if (!outwait(rivals, () => queue.isHead(place) || isCaptured())) {
          forEach(memory, mates, forget);
          exit(place);
          return ABORTED;
        }
        forEach(memory, mates, (mate) => capture(mate, session));
        return place;
      },

      exit,
    };
  },
});
