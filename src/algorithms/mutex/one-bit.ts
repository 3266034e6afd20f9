import { ABORTED, catalogued } from "../algorithm.js";
import { AGAIN, PASSED, type Round, retry, WITHDRAWN } from "./retry.js";

/** Burns, and Lamport, as in He (2014), figure 4.1. Give way to every lower thread, and outwait every higher one. */
export const oneBit = catalogued({
  name: "one-bit",
  kind: "mutex",
  summary: "One bit for each thread, the least possible. Lower threads have priority, so higher ones can starve.",
  source: "Burns, and independently Lamport; He (2014), figure 4.1",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: ["exclusion", "deadlock-freedom", "bounded-exit", "bounded-abort"],
  lacks: ["starvation-freedom"],
  abortable: true,
  recoverable: false,

  cells: (declare) => ({ competingOf: declare.perThread("competing") }),

  protocol(memory, { competingOf }, { me, others }) {
    const lower = others.slice(0, me);
    const higher = others.slice(me);
    const isCompeting = (other: number): boolean => memory.load(competingOf(other)) === 1;
    const outwait = (other: number): boolean => memory.untilOrAbort(() => !isCompeting(other));

    function passLower(): Round {
      memory.store(competingOf(me), 1);
      const rival = lower.find(isCompeting);
      if (rival === undefined) return PASSED;
      memory.store(competingOf(me), 0);
      // A rival that comes and goes quickly never makes this thread wait, so the wait alone could miss a deadline.
      if (!outwait(rival) || memory.abortRequested()) return WITHDRAWN;
      // From the start again: while this bit was down, a thread already passed may have gone in.
      return AGAIN;
    }

    return {
      enter(): undefined | typeof ABORTED {
        if (retry(memory, passLower) && higher.every(outwait)) return;
        memory.store(competingOf(me), 0);
        return ABORTED;
      },

      exit(): void {
        memory.store(competingOf(me), 0);
      },
    };
  },
});
