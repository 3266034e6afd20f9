import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { catalogued } from "../algorithm.js";
import { type Em0Cells, em0Cells, em0Steps, WANT } from "./em0.js";

export interface Em1Cells extends Em0Cells {
  /** Cleared by its owner, and set by anyone who may have unblocked it. */
  readonly permittedOf: (thread: number) => Cell;
}

export function em1Cells(declare: Declare): Em1Cells {
  return { ...em0Cells(declare), permittedOf: declare.perThread("permitted") };
}

export function wakeEveryone(memory: Memory, { permittedOf }: Em1Cells, threads: number): void {
  for (let thread = 0; thread < threads; thread++) memory.store(permittedOf(thread), 1);
}

/** Huang and Chien, algorithm 2: em0, where a thread that is not first in line waits on a flag of its own. */
export const em1 = catalogued({
  name: "em1",
  kind: "mutex",
  summary: "Eisenberg-McGuire with local spinning: each waiter watches its own flag, and a release wakes them all.",
  source: "Huang and Chien, algorithm 2",
  primitives: ["read/write"],
  space: "O(N)",
  // A refused claim is retried for as long as the rival is stalled.
  remoteReferences: { dsm: "unbounded; O(N) under load", cc: "unbounded; O(N) under load" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "bounded-overtaking"],
  lacks: ["fcfs"],
  abortable: false,
  recoverable: false,
  spinsLocally: true,

  cells: em1Cells,

  protocol(memory, cells, self) {
    const { isFirstInLine, claim, handOver } = em0Steps(memory, cells, self);
    const myFlag = cells.flagOf(self.me);
    const permitted = cells.permittedOf(self.me);

    function compete(): boolean {
      // Before `turn` is read. Any later, it could erase the wake-up of a release that the scan has missed.
      memory.store(permitted, 0);
      if (memory.fold(isFirstInLine)) return claim();
      memory.until(() => memory.load(permitted) === 1);
      return false;
    }

    return {
      enter(): void {
        memory.store(myFlag, WANT);
        memory.passDoorway();
        memory.repeat(compete);
      },

      exit(): void {
        handOver();
        wakeEveryone(memory, cells, self.threads);
      },
    };
  },
});
