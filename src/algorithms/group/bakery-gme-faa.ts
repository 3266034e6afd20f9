import { catalogued, EXHAUSTED } from "../algorithm.js";

/** He (2014), figure 3.2. Take a ticket, then wait for every conflicting thread with an earlier one. */
export const bakeryGmeFaa = catalogued({
  name: "bakery-gme-faa",
  kind: "group",
  summary: "A bakery whose tickets come from one shared counter.",
  source: "He (2014), figure 3.2",
  primitives: ["read/write", "fetch-and-add"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N)" },
  guarantees: ["exclusion", "deadlock-freedom", "starvation-freedom", "bounded-exit", "concurrent-entering", "fcfs"],
  lacks: ["fife", "strong-concurrent-entering"],
  abortable: false,
  recoverable: false,
  maxSessions: 32_767,
  checkedCounterLimit: (threads) => 2 * threads,

  cells: (declare) => ({
    sessionOf: declare.perThread("session"),
    ticketOf: declare.perThread("ticket"),
    nextTicket: declare.global("nextTicket", { initial: 1 }),
  }),

  protocol(memory, { sessionOf, ticketOf, nextTicket }, { me, others, counterLimit }) {
    function isFriendly(other: number, session: number): boolean {
      const theirs = memory.load(sessionOf(other));
      return theirs === 0 || theirs === session;
    }

    return {
      enter(session: number): undefined | typeof EXHAUSTED {
        if (memory.load(nextTicket) > counterLimit - others.length - 1) return EXHAUSTED;
        memory.store(sessionOf(me), session);
        const ticket = memory.fetchAdd(nextTicket, 1);
        memory.store(ticketOf(me), ticket);
        memory.passDoorway();

        for (const other of others) {
          // A ticket of 0 must not pass: `other` may have drawn an earlier one and not yet published it.
          memory.until(() => isFriendly(other, session) || memory.load(ticketOf(other)) > ticket);
        }
      },

      exit(): void {
        memory.store(ticketOf(me), 0);
        memory.store(sessionOf(me), 0);
      },
    };
  },
});
