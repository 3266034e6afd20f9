import { printedBlackWhiteBakery } from "./black-white-bakery.js";
import { printedEm1 } from "./em1.js";
import { printedEm2 } from "./em2.js";
import type { Fault } from "./fault.js";
import { printedTreeSkip } from "./tree-skip.js";

const steps = (thread: number, count: number): number[] => new Array<number>(count).fill(thread);

/** Five of eight threads take part, which is more than a search can cover. */
const treeSkipSchedule: readonly number[] = [
  // Thread 1 enters, and 0 waits at their leaf. Thread 1 leaves, queueing and calling 0.
  ...steps(1, 19),
  ...steps(0, 2),
  ...steps(1, 27),
  // Thread 0 enters from the ring, finds it empty, and pauses half-way out of the top node.
  ...steps(0, 15),
  // Thread 4 enters from the tree, and 5 waits at their leaf. Thread 4 leaves, queueing and calling 5.
  ...steps(4, 19),
  ...steps(5, 2),
  ...steps(4, 27),
  // Thread 6 enters from the tree, and 5 waits for it on the side that 0 has not quite left.
  ...steps(6, 19),
  ...steps(5, 12),
  // Thread 0 takes 5 for its own rival and releases it.
  ...steps(0, 2),
  ...steps(5, 3),
];

const CLEAR_FIRST = "Clear the wake-up flag just before each read of the turn, and nowhere else.";

export const mutexFaults: readonly Fault[] = [
  {
    id: "em1-deadlock",
    algorithm: "em1",
    title: "A wake-up is erased",
    description:
      "As printed in Huang and Chien's algorithm 2, a thread clears its wake-up flag after it has read the turn. " +
      "A release between the two is erased. If the releaser then comes back, each thread waits for the other.",
    repair: CLEAR_FIRST,
    violates: "deadlock-freedom",
    printed: printedEm1,
    bounds: { threads: 2 },
  },
  {
    id: "em2-two-holders",
    algorithm: "em2",
    title: "The fast track lets a second thread in",
    description:
      "As printed in Huang and Chien's algorithm 3, a thread on the slow path reads the turn, and enters if that " +
      "thread is idle. Between the two reads, that thread can go through and send a third down the fast track.",
    repair: "Read the turn again after the flag, and start over if it has moved.",
    violates: "exclusion",
    printed: printedEm2({ clearsEarly: false }),
    bounds: { threads: 3 },
  },
  {
    id: "em2-deadlock",
    algorithm: "em2",
    title: "A wake-up is erased",
    description:
      "As printed in Huang and Chien's algorithm 3, the wake-up flag is cleared after the turn is read, as in em1.",
    repair: CLEAR_FIRST,
    violates: "deadlock-freedom",
    printed: printedEm2({ clearsEarly: false }),
    bounds: { threads: 2 },
  },
  {
    id: "em2-lost-wake-up",
    algorithm: "em2",
    title: "The only wake-up goes to a thread that is leaving",
    description:
      "As printed in Huang and Chien's algorithm 3, a thread that has passed the turn on still looks like a waiter " +
      "until it goes idle. A quick successor hands it the turn and the only wake-up, and a third thread sleeps on. " +
      "It is shown with the erased wake-up repaired.",
    repair: "Add a flag value, LEAVING, which a release passes over and which still stops a claim.",
    violates: "deadlock-freedom",
    printed: printedEm2({ clearsEarly: true }),
    bounds: { threads: 3 },
  },
  {
    id: "tree-skip-two-holders",
    algorithm: "tree-skip",
    title: "Two threads share the ring's side of the top node",
    description:
      "As printed in Suzuki, Inoue and Fujiwara's figures 3 and 6, a thread that finds the ring empty marks it idle " +
      "before it has left the top node. Another can be called to the same side, and the first one's late signal " +
      "lets it in beside the winner of the tree.",
    repair: "Raise a flag while leaving the top node with nobody called. A thread that sees it leaves the ring alone.",
    violates: "exclusion",
    printed: printedTreeSkip,
    bounds: { threads: 8 },
    schedule: treeSkipSchedule,
  },
  {
    id: "black-white-bakery-deadlock",
    algorithm: "black-white-bakery",
    title: "A thread waits for itself",
    description:
      "As printed in He's figure 4.2, the waiting loop runs over every thread, the caller included, and no ticket " +
      "precedes itself.",
    repair: "Skip the caller.",
    violates: "deadlock-freedom",
    printed: printedBlackWhiteBakery({ skipsItself: false }),
    bounds: { threads: 1 },
  },
  {
    id: "black-white-bakery-unbounded",
    algorithm: "black-white-bakery",
    title: "Ticket numbers outgrow N",
    description:
      "As printed in He's figure 4.2, a ticket's colour and number are two registers, so a thread can read another's " +
      "old colour with its new number. Exclusion holds, but the bound on the numbers does not. It is shown with the " +
      "deadlock repaired.",
    repair: "Keep the colour and the number in one word.",
    violates: "invariant",
    printed: printedBlackWhiteBakery({ skipsItself: true }),
    bounds: { threads: 2 },
  },
];
