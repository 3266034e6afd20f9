import { catalogued } from "../algorithm.js";
import { precedes } from "../mutex/bakery.js";
import { forAll, forEach } from "./scans.js";
import { isFriendly, MAX_SESSION, sessionIn, tagged, tagIn } from "./sessions.js";

/** A thread with a session and no colour is choosing. */
const NONE = 0;
const WHITE = 1;
const BLACK = 2;
const formatColour = (colour: number): string => ["NONE", "WHITE", "BLACK"][colour] ?? String(colour);
const opposite = (colour: number): number => WHITE + BLACK - colour;

/** A ticket is one word: a session, a colour, and a number that is at most N + 1. */
const ticketFor = (session: number, colour: number, number: number): number => tagged(session, 4 * number + colour);
const colourIn = (ticket: number): number => tagIn(ticket) & 3;
const numberIn = (ticket: number): number => tagIn(ticket) >> 2;
const formatTicket = (ticket: number): string =>
  `(${sessionIn(ticket)}, ${formatColour(colourIn(ticket))}, ${numberIn(ticket)})`;

/**
 * A group form of Taubenfeld's black-white bakery. It follows the idea of He, Gopalakrishnan and Gafni, and is not
 * their listing. Nobody may back out: two threads that took turns to do so would push the numbers up without end.
 */
export const bakeryGmeBounded = catalogued({
  name: "bakery-gme-bounded",
  kind: "group",
  summary: "A group bakery with two colours of ticket, whose numbers never pass N + 1.",
  source: "Our listing, after the idea of He, Gopalakrishnan and Gafni (arXiv 1403.5605)",
  primitives: ["read/write"],
  space: "O(N)",
  remoteReferences: { dsm: "unbounded", cc: "O(N)" },
  guarantees: [
    "exclusion",
    "deadlock-freedom",
    "starvation-freedom",
    "bounded-exit",
    "concurrent-occupancy",
    "concurrent-entering",
    "fcfs",
  ],
  lacks: ["fife", "strong-concurrent-entering"],
  abortable: false,
  recoverable: false,
  maxSessions: MAX_SESSION,
  symmetricSessions: true,

  cells: (declare) => ({
    ticketOf: declare.perThread("ticket", { format: formatTicket }),
    sharedColour: declare.global("colour", { initial: WHITE, format: formatColour }),
  }),

  protocol(memory, { ticketOf, sharedColour }, { me, others }) {
    function highestRival(session: number, colour: number): number {
      let highest = 0;
      for (const other of others) {
        const theirs = memory.load(ticketOf(other));
        const counts = colourIn(theirs) === colour && !isFriendly(sessionIn(theirs), session);
        if (counts) highest = Math.max(highest, numberIn(theirs));
      }
      return highest;
    }

    function outwait(other: number, mine: number): void {
      const colour = colourIn(mine);
      const isNoRivalOr = (test: (theirs: number) => boolean): boolean => {
        const theirs = memory.load(ticketOf(other));
        return isFriendly(sessionIn(theirs), sessionIn(mine)) || test(theirs);
      };
      const hasMyColour = (theirs: number): boolean => colourIn(theirs) === colour;
      const isLater = (theirs: number): boolean => precedes(numberIn(mine), me, numberIn(theirs), other);

      memory.until(() => isNoRivalOr((theirs) => colourIn(theirs) !== NONE));
      if (memory.fold(() => hasMyColour(memory.load(ticketOf(other))))) {
        memory.until(() => isNoRivalOr((theirs) => isLater(theirs) || !hasMyColour(theirs)));
      } else {
        // Of two colours, the one that is no longer handed out goes first.
        memory.until(() => memory.load(sharedColour) !== colour || isNoRivalOr(hasMyColour));
      }
    }

    return {
      enter(session: number): number {
        memory.store(ticketOf(me), ticketFor(session, NONE, 0));
        const colour = memory.load(sharedColour);
        const ticket = ticketFor(session, colour, 1 + memory.fold(() => highestRival(session, colour)));
        memory.store(ticketOf(me), ticket);
        memory.passDoorway();

        forEach(memory, others, (other) => outwait(other, ticket));
        return ticket;
      },

      exit(ticket: number): void {
        const next = opposite(colourIn(ticket));
        const isUnused = (): boolean =>
          forAll(memory, others, (other) => colourIn(memory.load(ticketOf(other))) !== next);
        // Number 1 met no rival of its colour, and may have passed a thread of its session that has the other.
        if (numberIn(ticket) !== 1 && isUnused()) memory.store(sharedColour, next);
        memory.store(ticketOf(me), 0);
      },
    };
  },
});
