import { catalogued } from "../algorithm.js";
import { CLAIM, IDLE, LEAVING, WANT } from "./em0.js";
import { em1Cells, wakeEveryone } from "./em1.js";

/** What a scan from `turn` tells the caller. */
type Place = "fast track" | "first" | "behind";
/** How one round of the entry section ends. */
type Round = "entered" | "refused" | "woken";
const hasEntered = (round: Round): boolean => round === "entered";

/**
 * Huang and Chien, algorithm 3: em1, where a release wakes only its successor (focused release), who enters without
 * looking at anyone else (the fast track). The three repairs to the printed text are marked.
 */
export const em2 = catalogued({
  name: "em2",
  kind: "mutex",
  summary: "Eisenberg-McGuire where a release wakes only the next in line, who enters by a fast track.",
  source: "Huang and Chien, algorithm 3",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded; O(1) under load", cc: "unbounded; O(1) under load" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "bounded-overtaking"],
  lacks: ["fcfs"],
  // A release may already have chosen a waiter for its only wake-up, which would be lost with it.
  abortable: false,
  recoverable: false,
  spinsLocally: true,

  cells: em1Cells,

  protocol(memory, cells, { me, others, threads }) {
    const { turn, flagOf, permittedOf } = cells;
    const after = (thread: number): number => (thread + 1) % threads;
    const hasFlag = (thread: number, first: number, second: number): boolean =>
      memory.fold(() => {
        const flag = memory.load(flagOf(thread));
        return flag === first || flag === second;
      });
    // Repair 3: a thread on its way out still stops a claim, but is not in line. If it were, a quick successor could
    // hand it the turn and the only wake-up.
    const isInLine = (thread: number): boolean => hasFlag(thread, WANT, CLAIM);
    const isClaiming = (thread: number): boolean => hasFlag(thread, CLAIM, LEAVING);

    /** The first thread in line from `start` on, at the latest the caller. */
    function firstInLine(start: number): number {
      let thread = start;
      while (thread !== me && !isInLine(thread)) thread = after(thread);
      return thread;
    }

    function isUnopposed(): boolean {
      if (others.some(isClaiming)) return false;
      const favoured = memory.load(turn);
      if (favoured === me) return true;
      if (memory.load(flagOf(favoured)) !== IDLE) return false;
      // Repair 2: `favoured` may be idle because it has just sent a third thread down the fast track.
      return memory.load(turn) === favoured;
    }

    function claim(): Round {
      memory.store(flagOf(me), CLAIM);
      if (memory.fold(isUnopposed)) {
        memory.store(turn, me);
        return "entered";
      }
      memory.store(flagOf(me), WANT);
      memory.backOff();
      return "refused";
    }

    function look(woken: boolean): Place {
      // Repair 1: before `turn` is read, as in em1.
      memory.store(permittedOf(me), 0);
      const favoured = memory.load(turn);
      if (woken && favoured === me) return "fast track";
      return firstInLine(favoured) === me ? "first" : "behind";
    }

    function compete(previous: Round): Round {
      const place = memory.fold(() => look(previous === "woken"));
      if (place === "first") return claim();
      if (place === "fast track") {
        memory.store(flagOf(me), CLAIM);
        return "entered";
      }
      memory.until(() => memory.load(permittedOf(me)) === 1);
      return "woken";
    }

    return {
      enter(): void {
        memory.store(flagOf(me), WANT);
        memory.passDoorway();
        memory.iterate<Round>("refused", compete, hasEntered);
      },

      exit(): void {
        const next = memory.fold(() => firstInLine(after(me)));
        memory.store(flagOf(me), LEAVING);
        memory.store(turn, next);
        memory.store(flagOf(me), IDLE);
        // With nobody found, anyone may have arrived behind the scan.
        if (next === me) wakeEveryone(memory, cells, threads);
        else memory.store(permittedOf(next), 1);
      },
    };
  },
});
