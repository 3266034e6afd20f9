import type { Declare } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import type { Algorithm } from "../algorithm.js";
import { precedes } from "../mutex/bakery.js";
import { formatColour } from "../mutex/black-white-bakery.js";

interface Cells {
  readonly newColour: Cell;
  readonly choosingOf: (thread: number) => Cell;
  readonly colourOf: (thread: number) => Cell;
  readonly numberOf: (thread: number) => Cell;
}

/** He (2014), figure 4.2, as printed. With `skipsItself` its deadlock is repaired, so that the second fault can show. */
export function printedBlackWhiteBakery({ skipsItself }: { readonly skipsItself: boolean }): Algorithm<Cells> {
  return {
    name: "black-white-bakery",
    kind: "mutex",

    cells: (declare: Declare) => ({
      newColour: declare.global("colour", { format: formatColour }),
      choosingOf: declare.perThread("choosing"),
      colourOf: declare.perThread("ticketColour", { format: formatColour }),
      numberOf: declare.perThread("ticketNumber"),
    }),

    protocol(memory, { newColour, choosingOf, colourOf, numberOf }, { me, others, threads }) {
      // A fault: the loop runs over every thread, and no ticket precedes itself.
      const awaited = skipsItself ? others : Array.from({ length: threads }, (_, thread) => thread);
      const hasColour = (other: number, colour: number): boolean => memory.load(colourOf(other)) === colour;

      // A fault: between these two reads, `other` can finish and draw a ticket of the other colour.
      const numberIfSame = (other: number, colour: number): number =>
        hasColour(other, colour) ? memory.load(numberOf(other)) : 0;

      function waitFor(other: number, colour: number, number: number): undefined {
        const isIdle = (): boolean => memory.load(numberOf(other)) === 0;
        const isLater = (): boolean => precedes(number, me, memory.load(numberOf(other)), other);
        memory.until(() => memory.load(choosingOf(other)) === 0);
        if (hasColour(other, colour)) memory.until(() => isLater() || !hasColour(other, colour) || isIdle());
        else memory.until(() => memory.load(newColour) !== colour || hasColour(other, colour) || isIdle());
      }

      return {
        enter(): number {
          memory.store(choosingOf(me), 1);
          const colour = memory.load(newColour);
          memory.store(colourOf(me), colour);
          const number = 1 + memory.fold(() => Math.max(0, ...others.map((other) => numberIfSame(other, colour))));
          if (number > threads) throw new Error(`Ticket number ${number} is above the bound of ${threads}.`);
          memory.store(numberOf(me), number);
          memory.store(choosingOf(me), 0);
          memory.passDoorway();
          for (const other of awaited) memory.fold(() => waitFor(other, colour, number));
          return colour;
        },

        exit(colour: number): void {
          memory.store(newColour, 1 - colour);
          memory.store(numberOf(me), 0);
        },
      };
    },
  };
}
