import type { Cell, Memory } from "../../memory/memory.js";

/*
 * A damage word says whether a holder has died since the data was last repaired:
 *
 *   bit 0      not repaired     set at each death; cleared by a holder that was told of the latest one
 *   the rest   deaths so far    which is how a repair of one death cannot erase the next
 */
const UNREPAIRED = 1;
const ONE_DEATH = 2;

export const isDamaged = (damage: number): boolean => (damage & UNREPAIRED) !== 0;
export const deathsIn = (damage: number): number => damage >> 1;

/** Counts first: a repair that slips in between then fails. Safe to cut short and run again. */
export function reportDeath(memory: Memory, cell: Cell): void {
  memory.fold(() => void memory.fetchAdd(cell, ONE_DEATH));
  memory.fold(() => void memory.fetchOr(cell, UNREPAIRED));
}

/** `told` is what the word said when the caller's hold began. */
export function markRepaired(memory: Memory, cell: Cell, told: number): void {
  if (isDamaged(told)) memory.compareAndSwap(cell, told, told & ~UNREPAIRED);
}
