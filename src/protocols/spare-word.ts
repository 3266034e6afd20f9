import type { Cell, Memory } from "../memory/memory.js";

/*
 * A spare is something that a thread has leased under the guard, and may then use again and again without the guard.
 *
 *   bit      meaning                       set by                         cleared by
 *   LEASED   the thread may set BUSY       that thread, under the guard   whoever needs the spare, under the guard
 *   BUSY     the thread is using it        that thread                    that thread
 *
 * Whoever clears LEASED and finds BUSY may sleep: the user learns of the loss as it puts the spare down, and wakes waiters.
 */
export const LEASED = 1;
export const BUSY = 2;

/** `idle` is the word as it was leased. False if the spare is in use or has been revoked. */
export const pickUp = (memory: Memory, cell: Cell, idle: number): boolean =>
  memory.compareAndSwap(cell, idle, idle | BUSY) === idle;

/** False if the spare was revoked meanwhile. */
export const putDown = (memory: Memory, cell: Cell): boolean => (memory.fetchAnd(cell, ~BUSY) & LEASED) !== 0;

/** True if there was a lease. */
export const revoke = (memory: Memory, cell: Cell): boolean =>
  memory.fold(() => (memory.load(cell) & LEASED && memory.fetchAnd(cell, ~LEASED)) !== 0);
