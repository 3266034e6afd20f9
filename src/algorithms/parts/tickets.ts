import type { Declare } from "../../memory/layout.js";
import type { Cell, Memory } from "../../memory/memory.js";
import type { Config } from "../algorithm.js";

/*
 * Fetch-and-add tickets that wrap safely.
 *
 * The tickets go round three zones. Nobody draws from a zone until the one after it, last used a lap ago, has been
 * handed back in full. So those in use lie in two neighbouring zones, where their order is plain, and none is in use
 * twice. The price is that a request which stays for a whole zone, over 500 million passages by others, has new
 * requests refused until it leaves.
 */
const ZONES = 3;

/** Never a ticket. */
export const NO_TICKET = 0;

export interface TicketCells {
  readonly counter: Cell;
  /** How many of a zone's tickets have been handed back, and 0 again once all have. */
  readonly returnedTo: (zone: number) => Cell;
}

export interface Tickets {
  /**
   * False if an old request is in the way of the wrap. Ask before writing anything: a stream of refused requests that
   * showed themselves could keep that very request waiting.
   */
  mayDraw(): boolean;
  /** Once for each `mayDraw`, at any time after it. A thread holds one ticket at most. */
  draw(): number;
  /** Call once no other thread can read the ticket and act on it. */
  handBack(ticket: number): void;
  /** For two different tickets in use at the same time. */
  precedes(ticket: number, other: number): boolean;
}

export function ticketCells(declare: Declare): TicketCells {
  return { counter: declare.global("counter"), returnedTo: declare.globalArray("returned", ZONES) };
}

/** The counter runs into a fourth zone while the thread that should wind it back is paused. */
export function zoneSize({ threads, counterLimit }: Config): number {
  return Math.max(threads, Math.floor(counterLimit / (ZONES + 1)));
}

/** The lowest limit at which every thread can hold a ticket at once, wherever the counter stands. */
export const smallestTicketLimit = (threads: number): number => (ZONES + 1) * (2 * threads - 1);

export function ticketDispenser(memory: Memory, { counter, returnedTo }: TicketCells, config: Config): Tickets {
  const size = zoneSize(config);
  const lap = ZONES * size;
  // Every thread may be between its look at the counter and its draw, so the looking starts this early.
  const margin = size - config.threads;
  const ticketAt = (count: number): number => (count < lap ? count : count - lap) + 1;
  const zoneOf = (ticket: number): number => (ticket <= size ? 0 : ticket <= 2 * size ? 1 : 2);

  function hasRoom(): boolean {
    const next = ticketAt(memory.load(counter));
    const zone = zoneOf(next);
    return next - zone * size <= margin || memory.load(returnedTo((zone + 2) % ZONES)) === 0;
  }

  return {
    mayDraw: () => memory.fold(hasRoom),

    draw(): number {
      const ticket = ticketAt(memory.fetchAdd(counter, 1));
      if (ticket === lap) memory.fetchAdd(counter, -lap);
      return ticket;
    },

    handBack(ticket: number): void {
      const returned = returnedTo(zoneOf(ticket));
      if (memory.fetchAdd(returned, 1) === size - 1) memory.store(returned, 0);
    },

    precedes(ticket: number, other: number): boolean {
      const acrossTheWrap = Math.abs(zoneOf(ticket) - zoneOf(other)) === ZONES - 1;
      return acrossTheWrap ? ticket > other : ticket < other;
    },
  };
}
