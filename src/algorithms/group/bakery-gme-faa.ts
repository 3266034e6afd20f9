import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { NO_TICKET, smallestTicketLimit, ticketCells, ticketDispenser } from "../parts/tickets.js";
import { IDLE, isFriendly, MAX_SESSION } from "./sessions.js";

/** He (2014), figure 3.2. Take a ticket, then wait for every conflicting thread with an earlier one. */
export const bakeryGmeFaa = catalogued({
  name: "bakery-gme-faa",
  kind: "group",
  summary: "A bakery whose tickets come from one shared counter.",
  source: "He (2014), figure 3.2",
  primitives: ["read/write", "fetch-and-add"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N); unbounded if others keep giving up" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "bounded-abort",
    "concurrent-occupancy",
    "concurrent-entering",
    "fcfs",
  ],
  lacks: ["fife", "strong-concurrent-entering"],
  abortable: true,
  recoverable: false,
  maxSessions: MAX_SESSION,
  symmetricSessions: true,
  checkedCounterLimit: smallestTicketLimit,

  cells: (declare) => ({
    sessionOf: declare.perThread("session"),
    ticketOf: declare.perThread("ticket"),
    dispenser: ticketCells(declare),
  }),

  protocol(memory, { sessionOf, ticketOf, dispenser }, self) {
    const { me, others } = self;
    const tickets = ticketDispenser(memory, dispenser, self);
    const conflicts = (other: number, session: number): boolean => !isFriendly(memory.load(sessionOf(other)), session);

    function outwait(other: number, session: number, ticket: number): boolean {
      return memory.untilOrAbort(() => {
        const theirs = memory.load(ticketOf(other));
        // No ticket must not pass: `other` may have drawn an earlier one and not yet published it.
        return (theirs !== NO_TICKET && tickets.precedes(ticket, theirs)) || !conflicts(other, session);
      });
    }

    function outwaitAll(session: number, ticket: number): boolean {
      for (const other of others) if (conflicts(other, session) && !outwait(other, session, ticket)) return false;
      return true;
    }

    function exit(ticket: number): void {
      memory.store(ticketOf(me), NO_TICKET);
      memory.store(sessionOf(me), IDLE);
      tickets.handBack(ticket);
    }

    return {
      enter(session: number): number | typeof ABORTED | typeof EXHAUSTED {
        if (!tickets.mayDraw()) return EXHAUSTED;
        memory.store(sessionOf(me), session);
        const ticket = tickets.draw();
        memory.store(ticketOf(me), ticket);
        memory.passDoorway();

        if (outwaitAll(session, ticket)) return ticket;
        exit(ticket);
        return ABORTED;
      },

      exit,
    };
  },
});
