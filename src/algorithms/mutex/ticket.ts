import { catalogued } from "../algorithm.js";
import { drawModulo } from "../parts/wrapping-counter.js";

/**
 * The ticket lock, as in Mellor-Crummey and Scott (1991). Draw a number, and wait until it is served.
 *
 * No more than N tickets are out at once, so they count modulo N.
 */
export const ticket = catalogued({
  name: "ticket",
  kind: "mutex",
  summary: "Each thread draws a number from one counter, and waits until a second counter shows it.",
  source: "Mellor-Crummey and Scott (1991), after Reed and Kanodia (1979)",
  primitives: ["read/write", "fetch-and-add"],
  space: "O(1)",
  remoteReferences: { dsm: "unbounded", cc: "O(N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "fcfs", "bounded-overtaking"],
  lacks: [],
  // A ticket that was given up would be served all the same, and nobody would move the counter on.
  abortable: false,
  recoverable: false,

  cells: (declare) => ({ nextTicket: declare.global("nextTicket"), nowServing: declare.global("nowServing") }),

  protocol: (memory, { nextTicket, nowServing }, { threads }) => ({
    enter(): number {
      const mine = drawModulo(memory, nextTicket, threads);
      memory.passDoorway();
      memory.until(() => memory.load(nowServing) === mine);
      return mine;
    },

    exit(mine: number): void {
      memory.store(nowServing, (mine + 1) % threads);
    },
  }),
});
