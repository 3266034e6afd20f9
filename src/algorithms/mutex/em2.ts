import { ABORTED, catalogued } from "../algorithm.js";
import { CLAIM, IDLE, LEAVING, WANT } from "./em0.js";
import { em1Cells, wakeEveryone } from "./em1.js";
import { AGAIN, PASSED, type Round, WITHDRAWN } from "./retry.js";

const WOKEN = "woken";
type Progress = Round | typeof WOKEN;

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
  abortable: true,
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
        return PASSED;
      }
      memory.store(flagOf(me), WANT);
      memory.backOff();
      return AGAIN;
    }

    function look(woken: boolean): "fast track" | "first" | "behind" {
      // Repair 1: before `turn` is read, as in em1.
      memory.store(permittedOf(me), 0);
      const favoured = memory.load(turn);
      if (woken && favoured === me) return "fast track";
      return firstInLine(favoured) === me ? "first" : "behind";
    }

    function compete(progress: Progress): Progress {
      const place = memory.fold(() => look(progress === WOKEN));
      if (place === "first") return claim();
      if (place === "behind") return memory.untilOrAbort(() => memory.load(permittedOf(me)) === 1) ? WOKEN : WITHDRAWN;
      memory.store(flagOf(me), CLAIM);
      return PASSED;
    }

    return {
      enter(): undefined | typeof ABORTED {
        memory.store(flagOf(me), WANT);
        memory.passDoorway();
        const isOver = (progress: Progress): boolean => progress === PASSED || progress === WITHDRAWN;
        if (memory.iterate<Progress>(AGAIN, compete, isOver) === PASSED) return;

        // The turn, and with it the only wake-up, may have come to this thread.
        memory.store(flagOf(me), IDLE);
        wakeEveryone(memory, cells, threads);
        return ABORTED;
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
