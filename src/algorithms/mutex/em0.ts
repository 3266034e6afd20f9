import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { catalogued, type Self } from "../algorithm.js";

/*
 * A thread's flag, written by that thread alone:
 *
 *   IDLE      not competing
 *   WANT      in line; the paper's want-in
 *   CLAIM     checking that it is alone, or inside; the paper's in-cs
 *   LEAVING   handing the turn on; only in em2
 */
export const IDLE = 0;
export const WANT = 1;
export const CLAIM = 2;
export const LEAVING = 3;
const FLAG_NAMES = ["IDLE", "WANT", "CLAIM", "LEAVING"];

export interface Em0Cells {
  readonly turn: Cell;
  readonly flagOf: (thread: number) => Cell;
}

export function em0Cells(declare: Declare): Em0Cells {
  return {
    turn: declare.global("turn"),
    flagOf: declare.perThread("flag", { format: (flag) => FLAG_NAMES[flag] ?? String(flag) }),
  };
}

/** The three parts of the algorithm, which em1 keeps as they are. */
export interface Em0Steps {
  /** One round of the progress loop: whether everyone from `turn` up to the caller is idle. */
  isFirstInLine(): boolean;
  /** The safety loop. True if the caller now holds the lock; otherwise it is back in line. */
  claim(): boolean;
  /** Gives the turn to the next thread that is not idle, at the latest the caller, and returns that thread. */
  handOver(): number;
}

export function em0Steps(memory: Memory, { turn, flagOf }: Em0Cells, { me, others, threads }: Self): Em0Steps {
  const after = (thread: number): number => (thread + 1) % threads;
  const isClaiming = (thread: number): boolean => memory.fold(() => memory.load(flagOf(thread)) === CLAIM);

  function isUnopposed(): boolean {
    if (others.some(isClaiming)) return false;
    const favoured = memory.load(turn);
    return favoured === me || memory.load(flagOf(favoured)) === IDLE;
  }

  function nextInLine(): number {
    let next = after(me);
    while (memory.load(flagOf(next)) === IDLE) next = after(next);
    return next;
  }

  return {
    isFirstInLine(): boolean {
      for (let ahead = memory.load(turn); ahead !== me; ahead = after(ahead)) {
        if (memory.load(flagOf(ahead)) !== IDLE) return false;
      }
      return true;
    },

    claim(): boolean {
      memory.store(flagOf(me), CLAIM);
      if (memory.fold(isUnopposed)) {
        memory.store(turn, me);
        return true;
      }
      memory.store(flagOf(me), WANT);
      memory.backOff();
      return false;
    },

    handOver(): number {
      const next = memory.fold(nextInLine);
      memory.store(turn, next);
      memory.store(flagOf(me), IDLE);
      return next;
    },
  };
}

/** Eisenberg and McGuire (1972), as Huang and Chien's algorithm 1. The turn goes round the threads in a circle. */
export const em0 = catalogued({
  name: "em0",
  kind: "mutex",
  summary: "A turn goes round the threads, and the first one after it that wants the lock claims it.",
  source: "Eisenberg and McGuire (1972); Huang and Chien, algorithm 1",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "bounded-overtaking"],
  lacks: ["fcfs"],
  // If a thread that had been given the turn could back out, a late claim could jump the line and break the bound.
  abortable: false,
  recoverable: false,

  cells: em0Cells,

  protocol(memory, cells, self) {
    const { isFirstInLine, claim, handOver } = em0Steps(memory, cells, self);
    const myFlag = cells.flagOf(self.me);

    return {
      enter(): void {
        memory.store(myFlag, WANT);
        memory.passDoorway();
        memory.repeat(() => {
          memory.until(isFirstInLine);
          return claim();
        });
      },

      exit(): void {
        handOver();
      },
    };
  },
});
