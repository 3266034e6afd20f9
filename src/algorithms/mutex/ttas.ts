import { ABORTED, catalogued } from "../algorithm.js";
import { AGAIN, PASSED, type Round, retry, WITHDRAWN } from "./retry.js";

/** Rudolph and Segall (1984), test-and-test-and-set. Read until the lock looks free, and only then try to take it. */
export const ttas = catalogued({
  name: "ttas",
  kind: "mutex",
  summary: "Test-and-test-and-set: waiters read one word until it looks free, and then race to set it.",
  source: "Rudolph and Segall (1984)",
  primitives: ["read/write", "exchange"],
  space: "O(1)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: ["exclusion", "deadlock-freedom", "bounded-exit", "bounded-abort"],
  lacks: ["starvation-freedom"],
  abortable: true,
  recoverable: false,

  cells: (declare) => ({ locked: declare.global("locked") }),

  protocol(memory, { locked }) {
    function tryToTake(): Round {
      if (!memory.untilOrAbort(() => memory.load(locked) === 0)) return WITHDRAWN;
      if (memory.exchange(locked, 1) === 0) return PASSED;
      // A thread that loses every race never waits above, and would miss its deadline.
      return memory.abortRequested() ? WITHDRAWN : AGAIN;
    }

    return {
      enter: () => (retry(memory, tryToTake) ? undefined : ABORTED),
      exit: () => memory.store(locked, 0),
    };
  },
});
