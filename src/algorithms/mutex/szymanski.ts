import { catalogued } from "../algorithm.js";

/*
 * A thread's flag, written by that thread alone. The numbers are the paper's.
 *
 *   IDLE      no request
 *   OUTSIDE   wants to come into the waiting room
 *   WAITING   in the room, with the door still open for those outside
 *   IN_DOOR   coming through the door
 *   SHUT_IN   in the room with the door shut, or in the critical section
 */
const IDLE = 0;
const OUTSIDE = 1;
const WAITING = 2;
const IN_DOOR = 3;
const SHUT_IN = 4;
const FLAG_NAMES = ["IDLE", "OUTSIDE", "WAITING", "IN_DOOR", "SHUT_IN"];

/** Szymański (1988). Threads gather in a waiting room, the last one shuts the door, and they go in lowest first. */
export const szymanski = catalogued({
  name: "szymanski",
  kind: "mutex",
  summary: "Threads gather in a waiting room, shut the door and go in by number. Each writes only its own flag.",
  source: "Szymański (1988)",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom"],
  lacks: ["bounded-exit", "fcfs"],
  // Those in the room may be waiting for this very thread to shut the door.
  abortable: false,
  recoverable: false,

  cells: (declare) => ({ flagOf: declare.perThread("flag", { format: (flag) => FLAG_NAMES[flag] ?? String(flag) }) }),

  protocol(memory, { flagOf }, { me, others }) {
    const lower = others.slice(0, me);
    const higher = others.slice(me);
    const hasFlag = (other: number, flags: readonly number[]): boolean =>
      memory.fold(() => flags.includes(memory.load(flagOf(other))));
    const isAnyone = (flag: number): boolean => memory.fold(() => others.some((other) => hasFlag(other, [flag])));

    function waitForEach(threads: readonly number[], flags: readonly number[]): void {
      for (const other of threads) memory.until(() => hasFlag(other, flags));
    }

    return {
      enter(): void {
        memory.store(flagOf(me), OUTSIDE);
        memory.passDoorway();
        waitForEach(others, [IDLE, OUTSIDE, WAITING]);

        memory.store(flagOf(me), IN_DOOR);
        if (isAnyone(OUTSIDE)) {
          memory.store(flagOf(me), WAITING);
          memory.until(() => isAnyone(SHUT_IN));
        }
        memory.store(flagOf(me), SHUT_IN);
        waitForEach(lower, [IDLE, OUTSIDE]);
      },

      exit(): void {
        // The door must not open before everyone in the room has seen it shut.
        waitForEach(higher, [IDLE, OUTSIDE, SHUT_IN]);
        memory.store(flagOf(me), IDLE);
      },
    };
  },
});
