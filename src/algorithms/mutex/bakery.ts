import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";

/** Whether one thread's ticket is served before another's. Equal numbers go by thread. */
export function precedes(number: number, thread: number, otherNumber: number, otherThread: number): boolean {
  return number < otherNumber || (number === otherNumber && thread < otherThread);
}

/**
 * Lamport (1974), as in He (2014), figure 3.1. Take a ticket above all that you see, then wait for every lower one.
 *
 * Tickets grow for as long as the lock is never idle. A request that would pass the limit is refused, so the queue
 * drains and they start again from 1.
 */
export const bakery = catalogued({
  name: "bakery",
  kind: "mutex",
  summary: "Each thread takes a ticket above all that it sees, and the lowest ticket goes first.",
  source: "Lamport (1974); He (2014), figure 3.1",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N); unbounded if others keep giving up" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "fcfs",
    "bounded-overtaking",
  ],
  lacks: [],
  abortable: true,
  starvedByWithdrawals: true,
  recoverable: false,
  checkedCounterLimit: (threads) => threads + 1,

  cells: (declare) => ({
    choosingOf: declare.perThread("choosing"),
    ticketOf: declare.perThread("ticket"),
  }),

  protocol(memory, { choosingOf, ticketOf }, { me, others, counterLimit }) {
    function highestTicket(): number {
      let highest = 0;
      for (const other of others) highest = Math.max(highest, memory.load(ticketOf(other)));
      return highest;
    }

    function waitFor(other: number, ticket: number): boolean {
      // Without this wait, `other` could be about to publish a lower ticket.
      if (!memory.untilOrAbort(() => memory.load(choosingOf(other)) === 0)) return false;
      return memory.untilOrAbort(() => {
        const theirs = memory.load(ticketOf(other));
        return theirs === 0 || precedes(ticket, me, theirs, other);
      });
    }

    return {
      enter(): undefined | typeof ABORTED | typeof EXHAUSTED {
        memory.store(choosingOf(me), 1);
        const ticket = 1 + memory.fold(highestTicket);
        if (ticket > counterLimit) {
          memory.store(choosingOf(me), 0);
          return EXHAUSTED;
        }
        memory.store(ticketOf(me), ticket);
        memory.store(choosingOf(me), 0);
        memory.passDoorway();

        if (memory.fold(() => others.every((other) => waitFor(other, ticket)))) return;
        memory.store(ticketOf(me), 0);
        return ABORTED;
      },

      exit(): void {
        memory.store(ticketOf(me), 0);
      },
    };
  },
});
