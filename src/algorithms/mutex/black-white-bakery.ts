import { ABORTED, catalogued, EXHAUSTED } from "../algorithm.js";
import { precedes } from "./bakery.js";

export const formatColour = (colour: number): string => (colour === 0 ? "white" : "black");

// A ticket is one word. In two, a thread's old colour could be read with its new number, and numbers would outgrow N.
const ticketFrom = (colour: number, number: number): number => (number << 1) | colour;
const colourIn = (ticket: number): number => ticket & 1;
const numberIn = (ticket: number): number => ticket >> 1;
const formatTicket = (ticket: number): string => `(${formatColour(colourIn(ticket))}, ${numberIn(ticket)})`;
const HIGHEST_NUMBER = 2 ** 30 - 1;

/**
 * Taubenfeld (2004), as in He (2014), figure 4.2. A bakery whose tickets have a colour. Each exit gives newcomers the
 * other colour, whose numbers start again from 1, so none exceeds N.
 *
 * That bound counts on every ticket being served. Waiters that keep giving up and coming back during one hold can
 * push numbers higher, so there is a limit all the same, which the next exit lifts.
 */
export const blackWhiteBakery = catalogued({
  name: "black-white-bakery",
  kind: "mutex",
  summary: "A bakery whose tickets have one of two colours, which keeps their numbers at N or below.",
  source: "Taubenfeld (2004); He (2014), figure 4.2",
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
  checkedCounterLimit: (threads) => threads,

  cells: (declare) => ({
    newColour: declare.global("colour", { format: formatColour }),
    choosingOf: declare.perThread("choosing"),
    ticketOf: declare.perThread("ticket", { format: formatTicket }),
  }),

  protocol(memory, { newColour, choosingOf, ticketOf }, { me, others, counterLimit }) {
    const limit = Math.min(counterLimit, HIGHEST_NUMBER);

    function numberOf(other: number, colour: number): number {
      const theirs = memory.load(ticketOf(other));
      return colourIn(theirs) === colour ? numberIn(theirs) : 0;
    }

    function highestNumber(colour: number): number {
      let highest = 0;
      for (const other of others) {
        const theirs = memory.fold(() => numberOf(other, colour));
        highest = Math.max(highest, theirs);
      }
      return highest;
    }

    function waitFor(other: number, colour: number, number: number): boolean {
      if (!memory.untilOrAbort(() => memory.load(choosingOf(other)) === 0)) return false;
      if (memory.fold(() => colourIn(memory.load(ticketOf(other))) === colour)) {
        return memory.untilOrAbort(() => {
          const theirs = numberOf(other, colour);
          return theirs === 0 || precedes(number, me, theirs, other);
        });
      }
      // The colour that newcomers no longer get goes first.
      return memory.untilOrAbort(() => memory.load(newColour) !== colour || numberOf(other, 1 - colour) === 0);
    }

    return {
      enter(): number | typeof ABORTED | typeof EXHAUSTED {
        memory.store(choosingOf(me), 1);
        const colour = memory.load(newColour);
        memory.store(ticketOf(me), ticketFrom(colour, 0));
        const number = 1 + memory.fold(() => highestNumber(colour));
        if (number > limit) {
          memory.store(choosingOf(me), 0);
          return EXHAUSTED;
        }
        memory.store(ticketOf(me), ticketFrom(colour, number));
        memory.store(choosingOf(me), 0);
        memory.passDoorway();

        const outwait = (other: number): boolean => memory.fold(() => waitFor(other, colour, number));
        if (others.every(outwait)) return colour;
        memory.store(ticketOf(me), ticketFrom(colour, 0));
        return ABORTED;
      },

      exit(colour: number): void {
        memory.store(newColour, 1 - colour);
        memory.store(ticketOf(me), ticketFrom(colour, 0));
      },
    };
  },
});
