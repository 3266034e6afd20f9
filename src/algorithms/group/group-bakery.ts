import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import { ABORTED, EXHAUSTED, type Protocol, type Self } from "../algorithm.js";
import { NO_TICKET } from "../parts/tickets.js";
import { forAll } from "./scans.js";
import { IDLE } from "./sessions.js";

export interface BakeryCells {
  readonly sessionOf: (thread: number) => Cell;
  readonly ticketOf: (thread: number) => Cell;
  readonly choosingOf: (thread: number) => Cell;
}

export function bakeryCells(declare: Declare): BakeryCells {
  return {
    sessionOf: declare.perThread("session"),
    ticketOf: declare.perThread("ticket"),
    choosingOf: declare.perThread("choosing"),
  };
}

/** The lines of a listing in which the read/write group bakeries differ. */
export interface BakeryRules {
  /** `takeTicket` publishes a ticket above all that it sees, and returns it for the doorway to return. */
  doorway(session: number, takeTicket: () => number): number;
  /** Like the next, false if the caller gave up. */
  outwaitChoosing(other: number, session: number): boolean;
  outwaitTicket(other: number, session: number, ticket: number): boolean;
}

/**
 * Lamport's bakery around `rules`. Its tickets grow for as long as the lock is never idle. A request that would pass
 * the limit is refused, so the queue drains and they start again from 1.
 */
export function groupBakery(memory: Memory, cells: BakeryCells, self: Self, rules: BakeryRules): Protocol<undefined> {
  const { sessionOf, ticketOf } = cells;
  const { me, others, counterLimit } = self;

  function takeTicket(): number {
    const highest = memory.fold(() => others.reduce((most, other) => Math.max(most, memory.load(ticketOf(other))), 0));
    if (highest >= counterLimit) return NO_TICKET;
    memory.store(ticketOf(me), highest + 1);
    return highest + 1;
  }

  function exit(): void {
    memory.store(ticketOf(me), NO_TICKET);
    memory.store(sessionOf(me), IDLE);
  }

  return {
    enter(session: number): undefined | typeof ABORTED | typeof EXHAUSTED {
      const ticket = rules.doorway(session, takeTicket);
      if (ticket === NO_TICKET) {
        exit();
        return EXHAUSTED;
      }
      memory.passDoorway();

      const outwait = (other: number): boolean =>
        rules.outwaitChoosing(other, session) && rules.outwaitTicket(other, session, ticket);
      if (forAll(memory, others, outwait)) return;
      exit();
      return ABORTED;
    },

    exit,
  };
}
