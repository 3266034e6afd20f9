import type { Memory } from "../../memory/memory.js";
import { catalogued, type Self } from "../algorithm.js";
import { precedes } from "../mutex/bakery.js";
import { type BakeryCells, type BakeryRules, bakeryCells, groupBakery } from "./group-bakery.js";
import { isFriendly, MAX_SESSION } from "./sessions.js";

/** He (2014), figure 3.3. Lamport's bakery, in which nobody waits for a thread of its own session. */
export function bakeryGmeRules(memory: Memory, cells: BakeryCells, { me }: Self): BakeryRules {
  const { sessionOf, ticketOf, choosingOf } = cells;
  const isNoRival = (other: number, session: number): boolean => isFriendly(memory.load(sessionOf(other)), session);

  return {
    doorway(session, takeTicket) {
      memory.store(sessionOf(me), session);
      memory.store(choosingOf(me), 1);
      const ticket = takeTicket();
      memory.store(choosingOf(me), 0);
      return ticket;
    },

    outwaitChoosing: (other, session) =>
      memory.untilOrAbort(() => memory.load(choosingOf(other)) === 0 || isNoRival(other, session)),

    outwaitTicket: (other, session, ticket) =>
      memory.untilOrAbort(() => precedes(ticket, me, memory.load(ticketOf(other)), other) || isNoRival(other, session)),
  };
}

export const bakeryGme = catalogued({
  name: "bakery-gme",
  kind: "group",
  summary: "Lamport's bakery, in which a thread passes those of its own session.",
  source: "He (2014), figure 3.3",
  primitives: ["read/write"],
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
  starvedByWithdrawals: true,
  recoverable: false,
  maxSessions: MAX_SESSION,
  symmetricSessions: true,
  checkedCounterLimit: (threads) => threads + 1,

  cells: bakeryCells,
  protocol: (memory, cells, self) => groupBakery(memory, cells, self, bakeryGmeRules(memory, cells, self)),
});
