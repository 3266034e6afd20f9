import { formatCell, nameOfCell } from "../../memory/cell-names.js";
import type { Layout } from "../../memory/layout.js";
import type { Cell } from "../../memory/memory.js";
import type { Instance } from "./instance.js";
import type { Access } from "./thread-state.js";

/*
 * Total store order, as on x86. Each thread has a buffer of the stores that it has made and others cannot see yet.
 *
 *   store              joins the end of the buffer, and waits if that is full
 *   load               finds the thread's own latest store to the cell there, or else reads memory
 *   anything else      waits until the buffer is empty, and then works on memory
 *   a flush            writes the oldest store to memory. It is a step of its own, and may come at any time.
 *
 * A thread dies only with an empty buffer, since the processor that it ran on would still write the rest.
 */

/** A thread's stores that are yet to reach memory, oldest first. Never changed. */
export type StoreBuffer = readonly Access[];

/** Where an access goes if not to memory. A `blocked` one has to wait for a flush. */
export type Route = "buffered" | "forwarded" | "blocked";

export function routeOf(instance: Instance, buffer: StoreBuffer, { operation, cell }: Access): Route | undefined {
  if (operation === "load") return bufferedValue(buffer, cell) === undefined ? undefined : "forwarded";
  if (operation !== "store") return buffer.length === 0 ? undefined : "blocked";
  if (buffer.length < (instance.bounds.buffer as number)) return "buffered";
  instance.filledBuffer = true;
  return "blocked";
}

export function bufferedValue(buffer: StoreBuffer, cell: Cell): number | undefined {
  return buffer.findLast((store) => store.cell === cell)?.first;
}

/** One store in a buffer. */
export interface BufferedStore {
  readonly cell: Cell;
  readonly name: string;
  readonly value: number;
  /** The value as the cell formats it. */
  readonly text: string;
}

export function describeBuffer(layout: Layout, buffer: StoreBuffer): BufferedStore[] {
  return buffer.map(({ cell, first: value }) => ({
    cell,
    name: nameOfCell(layout, cell) as string,
    value,
    text: formatCell(layout, cell, value),
  }));
}
