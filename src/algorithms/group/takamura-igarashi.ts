import { catalogued } from "../algorithm.js";
import { precedes } from "../mutex/bakery.js";
import { NO_TICKET } from "../parts/tickets.js";
import { bakeryCells, groupBakery } from "./group-bakery.js";
import { MAX_SESSION } from "./sessions.js";

/** Takamura and Igarashi (2003), as in He (2014), figure 2.11. A bakery whose ties go by session. */
export const takamuraIgarashi = catalogued({
  name: "takamura-igarashi",
  kind: "group",
  summary: "An earlier group bakery. It waits for every thread that is choosing, so a waiter can starve.",
  source: "Takamura and Igarashi (2003); He (2014), figure 2.11",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "unbounded" },
  guarantees: ["exclusion", "deadlock-freedom", "bounded-exit", "bounded-abort", "fcfs"],
  lacks: ["starvation-freedom", "concurrent-occupancy", "concurrent-entering", "strong-concurrent-entering", "fife"],
  abortable: true,
  recoverable: false,
  maxSessions: MAX_SESSION,
  checkedCounterLimit: (threads) => threads + 1,

  cells: bakeryCells,

  protocol(memory, cells, self) {
    const { sessionOf, ticketOf, choosingOf } = cells;
    const { me } = self;

    function mayPass(other: number, session: number, ticket: number): boolean {
      const theirTicket = memory.load(ticketOf(other));
      if (theirTicket === NO_TICKET) return true;
      const theirSession = memory.load(sessionOf(other));
      return theirSession === session || precedes(ticket, session, theirTicket, theirSession);
    }

    return groupBakery(memory, cells, self, {
      doorway(session, takeTicket) {
        memory.store(choosingOf(me), 1);
        const ticket = takeTicket();
        memory.store(sessionOf(me), session);
        memory.store(choosingOf(me), 0);
        return ticket;
      },

      // This is where it starves: a thread of the same session may be choosing at every look.
      outwaitChoosing: (other) => memory.untilOrAbort(() => memory.load(choosingOf(other)) === 0),
      outwaitTicket: (other, session, ticket) => memory.untilOrAbort(() => mayPass(other, session, ticket)),
    });
  },
});
